// The programs that the benchmarks run on. The oracle in ../shared unpacks and records them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { worldOf } from '../client-cli/options.js';
import type { Question } from '../daemon/demand/question.js';
import type { World } from '../daemon/program/world.js';
import { Service } from '../daemon/server/service.js';
import { DEFAULT_DAEMON_OPTIONS } from '../protocol/world-options.js';

interface Corpus {
  readonly programs: Readonly<Record<string, { readonly application: string; readonly run?: readonly string[] }>>;
  /** The home of the JDK that the recordings were made on. */
  readonly jdk: string;
  jarsOf(name: string): string[];
  recordingOf(name: string): string;
}

const oracle = new URL('../../../shared/oracle/corpus.mjs', import.meta.url);
if (!existsSync(oracle)) {
  console.error('This benchmark needs the corpus and its oracle in ../shared.');
  process.exit(2);
}
export const { programs, jdk, jarsOf, recordingOf } = (await import(oracle.href)) as Corpus;

/** The call sites that ran in a recording, each with the methods that it ran. */
export function callsIn(recording: string): Map<string, readonly string[]> {
  const lines = readFileSync(join(recording, 'calls.jsonl'), 'utf8').split('\n').filter(Boolean);
  const calls = lines.map((line) => JSON.parse(line) as { site: string; targets: string[] });
  return new Map(calls.map(({ site, targets }) => [site, targets]));
}

/** The call sites that ran in a recording. */
export function sitesIn(recording: string): string[] {
  return [...callsIn(recording).keys()];
}

/** The engine in this process, for a program's class path, with only these classes loaded. */
export async function serviceFor(name: string, loaded: readonly string[]): Promise<Service> {
  const recording = programs[name].run ? recordingOf(name) : undefined;
  const classPath = [...jarsOf(name), ...(recording ? [join(recording, 'generated')] : [])].join(':');
  const world = await worldOf({ classPath, reflection: recording ? [join(recording, 'reflect-config.json')] : [] });
  const service = new Service({ ...world, loaded }, { ...DEFAULT_DAEMON_OPTIONS, cacheBytes: Infinity }, false);
  await service.ready;
  return service;
}

/** The question about a site in its printed form. */
export function callAt({ symbols }: World, site: string): Question {
  const [, owner, name, descriptor, offset] = /^(.*)\.([^.(]*)(\(.*)@(\d+)$/.exec(site) ?? [];
  const type = symbols.types.intern(owner.replaceAll('.', '/'));
  const method = symbols.member(type, symbols.selectors.intern(`${name}.${descriptor}`));
  return { kind: 'call', site: { method, offset: Number(offset) } };
}

export { table } from './table.js';
