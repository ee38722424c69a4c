import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { devirt, devirtJson, environment } from '../support/cli.js';
import { spawnDevirt } from '../support/daemon.js';
import { jdk, jdkTool } from '../support/java.js';
import { scratch } from '../support/scratch.js';

const inProject = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

const ARGS = ['Checkout.total', 'Checkout.shipping', '--', 'plugins/giftcard', 'plugins/express', 'plugins/loyalty'];
/** GiftCard passes a Post, as the shop does. Express passes a Courier, and Loyalty stores another discount. */
const EXPECTED = `compile Checkout.total
  @22 virtual call
  @40 inline shop.NoDiscount.apply(J)J
  @49 inline shop.SalesTax.on(J)J
compile Checkout.shipping
  @5 inline shop.Post.fee(I)J
plugins/giftcard may run
deoptimise Checkout.shipping: new-caller by express.Express
plugins/express may run
compile Checkout.shipping
  @5 virtual call
deoptimise Checkout.total: new-store by loyalty.Loyalty
plugins/loyalty may run
compile Checkout.total
  @22 virtual call
  @40 virtual call
  @49 inline shop.SalesTax.on(J)J
`;

const folder = scratch();
const commands: Record<string, string[]> = { TypeScript: [process.execPath, inProject('dist/examples/jit/jit.js')] };

beforeAll(async () => {
  const demo = inProject('examples/demo');
  const sources = readdirSync(demo, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.java'));
  jdkTool('javac', ['-g', '-d', join(folder, 'plugins'), ...sources], demo);
  cpSync(join(folder, 'plugins/shop'), join(folder, 'classes/shop'), { recursive: true });
  const [{ client }] = await devirtJson(['agent']);
  commands.Java = [join(jdk.home, 'bin/java'), '-cp', client, inProject('examples/jit/Jit.java')];
});

describe.each(['TypeScript', 'Java'])('the JIT in %s', (language) => {
  function run() {
    const [program, ...args] = commands[language];
    return promisify(execFile)(program, [...args, ...ARGS], { cwd: folder, env: environment() });
  }

  test('throws code away before a plug-in may run, and compiles it again', async () => {
    const daemon = spawnDevirt(['serve', '-cp', 'classes', '--jdk', 'none'], folder);
    await daemon.printed('Ready');
    const result = await run().finally(() => devirt(['stop'], folder));
    expect(result).toEqual({ stdout: EXPECTED, stderr: '' });
  });

  test('says that there is no daemon', async () => {
    await expect(run()).rejects.toMatchObject({ code: 1, stderr: expect.stringMatching(/^unavailable: no daemon/) });
  });
});

test('the manual shows what they print', () => {
  expect(readFileSync(inProject('docs/install.md'), 'utf8')).toContain(EXPECTED.replace(/^(?=.)/gm, '    '));
});
