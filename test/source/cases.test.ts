import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, test } from 'vitest';
import type { Client } from '../../client-cli/client.js';
import { serve } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { checkMarks } from './marks.js';

const FOLDER = fileURLToPath(new URL('./cases', import.meta.url));
const CASES = readdirSync(FOLDER).map((name) => [name, readFileSync(`${FOLDER}/${name}`, 'utf8')]);

describe.each([
  ['17', CASES],
  ['8', CASES.filter(([name]) => name !== 'Modern.java')],
])('compiled for Java %s', (release, cases) => {
  let client: Client;
  beforeAll(async () => {
    const classes = compile(Object.fromEntries(cases), ['--release', release, '-nowarn']);
    client = await (await serve(classes, ['--source-path', FOLDER])).connect();
    // One run of javac for all of them.
    await client.calls(
      cases.map(([name]) => `${name}:3:1`),
      { skipUnmatched: true },
    );
  });

  test.each(cases)('%s', (name, source) => checkMarks(client, `cases/${name}`, source));
});
