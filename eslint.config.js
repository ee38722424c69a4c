import js from '@eslint/js';
import tseslint from 'typescript-eslint';
import { importDirection } from './scripts/import-direction.mjs';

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
  {
    plugins: { devirt: { rules: { 'import-direction': importDirection } } },
    rules: { 'devirt/import-direction': 'error' },
  },
);
