import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, test } from 'vitest';
import type { Client } from '../../client-cli/client.js';
import { serve } from '../support/daemon.js';
import { compile, jdk } from '../support/java.js';
import { checkMarks } from './marks.js';

const FOLDER = fileURLToPath(new URL('./cases', import.meta.url));
const CASES = readdirSync(FOLDER).map((name) => [name, readFileSync(`${FOLDER}/${name}`, 'utf8')]);

const NEEDS: Record<string, number> = { 'Modern.java': 17, 'Patterns.java': 21 };
const RELEASES = [...new Set([8, 17, jdk.version])];

describe.each(RELEASES)('compiled for Java %s', (release) => {
  const cases = CASES.filter(([name]) => (NEEDS[name] ?? 8) <= release);
  let client: Client;
  beforeAll(async () => {
    const classes = compile(Object.fromEntries(cases), ['--release', String(release), '-nowarn']);
    client = await (await serve(classes, ['--source-path', FOLDER])).connect();
    // One run of javac for all of them.
    await client.calls(
      cases.map(([name]) => `${name}:3:1`),
      { skipUnmatched: true },
    );
  });

  test.each(cases)('%s', (name, source) => checkMarks(client, `cases/${name}`, source));
});
