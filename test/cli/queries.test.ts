import { describe, expect, test } from 'vitest';
import { BOOK, compileShop, LAMP } from '../daemon/shop.js';
import { devirt, jsonLines } from '../support/cli.js';
import { serve, spawnDevirt, UNLIMITED } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';

const shop = compileShop();
const folder = shop.folder();
const daemon = await serve(folder);
const client = await daemon.connect();
const NONE = ['--budget', 'none'];

const TOTAL = 'app.Cart.total()I@6';
const WEIGH = 'app.Cart.weigh(Lapp/Item;)I@1';
const EITHER = 'app.Cart.either(Z)I@23';
const COST = 'app.Cart$Line.cost()I@7';

describe('names', () => {
  test.each([
    ['app.Cart.weigh(Lapp/Item;)I', [WEIGH]],
    ['Cart.weigh', [WEIGH]],
    ['app.Cart::weigh', [WEIGH]],
    ['app/Cart.weigh', [WEIGH]],
    ['Cart.weigh(app.Item)', [WEIGH]],
    ['Cart.weigh(Item)', [WEIGH]],
    [WEIGH, [WEIGH]],
    ['Cart.weigh@1', [WEIGH]],
    ['Cart.java:4', [WEIGH]],
    ['src/main/java/app/Cart.java:4', [WEIGH]],
    ['app.Cart', [EITHER, TOTAL, WEIGH]],
    ['Cart', [EITHER, TOTAL, WEIGH]],
    ['app.Cart.*', [COST, EITHER, TOTAL, WEIGH]],
    ['Cart.Line.cost', [COST]],
    ['app.Cart$Line', [COST]],
    ['Cart.<init>', []],
  ])('%s', async (name, sites) => {
    expect((await client.calls([name])).answers.map(({ site }) => site)).toEqual(sites);
  });

  test('a package takes in its classes, and a site that is named twice is answered once', async () => {
    const sites = (await client.calls(['app.*', TOTAL])).answers.map(({ site }) => site);
    expect(sites.filter((site) => site.startsWith('app.Cart'))).toEqual([COST, EITHER, TOTAL, WEIGH]);
  });

  test.each([
    ['Cart.weigh#parcel', 'app.Book'],
    ['Cart.weigh#arg0', 'app.Book'],
    ['Maker.make#return', 'app.Book'],
    ['Maker.make#this', 'app.Maker'],
    [WEIGH, 'app.Book'],
    ['Cart.java:4', 'app.Book'],
  ])('the variable %s', async (name, type) => {
    expect((await client.pointsTo(name, UNLIMITED)).objects).toMatchObject([{ type }]);
  });

  test.each([
    ['Cart.totl', 'app.Cart.total()I'],
    ['app.Cart.total()J', 'app.Cart.total()I'],
    ['Crat.total', 'app.Cart'],
    ['shop.Cart', 'app.Cart'],
    ['ap.*', 'app.*'],
    ['Cart.total@5', TOTAL],
    ['Cart.java:2', 'Cart.java:3'],
    ['Crat.java:4', 'Cart.java'],
    ['Cart.weigh#parcle', '#parcel'],
  ])('%s matches nothing, and %s is nearest', async (name, nearest) => {
    const asking = name.includes('#') ? client.pointsTo(name) : client.calls([name]);
    await expect(asking).rejects.toMatchObject({
      code: 'no-match',
      message: expect.stringContaining(`Nearest: ${nearest}`),
    });
  });

  test('a variable that could be several lists them', async () => {
    await expect(client.pointsTo('Shelf.java:4')).rejects.toThrow(/could mean any of: app\.Shelf\.move.*@2, .*@5/);
  });
});

describe('--methods', () => {
  const [list, useless] = writeFiles(scratch(), {
    list: 'Cart.weigh\nCart.gone\nCart.total\n',
    useless: 'Cart.gone\n',
  });

  test('counts the names that match nothing, and with --json prints nothing but the answers', async () => {
    const { status, stdout, stderr } = await daemon.run('calls', '--methods', list, '--json');
    expect({ status, answers: jsonLines(stdout) }).toMatchObject({
      status: 0,
      answers: [{ site: TOTAL }, { site: WEIGH }],
    });
    expect(stderr).toMatch(/^warning: .*1 of 3 names matched nothing.*Cart\.gone.*\n$/);
  });

  test('is cut by --top', async () => {
    expect(await daemon.json('calls', '--methods', list, '--top', '1')).toMatchObject([{ site: WEIGH }]);
  });

  test('fails if no name matches, or if one on the command line does not', async () => {
    expect((await daemon.run('calls', '--methods', useless)).status).toBe(2);
    expect((await daemon.run('calls', 'Cart.gone', '--methods', list)).status).toBe(2);
  });
});

test('--max-targets, --algorithm and --budget reach the search', async () => {
  expect(await daemon.json('calls', 'Cart.either', '--max-targets', '2', ...NONE)).toMatchObject([
    { verdict: 'polymorphic', targets: [BOOK, LAMP], guard: expect.any(Number) },
  ]);
  expect(await daemon.json('calls', TOTAL, '--algorithm', 'hierarchy', ...NONE)).toMatchObject([
    { verdict: 'polymorphic' },
  ]);
  expect(await daemon.json('calls', TOTAL, '--budget', '1steps')).toMatchObject([
    { verdict: 'unknown', reason: 'budget' },
  ]);
});

test.each([
  [
    ['calls', 'Cart.total'],
    /^app\.Cart\.total\(\)\n {2}Cart\.java:3 {2}Item\.price\(\) {2}monomorphic {2}Book\.price\(\) {2}by regular, guard \d+\n\n1 virtual call: /,
  ],
  [['aliases', 'Shelf.move'], /^ {2}Box\.size {2}Shelf\.java:4 @2 {2}Shelf\.java:4 @5 {2}no-alias/m],
  [['alias', 'Shelf.move#to', 'Shelf.move#from'], /^no-alias {2}Shelf\.move\(Box, Box\)#to and /],
  [['points-to', 'Cart.total#chosen'], /^ {2}new app\.Book {2}in Cart\.<init>\(\) at Cart\.java:2$/m],
])('%j shows source names, and no colour in a pipe', async (command, expected) => {
  const result = await daemon.run(...command, ...NONE);
  expect(result).toEqual({ status: 0, stdout: expect.stringMatching(expected), stderr: '' });
  expect(result.stdout).not.toContain('\x1b');
});

test.each([
  [['calls'], 'name some methods'],
  [['calls', 'Cart', '--budget', '2'], 'is not a budget'],
  [['calls', 'Cart', '--top', '3'], '--methods'],
  [['calls', 'Cart', '--library', 'shop.*'], '--library needs --class-path'],
  [['load'], 'name the classes'],
  [['cals'], 'Did you mean calls'],
])('%j is bad usage', async (command, message) => {
  expect(await devirt(command)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test.each(['stdout', 'stderr'] as const)('a closed %s is no failure', async (stream) => {
  const { child, ended } = spawnDevirt([
    'calls',
    'Cart.total',
    '-cp',
    `${folder}:${folder}/absent`,
    '--jdk',
    'none',
    '--json',
  ]);
  child[stream].destroy();
  const { status, stdout, stderr } = await ended;
  expect(status).toBe(0);
  if (stream === 'stdout') expect(stderr).toMatch(/^warning: .*absent.*\n$/);
  else expect(jsonLines(stdout)).toMatchObject([{ site: TOTAL }]);
});
