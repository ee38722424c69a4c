// The second half of `npm run build`: writes what `bundles.ts` loads.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { build, type OutputChunk, type Plugin } from 'rolldown';
import { loweringFingerprint, selectionFingerprint } from '../daemon/ingest/fingerprint.js';
import { BUNDLES, bytecodeOf, compile } from './bundles.js';
import { PROGRAMS } from './programs.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const NATIVE_PACKAGES = ['better-sqlite3', 'msgpackr-extract'];
const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

/** A module finds its neighbours from where `tsc` put it. */
const ownPlaces: Plugin = {
  name: 'own-places',
  transform(code, id) {
    if (!code.includes('import.meta.url')) return undefined;
    const place = PACKAGE_FOLDER.test(id) ? '.' : `../${relative(ROOT, id).replace(/\.ts$/, '.js')}`;
    return code.replaceAll('import.meta.url', `new URL(${JSON.stringify(place)}, __bundles).href`);
  },
};

const FINGERPRINTS = Object.entries({ loweringFingerprint, selectionFingerprint })
  .map(([name, fingerprint]) => `export const ${name} = () => '${fingerprint()}';`)
  .join('\n');

/** A bundle carries the names of its own code, so it can never store fragments under those of another build. */
const ownFingerprints: Plugin = {
  name: 'own-fingerprints',
  load: (id) => (id === join(ROOT, 'daemon/ingest/fingerprint.ts') ? FINGERPRINTS : undefined),
};

/** Programs share no chunk, since a call from one chunk to another is slow until it has been optimised. */
async function chunksOf(name: string, source: string): Promise<OutputChunk[]> {
  const { output } = await build({
    input: { [name]: join(ROOT, source) },
    platform: 'node',
    // The `main` of jsonc-parser hides what it requires.
    resolve: { mainFields: ['module', 'main'] },
    external: NATIVE_PACKAGES,
    plugins: [ownPlaces, ownFingerprints],
    checks: { ineffectiveDynamicImport: false, pluginTimings: false },
    write: false,
    output: {
      format: 'cjs',
      strict: true,
      comments: false,
      dynamicImportInCjs: false,
      chunkFileNames: `${name}-[name]-[hash].js`,
    },
  });
  return output.filter((file) => file.type === 'chunk');
}

/** The bytecode has every function, so none is compiled in the middle of a search. */
function write({ fileName, code }: OutputChunk): void {
  const file = new URL(fileName, BUNDLES);
  // V8 keeps the source, at two bytes a character unless it is all ASCII.
  const ascii = code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  writeFileSync(file, `(function (exports, require, __bundles) {${ascii}\n})`);
  setFlagsFromString('--no-lazy');
  const script = compile(file);
  setFlagsFromString('--lazy');
  writeFileSync(bytecodeOf(file), script.createCachedData());
}

function licencesOf(chunks: readonly OutputChunk[]): string {
  const folders = new Set(chunks.flatMap(({ moduleIds }) => moduleIds.flatMap((id) => PACKAGE_FOLDER.exec(id) ?? [])));
  const texts = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Record<string, string>;
    const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
    return [`# ${name} (${license})`, ...files.map((file) => readFileSync(join(folder, file), 'utf8'))].join('\n\n');
  });
  return texts.join('\n\n');
}

const chunks = (await Promise.all(Object.entries(PROGRAMS).map(([name, source]) => chunksOf(name, source)))).flat();
rmSync(BUNDLES, { recursive: true, force: true });
mkdirSync(BUNDLES);
chunks.forEach(write);
writeFileSync(new URL('LICENSES.md', BUNDLES), licencesOf(chunks));
