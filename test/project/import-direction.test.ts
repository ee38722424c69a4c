import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const eslint = new ESLint();

test.each([
  ['daemon/demand/a.ts', "import '../program/world.js';", undefined],
  ['daemon/program/a.ts', "import '../demand/search.js';", 'may import only from'],
  ['daemon/program/a.ts', "await import('../server/daemon.js');", 'may import only from'],
  ['daemon/guards/a.ts', "import 'node:fs/promises';", 'does no I/O'],
  ['daemon/unlisted/a.ts', "import '../../protocol/errors.js';", 'may import only from'],
  ['protocol/a.ts', "export * from '../formats/text.js';", 'may import only from'],
  ['client-cli/a.ts', "import '../test/support/zip.js';", 'may import only from'],
  ['examples/jit/a.ts', "import '../../client-cli/client.js';", 'may import only from'],
  ['store/a.ts', "import 'better-sqlite3';", 'through store/sqlite.ts'],
  ['bench/a.ts', "import '../store/store.js';", undefined],
])('in %s, %s', async (filePath, code, complaint) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ message }) => message)).toEqual(complaint ? [expect.stringContaining(complaint)] : []);
});
