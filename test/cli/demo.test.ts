import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { environment } from '../support/cli.js';
import { scratch } from '../support/scratch.js';

const DEMO = fileURLToPath(new URL('../../dist/examples/demo/run.js', import.meta.url));

/** Runs the demo, and interrupts it once it has printed `interruptAt`. */
async function demo(env = {}, interruptAt?: string) {
  const TMPDIR = scratch();
  const child = spawn(process.execPath, [DEMO], { env: { ...environment(), TMPDIR, ...env } });
  let [stdout, stderr] = ['', ''];
  child.stderr.on('data', (text) => (stderr += text));
  child.stdout.on('data', (text) => {
    stdout += text;
    if (interruptAt && stdout.includes(interruptAt) && !child.killed) child.kill('SIGINT');
  });
  const [status] = await once(child, 'close');
  return { status, stdout, stderr, left: readdirSync(TMPDIR) };
}

test('three plug-ins each break an answer by a different rule, and the fourth breaks none', async () => {
  const { stdout, ...rest } = await demo();
  expect(rest).toEqual({ status: 0, stderr: '', left: [] });
  expect(stdout).toContain('4 virtual calls: 3 monomorphic (1 by hierarchy, 2 by regular), 1 polymorphic.');
  expect(stdout).toContain('no-alias');
  const loads = stdout.split('$ devirt load').slice(1);
  expect(loads.map((text) => text.match(/^(?:new-\w+|redefined)/gm))).toEqual([
    ['new-target'],
    ['new-caller'],
    ['new-store'],
    null,
  ]);
  expect(loads[3]).toMatch(/([1-9]\d*) guards touched, \1 proved again, 0 broken/);
});

test('an interrupted demo leaves nothing behind', async () => {
  const { status, left, stdout } = await demo({}, 'Ready with');
  expect({ status, left }).toEqual({ status: 1, left: [] });
  expect(() => process.kill(Number(/Process (\d+)/.exec(stdout)![1]), 0)).toThrow('ESRCH');
});

test('without a JDK it says what to install', async () => {
  expect(await demo({ PATH: scratch(), JAVA_HOME: '' })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^error: the demo needs a JDK.*JAVA_HOME\.\n$/),
    left: [],
  });
});
