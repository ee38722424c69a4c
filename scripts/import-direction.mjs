// The linter's rule for the direction of imports. Unlike `no-restricted-imports`, it also sees `import()`.
import { dirname, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** Within `daemon/`, a folder imports only from those before it. */
const LAYERS = ['classfile', 'fragment', 'program', 'demand', 'exhaustive', 'source', 'guards', 'ingest', 'server'];
const WITHOUT_IO = ['fragment', 'program', 'demand', 'exhaustive', 'guards'];
const IO = /^node:(?:fs|net|child_process|worker_threads)\b/;

/** What each folder may import besides itself. Tests, benchmarks and scripts may import anything. */
const MAY_IMPORT = {
  'boot/build.ts': ['boot/', 'daemon/ingest/fingerprint.'],
  'boot/': [],
  'protocol/': [],
  'formats/': ['protocol/'],
  'store/': ['protocol/'],
  ...Object.fromEntries(
    LAYERS.map((layer, at) => [
      `daemon/${layer}/`,
      [
        'protocol/',
        ...LAYERS.slice(0, at).map((earlier) => `daemon/${earlier}/`),
        ...(WITHOUT_IO.includes(layer) ? [] : ['formats/', 'store/', 'boot/']),
      ],
    ]),
  ),
  'daemon/': [],
  'client-cli/': ['protocol/', 'formats/', 'boot/', 'daemon/server/'],
  'examples/demo/': ['protocol/', 'client-cli/output/'],
  'examples/': [],
};

/** Packages that stay behind one file. Their types may be named anywhere. */
const WRAPPED = { 'node-ipc': 'protocol/ipc.ts', 'better-sqlite3': 'store/sqlite.ts' };

function complaint(file, source, isType) {
  const folder = Object.keys(MAY_IMPORT).find((prefix) => file.startsWith(prefix));
  if (folder === undefined) return undefined;
  if (source.startsWith('.')) {
    const target = relative(ROOT, resolve(ROOT, dirname(file), source));
    const allowed = [folder, ...MAY_IMPORT[folder]];
    if (allowed.some((prefix) => target.startsWith(prefix))) return undefined;
    return `${folder} may import only from ${allowed.join(', ')}`;
  }
  if (IO.test(source) && WITHOUT_IO.some((layer) => folder === `daemon/${layer}/`)) return `${folder} does no I/O`;
  const wrapper = Object.hasOwn(WRAPPED, source) ? WRAPPED[source] : file;
  return isType || wrapper === file ? undefined : `${source} is used through ${wrapper}`;
}

export const importDirection = {
  create(context) {
    const check = ({ source, importKind }) => {
      if (typeof source?.value !== 'string') return;
      const message = complaint(relative(ROOT, context.filename), source.value, importKind === 'type');
      if (message) context.report({ node: source, message });
    };
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
