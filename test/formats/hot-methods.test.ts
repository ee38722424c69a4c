import { describe, expect, it } from 'vitest';
import { parseHotMethods, readHotMethods } from '../../formats/hot-methods.js';
import { scratchFolder } from './files.js';
import { lines } from './lines.js';
import * as samples from './samples.js';

const { write } = scratchFolder();
const namesIn = (text: string) => parseHotMethods(text).methods.map(({ name }) => name);

describe('-XX:+PrintCompilation', () => {
  it('keeps real compilations, and ranks by tier', () => {
    expect(parseHotMethods(samples.PRINT_COMPILATION)).toEqual({
      format: '-XX:+PrintCompilation',
      methods: [
        { name: 'shop.Cart::total', heat: 4 },
        { name: 'shop.Cart::<init>', heat: 3 },
      ],
      compilations: [
        { name: 'shop.Cart::<init>', millis: 50, tier: 3, bytes: 5 },
        { name: 'shop.Cart::total', millis: 61, tier: 3, bytes: 60 },
        { name: 'shop.Cart::total', millis: 70, tier: 4, bytes: 60 },
      ],
      skippedLines: 1,
    });
  });

  it.each([
    ['no tiers', '     59    3             a.B::c (9 bytes)', { millis: 59 }],
    ['no tiers, on-stack replacement', '67   59 %           a.B::c @ 62 (9 bytes)', { millis: 67 }],
    ["JDK 25's unpadded time", '136  124       3       a.B::c (9 bytes)', { millis: 136, tier: 3 }],
    ['output before it', 'std::cout says      59    7       2       a.B::c (9 bytes)', { millis: 59, tier: 2 }],
    ['output after the time', '   1656 done\n1175       2       a.B::c (9 bytes)', { tier: 2 }],
    ["the compiler's name", '     59 C1:    7    b  3       a.B::c (9 bytes)', { millis: 59, tier: 3 }],
    ['squeezed blanks', '59 7 % 4 a.B::c @ 2 (9 bytes)', { millis: 59, tier: 4 }],
    ['-Xlog', '[0.059s][debug][jit,compilation]    7       3       a.B::c (9 bytes)', { tier: 3 }],
  ])('reads a line with %s', (_, line, expected) => {
    expect(parseHotMethods(line).compilations).toEqual([{ name: 'a.B::c', bytes: 9, ...expected }]);
  });

  it('keeps spaces and other scripts in names', () => {
    const log = lines(
      '  5  1       3       a.T$adds 2 items$1::run it (9 bytes)',
      '  6  2       3       a.\\u00c4::c (9 bytes)',
    );
    expect(namesIn(log)).toEqual(['a.T$adds 2 items$1::run it', 'a.Ä::c']);
  });
});

describe('-XX:+LogCompilation', () => {
  it('reads a log that was cut off, and ranks by the counters', () => {
    const hot = parseHotMethods(`${samples.LOG_COMPILATION}<nmethod compile_id='5' method='shop.Cart cl`);
    expect(hot.methods).toEqual([
      { name: 'shop.Cart.total(Ljava/util/List;)J', heat: 9001 },
      { name: 'shop.Cart.<init>()V', heat: 300 },
    ]);
    expect(hot.compilations).toEqual([
      { name: 'shop.Cart.<init>()V', millis: 31, tier: 3, bytes: 5 },
      { name: 'shop.Cart.total(Ljava/util/List;)J', millis: 1250, tier: 4, bytes: 60 },
    ]);
  });

  it("reads a compiler thread's own log, with Kotlin's names", () => {
    const log = lines(
      "<task compile_id='1' method='a.T adds two ()V'>",
      "<task compile_id='2' method='a.T$adds two$1 run ()V'>",
    );
    expect(namesIn(log)).toEqual(['a.T.adds two()V', 'a.T$adds two$1.run()V']);
  });
});

it('reads a code list', () => {
  expect(parseHotMethods(samples.CODE_LIST)).toMatchObject({
    compilations: [
      { name: 'shop.Cart.total(Ljava/util/List;)J', tier: 4 },
      { name: 'shop.Cart.<init>()V', tier: 3 },
    ],
    skippedLines: 0,
  });
});

describe('collapsed stacks', () => {
  it('gives each sample to the innermost Java method', () => {
    expect(parseHotMethods(samples.COLLAPSED).methods).toEqual([
      { name: 'shop.Cart::total', heat: 40 },
      { name: 'shop.Book::price', heat: 30 },
      { name: 'shop.Main::main', heat: 0 },
    ]);
  });

  it('breaks ties by the samples anywhere in the stack', () => {
    expect(namesIn(lines('a.A.rare;a.A.leaf 1', 'a.A.often;a.A.leaf 5'))).toEqual([
      'a.A::leaf',
      'a.A::often',
      'a.A::rare',
    ]);
  });

  it.each([
    ['a/B.c(Ljava/lang/String|I)V_[j] 3', 'a.B.c(Ljava/lang/String;I)V'],
    ['a.B.c:12_[i] 3', 'a.B::c'],
    ['a.B.<init>;java.lang.String_[i] 4096', 'a.B::<init>'],
    ['Main.main;Main$$Lambda.run 3', 'Main::main'],
  ])('reads %s', (line, name) => {
    expect(namesIn(line)).toEqual([name]);
  });
});

describe('a plain list', () => {
  it('takes every spelling, and counts what is no name', () => {
    expect(namesIn(samples.PLAIN_METHODS)).toEqual([
      'shop.Cart.total(Ljava/util/List;)J',
      'shop/Book.price',
      'Cart::adds two items',
      'shop.util.*',
      'Cart.java:42',
    ]);
    expect(parseHotMethods(samples.PLAIN_METHODS).skippedLines).toBe(2);
  });

  it('is not mistaken for stacks over one line', () => {
    expect(namesIn(lines('Cart.total', 'items.size 3'))).toEqual(['Cart.total']);
  });
});

it.each([
  ['nothing', '# no methods\n'],
  ['prose', lines('Usage', 'This is no list.', 'Nor is this one.')],
  ['binary data', 'PK\x03\x04\0\0 \x01\x02\x05\x06 \x01\x02\x05\x06 \x01\x02\x05\x06\na.b\n'],
])('refuses %s, and names the file and the formats', (_, text) => {
  expect(() => readHotMethods(write('hot.txt', text))).toThrow(/hot\.txt: found no methods.*PrintCompilation.*\.jfr/);
});
