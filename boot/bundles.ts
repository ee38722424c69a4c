import { createRequire } from 'node:module';
import type { Script } from 'node:vm';
import type { ProgramName } from './programs.js';

// Loading some 200 modules one by one takes longer than all the rest of a start. So `build.ts` joins each program's
// into a few scripts, and saves V8's bytecode for them.

export const BUNDLES = new URL('../bundles/', import.meta.url);

type Chunk = (exports: object, require: (id: string) => unknown, bundles: URL) => void;

// An `import` of one of Node's modules would also load all the parts of it that are otherwise lazy.
const require = createRequire(import.meta.url);
const fs = require('node:fs') as typeof import('node:fs');
const vm = require('node:vm') as typeof import('node:vm');
const loaded = new Map<string, object>();

export function bytecodeOf(file: URL): URL {
  return new URL(`${file.href}.bytecode`);
}

/** V8 ignores bytecode from another version of itself, or from before a change of its flags, and compiles the source. */
export function compile(file: URL, cachedData?: Buffer): Script {
  return new vm.Script(fs.readFileSync(file, 'utf8'), { filename: file.href, cachedData });
}

function load(id: string): unknown {
  if (!id.startsWith('./')) return require(id);
  const known = loaded.get(id);
  if (known) return known;
  const [file, exports] = [new URL(id, BUNDLES), {}];
  loaded.set(id, exports);
  const chunk = compile(file, fs.readFileSync(bytecodeOf(file))).runInThisContext() as Chunk;
  chunk(exports, load, BUNDLES);
  return exports;
}

export function runBundle(name: ProgramName): void {
  load(`./${name}.js`);
}
