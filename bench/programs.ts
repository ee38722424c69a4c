import { delimiter, join } from 'node:path';
import { jarsOf, jdk, programs, recordingOf } from './corpus.js';

/** A corpus program that has a workload, and so a recording. */
export interface Program {
  readonly name: string;
  readonly main: string;
  /** What the names of its own classes start with, such as `org.h2.`. */
  readonly application: string;
  /** Its jars, and the classes that its run generated. */
  readonly classPath: readonly string[];
  readonly jdk: string;
  readonly recording: string;
}

export const PROGRAM_NAMES = Object.keys(programs).filter((name) => programs[name].run);

export function programNamed(name: string): Program {
  const { application, run } = programs[name] ?? {};
  if (!run) throw new Error(`there is no program '${name}'. The corpus has ${PROGRAM_NAMES.join(', ')}`);
  const recording = recordingOf(name);
  return {
    name,
    main: run[0],
    application,
    classPath: [...jarsOf(name), join(recording, 'generated')],
    jdk,
    recording,
  };
}

/** devirt's options for the program and the whole JDK, with the reflection of its run. */
export function worldFlags({ classPath, jdk, recording }: Program): string[] {
  return ['--jdk', jdk, '-cp', classPath.join(delimiter), '--reflection', join(recording, 'reflect-config.json')];
}
