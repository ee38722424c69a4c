import { describe, expect, it } from 'vitest';
import { parseClassLoadLog, readClassLoadLog } from '../../formats/class-load-log.js';
import { scratchFolder } from './files.js';
import { lines } from './lines.js';
import * as samples from './samples.js';

const { write } = scratchFolder();
const namesIn = (text: string) => parseClassLoadLog(text).map(({ name }) => name);

describe('-Xlog:class+load', () => {
  it('takes each real class once, and nothing else', () => {
    expect(parseClassLoadLog(`${samples.UNIFIED_LOG}[0.170s][info][class,load] shop.CutOf`)).toEqual([
      { name: 'java/lang/Object', millis: 18 },
      { name: 'shop/Cart', millis: 120 },
      { name: 'shop/CartTest$adds (two) items$1', millis: 140 },
      { name: 'DefinedByJni', millis: 160 },
    ]);
  });

  it.each([
    ['[2025-01-02T03:04:05.678+0000][info] ', undefined],
    ['[1735787045678ms][25ms] ', 25],
    ['[1735787045678ms] ', undefined],
    ['[800143110377ns][25402344ns][host][4656] ', 25],
    ['[800143110377ns] ', undefined],
    ['[1,025s] ', 1025],
    ['app-1  | [0.025s][class,load] ', 25],
    ['[host] ', undefined],
    ['', undefined],
  ])('reads the decorators "%s"', (decorators, millis) => {
    const log = lines(`${decorators}java.lang.Object source: jrt:/java.base`, `${decorators}Main source: file:/app/`);
    expect(parseClassLoadLog(log)).toEqual([
      { name: 'java/lang/Object', millis },
      { name: 'Main', millis },
    ]);
  });
});

describe('a log without decorators', () => {
  const START = lines('java.lang.Object source: shared objects file', 'com.acme.Main source: file:/app/');

  it.each([
    ['Loadingjava.lang.Long source: shared objects file', ['java/lang/Long']],
    ['xjava.sql.Date source: jrt:/java.sql', ['java/sql/Date']],
    ['Done.com.acme.Cart source: file:/app/', ['com/acme/Cart']],
    ['50% ...com.acme.Cart source: file:/app/', ['com/acme/Cart']],
    ['[12] Your name: Plugin source: file:/app/', ['Plugin']],
    ['ok a.T$adds two$1 source: file:/app/', ['a/T$adds two$1']],
    ['myjava.lang.Text source: file:/app/', ['myjava/lang/Text']],
    ['shaded.com.acme.Cart source: file:/lib.jar', ['shaded/com/acme/Cart']],
    ['wrote a.txtjava.lang.Long source: shared objects file', ['java/lang/Long']],
    ['done.com.acme.Cart source: file:/app/', ['done/com/acme/Cart', 'com/acme/Cart']],
    ['telecom.billing.Plan source: file:/app/', ['telecom/billing/Plan', 'com/billing/Plan']],
    ['okPlugin source: file:/app/', ['okPlugin', 'Plugin']],
    ['Data source: jdbc:h2:mem:test', []],
    ['[[I source: shared objects file', []],
    ['com.acme.Main$$Lambda/0x000000006e040210 source: com.acme.Main', []],
    ['com.acme.Printed', []],
  ])('finds the class in "%s"', (line, names) => {
    expect(namesIn(START + line).slice(2)).toEqual(names);
  });
});

it("reads JDK 8's -verbose:class", () => {
  expect(namesIn(samples.VERBOSE_CLASS)).toEqual(['java/lang/Object', 'Main', 'shop/Cart', 'shop/Book', 'shop/Made']);
});

it('reads a CDS class list', () => {
  expect(namesIn(samples.CDS_LIST)).toEqual(['java/lang/Object', 'Main', 'shop/Plugin']);
});

it('reads plain names as people list them', () => {
  const list = lines(
    '# loaded',
    ' a.A ',
    'a/B$1 // nested',
    './a/C.class',
    '"a.D",',
    'a.E, a.F',
    'All done now',
    '[La.A;',
    'Main',
  );
  expect(namesIn(list)).toEqual(['a/A', 'a/B$1', 'a/C', 'a/D', 'a/E', 'a/F', 'Main']);
});

it('loses nothing when a list and a log are joined', () => {
  const line = '[0.1s][info][class,load] a.Logged source: file:/app/\n';
  expect(namesIn(`a.A\na.B\n${line}`).sort()).toEqual(['a/A', 'a/B', 'a/Logged']);
  expect(namesIn(samples.CDS_LIST + samples.UNIFIED_LOG)).toEqual(expect.arrayContaining(['shop/Plugin', 'shop/Cart']));
});

it.each([
  ['nothing', ''],
  ['a log of compilations', `${samples.PRINT_COMPILATION}Done\n`],
])('refuses %s', (_, text) => {
  expect(() => readClassLoadLog(write('loads.log', text))).toThrow(/loads\.log: found no classes.*-Xlog:class\+load/);
});
