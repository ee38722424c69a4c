import js from '@eslint/js';
import tseslint from 'typescript-eslint';

/** Within `daemon/`, a folder imports only from the folders before it in this list. */
const layers = ['classfile', 'fragment', 'program', 'demand', 'exhaustive', 'guards', 'ingest', 'server'];
const withoutIo = ['fragment', 'program', 'demand', 'exhaustive', 'guards'];
const io = ['node:fs', 'node:fs/*', 'node:net', 'node:child_process', 'node:worker_threads', '**/store/*'];

const forbid = (files, group) => ({
  files: [files],
  rules: { 'no-restricted-imports': ['error', { patterns: [{ group }] }] },
});

export default tseslint.config(
  { ignores: ['dist/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } } },
  {
    files: ['**/*.ts'],
    ignores: ['test/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  forbid('protocol/**', ['**/formats/**', '**/store/**', '**/daemon/**', '**/client-cli/**']),
  forbid('formats/**', ['**/store/**', '**/daemon/**', '**/client-cli/**']),
  forbid('store/**', ['**/daemon/**', '**/client-cli/**']),
  forbid('client-cli/**', ['**/store/**', ...layers.slice(0, -1).map((layer) => `**/daemon/${layer}/**`)]),
  layers.map((layer, index) =>
    forbid(`daemon/${layer}/**`, [
      '**/client-cli/**',
      ...layers.slice(index + 1).map((later) => `**/${later}/**`),
      ...(withoutIo.includes(layer) ? io : []),
    ]),
  ),
);
