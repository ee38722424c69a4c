import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { run } from 'clingo-wasm';
import { beforeAll, describe, expect, test } from 'vitest';
import { devirt } from '../support/cli.js';
import { type Daemon, serve, UNLIMITED } from '../support/daemon.js';
import { compile, jdkTool } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { zip } from '../support/zip.js';
import { at } from './marks.js';

const CART = `package shop;

interface Item { int price(); }
class Book implements Item { public int price() { return 1; } }
class Lamp implements Item { public int price() { return 2; } }

public class Cart {
  Item first = new Book(), second = new Lamp();
  int size;

  int total(boolean flag) {
    Item item = flag ? first : second;
    return first.price() + item.price() + helper(second);
  }

  static int helper(Item given) { return given.price(); }

  static int run(Cart other) {
    Cart own = new Cart();
    other.size = own.size;
    return own.total(true) + helper(new Book());
  }
}
`;

const place = (text: string, source = CART) => at('Cart.java', source, text);

function sourceFolder(source: string | Uint8Array) {
  const folder = scratch();
  writeFiles(folder, { 'src/main/java/shop/Cart.java': source });
  return folder;
}

function compiledWith(debugFlag: string) {
  const folder = scratch();
  jdkTool('javac', [debugFlag, '-d', folder, join(sources, 'src/main/java/shop/Cart.java')]);
  return folder;
}

let classes: string;
let sources: string;
let daemon: Daemon;

beforeAll(async () => {
  [classes, sources] = [compile({ 'Cart.java': CART }), sourceFolder(CART)];
  daemon = await serve(classes, ['--source-path', sources]);
});

const ask = (...command: string[]) => daemon.json(...command, '--budget', 'none');
const alone = (folder: string) => ['-cp', folder, '--jdk', 'none'];

describe('with source that matches', () => {
  test('a command that answers by itself names allocations as expressions', async () => {
    const { stdout, stderr } = await devirt([
      'points-to',
      place('? first'),
      ...alone(classes),
      '--source-path',
      sources,
      '--budget',
      'none',
    ]);
    expect(stderr).toBe('');
    expect(stdout.split('\n').slice(0, 3)).toEqual([
      'flag ? first : second (Cart.java:12:22)',
      '  new Book()  in Cart.<init>() at Cart.java:8:16',
      '  new Lamp()  in Cart.<init>() at Cart.java:8:37',
    ]);
  });

  test('every spelling of an expression gets its one name', async () => {
    const client = await daemon.connect();
    for (const name of [
      'Cart.java:12:17',
      'java/shop/Cart.java:12:22',
      'shop\\Cart.java:12:17-37',
      'Cart.java:12:17-12:37',
    ])
      expect((await client.pointsTo(name, UNLIMITED)).variable).toBe('shop/Cart.java:12:22');
  });

  test.each(['auto', 'andersen', '2obj'])('alias takes expressions and variables, with %s', async (algorithm) => {
    const verdict = async (a: string, b: string) => (await ask('alias', a, b, '--algorithm', algorithm))[0].verdict;
    expect(await verdict(place('first :'), place('second;'))).toBe('no-alias');
    expect(await verdict(place('first :'), 'Cart.total#item')).toBe('may-alias');
  });

  test('calls takes a call or its receiver, and tells the calls of a line apart', async () => {
    const verdicts = async (...names: string[]) => (await ask('calls', ...names)).map(({ verdict }) => verdict);
    expect(await verdicts(place('price() + item'))).toEqual(['monomorphic']);
    expect(await verdicts(place('item.price'))).toEqual(['polymorphic']);
    expect(await verdicts(place('given.price'), '--inlined-into', place('helper(second)'))).toEqual(['monomorphic']);
    expect(await ask('aliases', place('size = own'))).toMatchObject([{ field: 'shop.Cart.size' }]);
  });

  test('a local can be asked about at a call', async () => {
    const source = CART.replace(
      'Item item = flag ? first : second;',
      'Item item = first; item.price(); item = second;',
    );
    const client = await (
      await serve(compile({ 'Cart.java': source }), ['--source-path', sourceFolder(source)])
    ).connect();
    const name = place('item.price();', source);
    const typesOf = async (options = {}) =>
      (await client.pointsTo(name, { ...UNLIMITED, ...options })).objects?.map(({ type }) => type);
    expect(await typesOf()).toEqual(['shop.Book', 'shop.Lamp']);
    expect(await typesOf({ at: name })).toEqual(['shop.Book']);
    // It is one variable, but another object.
    expect((await client.alias(name, place('item.price() +', source), UNLIMITED)).verdict).toBe('may-alias');
  });

  test('why quotes the lines', async () => {
    const { stdout } = await daemon.run('why', place('first.price'));
    expect(stdout).toMatch(/\| Item first = new Book\(\), second = new Lamp\(\);\n.*Cart.java:8 .* new Book\(\)\n/);
    expect(stdout).toContain('| return first.price() + item.price() + helper(second);');
    const [pair] = await ask('why', place('? first'), place('second);'));
    expect(pair.answer).toMatchObject({ verdict: 'may-alias', textA: 'flag ? first : second', textB: 'second' });
    expect(pair.flows[0].object).toMatchObject({ expression: 'shop/Cart.java:8:37', text: 'new Lamp()' });
    expect(pair.lines[pair.flows[0].object.allocation]).toBe('Item first = new Book(), second = new Lamp();');
  });

  test('why traces the objects of an expression that is no call, and of a variable', async () => {
    const { stdout } = await daemon.run('why', place('? first'));
    expect(stdout).toMatch(/^flag \? first : second \(Cart.java:12:22\): 2 objects/);
    expect(stdout).toMatch(
      /It can be a shop.Lamp:\n.*\n.*new Lamp\(\)\n.*stored in Cart.second\n.*\n.*read from Cart.second\n/,
    );
    const [{ answer, flows }] = await ask('why', 'Cart.run#own');
    expect(answer.objects).toMatchObject([{ text: 'new Cart()' }]);
    expect(flows).toMatchObject([{ steps: [{ kind: 'new', source: 'Cart.java:19' }] }]);
  });

  test.each([
    ['Cart.java:99:1', 'has 23 lines'],
    ['Cart.java:9:40', 'line 9 has 11 columns'],
    ['Cart.java:12:2', 'there is no expression at Cart.java:12:2. Nearest: Cart.java:12:10 (item)'],
    [place('size;\n    return'), 'is own.size, which yields no reference'],
    ['Kart.java:1:1', 'no loaded class was compiled from Kart.java'],
    ['other/Cart.java:1:1', 'Nearest: shop/Cart.java'],
  ])('%s is bad input', async (name, message) => {
    expect(await daemon.run('points-to', name)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    });
  });

  test('a static call, and a source path that is absent or wrong, get their messages', async () => {
    const errorOf = async (running: ReturnType<typeof devirt>) => (await running).stderr;
    const name = place('? first');
    expect(await errorOf(daemon.run('calls', place('helper(second)')))).toContain('whose target is fixed');
    expect(await errorOf(devirt(['points-to', name, ...alone(classes)]))).toContain('Give --source-path');
    expect(await errorOf(daemon.run('points-to', name, '--source-path', 'absent'))).toContain('no such file or folder');
    expect(await errorOf(daemon.run('points-to', name, '--source-path', classes))).toContain(
      'shop/Cart.java is not on the source path',
    );
  });

  test.each([
    ['UTF-8 with a byte order mark', (text: string) => Buffer.from(`\ufeff${text}`), '\u{1F6D2}\u00e9'],
    ['Latin-1', (text: string) => Buffer.from(text, 'latin1'), '\u00e4\u00e9'],
  ])('a jar with tabs, CRLF and %s has a column for each character', async (_, encode, characters) => {
    const text = CART.replace('    Item item', `\t/*${characters}*/\tItem item`).replaceAll('\n', '\r\n');
    const [jar] = writeFiles(scratch(), { 'sources.jar': zip({ 'shop/Cart.java': encode(text) }) });
    expect(await ask('points-to', 'Cart.java:12:28', '--source-path', jar)).toMatchObject([
      { text: 'first', objects: [{ text: 'new Book()' }] },
    ]);
  });

  test('export writes facts from which the rules find what an expression comes from', async () => {
    const [facts, rules] = [await daemon.run('export'), await devirt(['export', '--format', 'rules'])];
    const result = await run(rules.stdout + facts.stdout);
    if (result.Result === 'ERROR') throw new Error(result.Error);
    const origins = result.Call[0].Witnesses[0].Value.filter((atom) =>
      atom.startsWith('comes_from("shop/Cart.java:12:22"'),
    );
    expect(origins.map((atom) => /:(\d+:\d+)"\)/.exec(atom)?.[1]).sort()).toEqual(['8:16', '8:37']);
    expect(facts.stdout).toContain('expression("shop/Cart.java:12:22","flag ? first : second").');
    expect(facts.stdout).not.toContain('unmapped("');
  });
});

describe('with source that does not match', () => {
  const edited = (from: string, to: string) => CART.replace(from, to);

  test.each([
    ['a line is added', edited('  int size;', '  int size;\n\n\n'), 'the class has it at line 12'],
    ['two fields change places', edited('first : second', 'second : first'), 'line 12 has a read of the field first'],
    [
      'two receivers change places',
      edited('first.price() + item.price()', 'item.price() + first.price()'),
      'line 13 has a',
    ],
    ['a call is deleted', edited(' + helper(second)', ''), 'that the source does not have'],
    ['a local is renamed', CART.replaceAll('item', 'unit'), 'the class has no variable unit'],
    ['a parameter is added', edited('boolean flag', 'boolean flag, int more'), 'the class has no such method'],
    ['it does not parse', edited('int size;', 'int size'), "line 9: ';' expected"],
    ['a type is missing', edited('Item item', 'Thing item'), 'line 12: cannot find symbol'],
  ])('an expression is refused when %s', async (_, source, difference) => {
    const name = at('Cart.java', source, source.includes('unit') ? 'unit = ' : 'item = ');
    const { status, stderr } = await daemon.run('points-to', name, '--source-path', sourceFolder(source));
    expect(status).toBe(2);
    expect(stderr).toContain(difference);
    expect(stderr).toMatch(/still work/);
  });

  test('other methods still work, and no line of the changed one is quoted', async () => {
    const changed = ['--source-path', sourceFolder(edited('first : second', 'second : first'))];
    expect(await ask('points-to', place('own.total'), ...changed)).toMatchObject([
      { objects: [{ text: 'new Cart()' }] },
    ]);
    const { status, stdout, stderr } = await daemon.run('why', 'Cart.java:13', ...changed);
    expect(status).toBe(0);
    expect(stdout).toContain('| Item first');
    expect(stdout).not.toContain('| Item item');
    expect(stderr).toMatch(/^warning: .*Cart.java does not match the class files: in Cart.total/);
  });

  test('without -g, all but locals can be named', async () => {
    const bare = await serve(compiledWith('-g:source,lines'), ['--source-path', sources]);
    const client = await bare.connect();
    await expect(client.pointsTo(place('item.price'))).rejects.toThrow(/compiled without -g.*can still be named/);
    expect((await client.pointsTo(place('? first'), UNLIMITED)).objects).toHaveLength(2);
    expect((await client.pointsTo(place('given.price'), UNLIMITED)).objects).toHaveLength(2);
    expect((await client.calls([place('item.price')], UNLIMITED)).answers).toMatchObject([{ verdict: 'polymorphic' }]);
  });

  test.each(['-g:none', '-g:source'])('with %s, nothing can', async (flag) => {
    const { status, stderr } = await devirt([
      'points-to',
      place('? first'),
      ...alone(compiledWith(flag)),
      '--source-path',
      sources,
    ]);
    expect(status).toBe(2);
    expect(stderr).toMatch(/shop.Cart was compiled without line numbers.*Compile it with -g.*still work/);
  });
});

test("an expression's guard breaks on a new store, and when its class is replaced", async () => {
  const folder = scratch();
  cpSync(classes, folder, { recursive: true });
  const client = await (await serve(folder, ['--source-path', sources])).connect();
  const pair = await client.alias(place('first :'), place('second;'), UNLIMITED);
  const set = await client.pointsTo(place('own.total'), UNLIMITED);
  const thief =
    'package shop; class Thief { static void mix(Cart cart) { cart.first = cart.second; cart.total(true); } void go() { mix(new Cart()); } }';
  await client.load({ files: [compile({ 'Thief.java': thief }, ['-cp', classes])] });
  expect(client.lost).toMatchObject([{ guard: pair.guard, a: 'shop/Cart.java:12:24', rule: 'new-store' }]);
  const moved = CART.replace('Cart own = new Cart();', 'new Book(); Cart own = new Cart();');
  await client.load({ files: [compile({ 'Cart.java': moved })] });
  expect(client.lost[1]).toMatchObject({ guard: set.guard, rule: 'redefined' });
  await expect(client.pointsTo(place('own.total'))).rejects.toThrow('does not match the class files');
});

test('another connection is served while javac runs', async () => {
  const [waiting, other] = [await daemon.connect(), await daemon.connect()];
  const order: string[] = [];
  const slow = waiting.pointsTo(place('? first'), { ...UNLIMITED, sourcePath: [sourceFolder(CART)] });
  void slow.then(() => order.push('expression'));
  for (let round = 0; round < 3; round++) await other.calls(['Cart.total'], UNLIMITED).then(() => order.push('calls'));
  await slow;
  expect(order).toEqual(['calls', 'calls', 'calls', 'expression']);
});

test('a class that is not loaded yet is named as the cause', async () => {
  const [log] = writeFiles(scratch(), { 'loaded.txt': 'shop.Book\n' });
  const world = [...alone(classes), '--loaded', log, '--source-path', sources];
  expect((await devirt(['points-to', place('? first'), ...world])).stderr).toContain(
    'the class shop.Cart is not loaded',
  );
});
