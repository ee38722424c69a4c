import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startEngine } from '../support/expectations/engine.js';
import { jdk } from '../support/java.js';
import { scratch } from '../support/scratch.js';

test('every class of the JDK is lowered without a problem', async () => {
  const listed = execFileSync(join(jdk.home, 'bin/jimage'), ['list', join(jdk.home, 'lib/modules')], {
    encoding: 'utf8',
    maxBuffer: 1 << 26,
  }).split(/\s+/);
  const inImage = listed.filter((name) => name.endsWith('.class') && name !== 'module-info.class');
  const { status, stop } = await startEngine(scratch());
  await stop();
  expect(status.problems).toEqual([]);
  expect(status.classes).toBe(inImage.length);
});
