// The programs that the benchmarks run on. The oracle in ../shared unpacks and records them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { worldOf } from '../dist/client-cli/options.js';
import { Service } from '../dist/daemon/server/service.js';
import { DEFAULT_DAEMON_OPTIONS } from '../dist/protocol/world-options.js';

const oracle = new URL('../../shared/oracle/corpus.mjs', import.meta.url);
if (!existsSync(oracle)) {
  console.error('This benchmark needs the corpus and its oracle in ../shared.');
  process.exit(2);
}
export const { programs, jarsOf, recordingOf } = await import(oracle);

export function jsonLines(path) {
  return readFileSync(path, 'utf8')
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

/** The engine in this process, for a program's class path, with `flags` as on the command line. */
export async function serviceFor(name, flags) {
  const recording = programs[name].run ? recordingOf(name) : undefined;
  const classPath = [...jarsOf(name), ...(recording ? [join(recording, 'generated')] : [])].join(':');
  const world = await worldOf({ classPath, reflection: recording ? [join(recording, 'reflect-config.json')] : [] });
  const service = new Service({ ...world, ...flags }, { ...DEFAULT_DAEMON_OPTIONS, cacheBytes: Infinity }, false);
  await service.ready;
  return service;
}

/** The question about a site in its printed form. */
export function callAt({ symbols }, site) {
  const [, owner, name, descriptor, offset] = /^(.*)\.([^.(]*)(\(.*)@(\d+)$/.exec(site);
  const type = symbols.types.intern(owner.replaceAll('.', '/'));
  const method = symbols.member(type, symbols.selectors.intern(`${name}.${descriptor}`));
  return { kind: 'call', site: { method, offset: Number(offset) } };
}

export function table(header, rows) {
  const line = (cells) => `| ${cells.join(' | ')} |`;
  return [line(header), line(header.map((_, at) => (at === 0 ? '---' : '---:'))), ...rows.map(line)].join('\n');
}
