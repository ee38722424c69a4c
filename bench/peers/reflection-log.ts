// The peers take a run's reflection as a TamiFlex log, which pairs each member with the calls that reach it.
// A recording has the members and the calls, so each reflective call is paired with each of the program's constructors.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { callsIn } from '../corpus.js';
import { scratchFolder } from '../folders.js';
import type { Program } from '../programs.js';

/** These implement reflection and lambdas, and make only objects of their own. */
const MACHINERY = /^(java\.lang|jdk\.internal)\./;

interface Reflected {
  readonly name: string;
  readonly methods?: readonly { readonly name: string; readonly parameterTypes: readonly string[] }[];
}

function callersOf({ recording }: Program, target: string): string[] {
  const calls = [...callsIn(recording)].filter(
    ([site, ran]) => !MACHINERY.test(site) && ran.some((method) => method.startsWith(`${target}(`)),
  );
  return [...new Set(calls.map(([site]) => site.slice(0, site.indexOf('('))))];
}

/** Writes the log, and returns its path. */
export function reflectionLogOf(program: Program): string {
  const config = JSON.parse(readFileSync(join(program.recording, 'reflect-config.json'), 'utf8')) as Reflected[];
  const constructors = config
    .filter(({ name }) => name.startsWith(program.application))
    .flatMap(({ name: owner, methods = [] }) =>
      methods.filter(({ name }) => name === '<init>').map(({ parameterTypes }) => ({ owner, parameterTypes })),
    );
  const byClass = callersOf(program, 'java.lang.Class.newInstance');
  const byConstructor = callersOf(program, 'java.lang.reflect.Constructor.newInstance');
  const lines = constructors.flatMap(({ owner, parameterTypes }) => [
    ...(parameterTypes.length === 0 ? byClass : []).map((caller) => `Class.newInstance;${owner};${caller};;;\n`),
    ...byConstructor.map(
      (caller) => `Constructor.newInstance;<${owner}: void <init>(${parameterTypes.join(',')})>;${caller};;;\n`,
    ),
  ]);
  const log = join(scratchFolder(), 'reflection.log');
  writeFileSync(log, lines.join(''));
  return log;
}
