import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { findJdk } from '../../daemon/classfile/containers/jdk.js';
import { scratch, writeFiles } from './scratch.js';

export const jdk = findJdk();

/** Runs one of the JDK's tools and returns what it printed. */
export function jdkTool(tool: string, args: string[], cwd?: string) {
  const quickStart = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'].map((flag) =>
    tool === 'java' ? flag : `-J${flag}`,
  );
  return execFileSync(join(jdk.home, 'bin', tool), [...quickStart, ...args], { cwd, encoding: 'utf8', stdio: 'pipe' });
}

/** Compiles sources, given by file name, with debug information. Returns the folder with the class files. */
export function compile(sources: Record<string, string>, flags: string[] = []) {
  const classes = scratch();
  jdkTool('javac', ['-g', '-encoding', 'UTF-8', '-d', classes, ...flags, ...writeFiles(scratch(), sources)]);
  return classes;
}
