import { expect, test } from 'vitest';
import { devirt, devirtJson } from '../support/cli.js';
import { compile } from '../support/java.js';
import { logsOf } from './shop.js';

const SOURCE = `package till;
interface Item { int price(); }
class Book implements Item { public int price() { return 1; } }
class Toy implements Item { public int price() { return 2; } }
class Till {
  Item item = new Book();
  int scan(Item scanned) { return scanned.price(); }
  int ring(Item rung) { return scan(rung); }
  int sell() { return ring(item); }
  int other() { return scan(new Toy()); }
  static void open() { Till till = new Till(); till.sell(); till.other(); }
}
class Swap { static void apply() { Till till = new Till(); till.item = new Toy(); till.sell(); } }`;

const START = ['java.lang.Object', 'till.Item', 'till.Book', 'till.Toy', 'till.Till', 'till.Till::sell'];

test('simulate asks about inlined code in its context, to the given depth', async () => {
  const command = ['simulate', '-cp', compile({ 'Till.java': SOURCE }), '--budget', 'none'];
  const inlining = async (entries: string[], ...flags: string[]) =>
    (await devirtJson([...command, ...logsOf(entries), ...flags]))[0].inlining;
  // `ring` and `scan` are inlined into `sell`, where only a Book is scanned.
  expect(await inlining(START)).toMatchObject({ bodies: 2, calls: { total: 2, gained: 1 }, deoptimisations: 0 });
  expect(await inlining(START, '--inline-depth', '1')).toMatchObject({ bodies: 1, calls: { total: 1, gained: 0 } });
  expect(await inlining([...START, 'till.Swap'])).toMatchObject({ calls: { gained: 0 }, deoptimisations: 1 });
  expect(await inlining(START, '--inline-depth', '0')).toBeUndefined();
  const { status, stderr } = await devirt([...command, ...logsOf(START), '--inline-depth', '-1']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('from 0 to 15')]);
});
