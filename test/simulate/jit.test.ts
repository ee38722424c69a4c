import { join } from 'node:path';
import { afterEach, beforeAll, beforeEach, expect, it, vi } from 'vitest';
import { Client, connect } from '../../client-cli/client.js';
import { Jit } from '../../client-cli/simulate/jit.js';
import { devirt } from '../support/cli.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { compileShop, SHOP_START } from './shop.js';

const TOTAL = 'shop.Cart.total()I';
let classes: string;
let jvm: Client;
let jit: Jit;

beforeAll(() => void (classes = compileShop()));

beforeEach(async () => {
  const socket = join(scratch(), 's');
  const [loaded] = writeFiles(scratch(), { 'loaded.txt': SHOP_START.join('\n') });
  expect((await devirt(['start', '-cp', classes, '--loaded', loaded, '--socket', socket])).status).toBe(0);
  jvm = await connect({ socket });
  jit = await Jit.connect(socket, { algorithm: 'hierarchy', budget: {} }, () => 0);
});

afterEach(async () => {
  vi.restoreAllMocks();
  await jvm.stop();
});

it('deoptimises before the load completes', async () => {
  await jit.compile(TOTAL);
  await jvm.load({ classes: ['shop.Toy'] });
  expect(jit.record.deoptimisations).toMatchObject([{ method: TOTAL, lost: [{ cause: 'shop.Toy' }] }]);
});

it('does not keep code whose guard broke while it was being compiled', async () => {
  const { aliases } = Client.prototype;
  vi.spyOn(Client.prototype, 'aliases').mockImplementationOnce(async function (this: Client, ...args) {
    await jvm.load({ classes: ['shop.Toy'] });
    return aliases.apply(this, args);
  });
  await jit.compile(TOTAL);
  expect(jit.record.deoptimisations).toHaveLength(1);
  await jit.recompile();
  expect(jit.record.code.get(TOTAL)?.answers).toMatchObject([{ verdict: 'polymorphic' }]);
});

it('releases the guards that new code does not need, and no others', async () => {
  const release = vi.spyOn(Client.prototype, 'release');
  await jit.compile('shop.Cart::total');
  await jit.compile('shop.Cart::total');
  expect(release).not.toHaveBeenCalled();

  const { guard } = jit.record.code.get(TOTAL)!.answers[0];
  await jvm.load({ classes: ['shop.Toy'] });
  await jit.recompile();
  expect(release.mock.calls).toEqual([[[guard]]]);
});
