import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { descriptorOfJavaType } from '../../protocol/java-types.js';
import { parseName } from '../../protocol/names.js';

describe('parseName', () => {
  it.each([
    ['com.acme.Cart.total(Ljava/util/List;)J', 'com.acme.Cart.total', true, '(Ljava/util/List;)J'],
    ['com.acme.Cart::total(Ljava.util.List;)J', 'com.acme.Cart.total', true, '(Ljava/util/List;)J'],
    ['com/acme/Cart."<init>":()V', 'com.acme.Cart.<init>', true, '()V'],
    ['Cart.total', 'Cart.total', false, undefined],
    [' com.acme.Cart::total ', 'com.acme.Cart.total', true, undefined],
    ['com/acme/Cart.total', 'com.acme.Cart.total', false, undefined],
    ['com.acme.Cart', 'com.acme.Cart', false, undefined],
    ['Cart.<clinit>', 'Cart.<clinit>', true, undefined],
    ['Cart::lambda$new$0', 'Cart.lambda$new$0', true, undefined],
    ['CartTest::fixes #12 (again)', 'CartTest.fixes #12 (again)', true, undefined],
    ['Cart.total()', 'Cart.total', true, '()'],
    ['Cart.total(java.util.List)', 'Cart.total', true, '(Ljava/util/List;)'],
    [
      'Cart.add(final java.util.Map<K, V> all, int[] n, String...)',
      'Cart.add',
      true,
      '(Ljava/util/Map;[I[Ljava/lang/String;)',
    ],
    ['Cart.add(int, Item[], long)', 'Cart.add', true, '(I[L'],
    ['Cart.add(java.util.Map.Entry)', 'Cart.add', true, '(L'],
    ['a.T.get(La/T$x (y)$1;)V', 'a.T.get', true, '(La/T$x (y)$1;)V'],
    ['a.T.*()V', 'a.T.*', true, '()V'],
  ])('reads the methods %s', (text, path, member, descriptor) => {
    expect(parseName(text)).toEqual({ kind: 'methods', methods: { path, member, wildcard: false, descriptor } });
  });

  it.each([
    ['com.acme.*', 'com.acme'],
    ['com/acme/*', 'com.acme'],
    ['Cart::*', 'Cart'],
    ['*', ''],
  ])('reads the wildcard %s', (text, path) => {
    expect(parseName(text)).toEqual({ kind: 'methods', methods: { path, member: false, wildcard: true } });
  });

  it.each([
    ['a.Cart.total()J@17', { kind: 'site', offset: 17, methods: { descriptor: '()J' } }],
    ['Cart.total@0', { kind: 'site', offset: 0, methods: { path: 'Cart.total' } }],
    ['Cart::adds two@3', { kind: 'site', offset: 3, methods: { path: 'Cart.adds two' } }],
    ['Cart.total(int)#this', { kind: 'variable', variable: 'this', methods: { descriptor: '(I)' } }],
    ['Cart::adds two#return', { kind: 'variable', variable: 'return', methods: { path: 'Cart.adds two' } }],
    ['Cart.java:42', { kind: 'line', file: 'Cart.java', line: 42 }],
    ['src\\my app\\Cart.kt:7', { kind: 'line', file: 'src/my app/Cart.kt', line: 7 }],
  ])('reads %s', (text, name) => {
    expect(parseName(text)).toMatchObject(name);
  });

  it('keeps every method name that the JVM allows in the printed form', () => {
    const unit = fc.constantFrom(...'aLV1 -$#@*:()"é名😀', '()V', '::', '@1');
    const descriptor = fc.constantFrom('()V', '(I[J)La/B;', '(La/B;)Z');
    fc.assert(
      fc.property(fc.string({ unit, minLength: 1 }), descriptor, (name, descriptor) => {
        const methods = { path: `a.Cart.${name}`, member: true, wildcard: false, descriptor };
        const printed = methods.path + descriptor;
        expect(parseName(printed)).toEqual({ kind: 'methods', methods });
        expect(parseName(`${printed}@5`)).toEqual({ kind: 'site', methods, offset: 5 });
        expect(parseName(`${printed}#arg0`)).toEqual({ kind: 'variable', methods, variable: 'arg0' });
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  it.each([
    '',
    'a..b',
    'Cart.',
    'Cart.total@',
    'Cart.total@x',
    'Cart.total#',
    'Cart.total(La/B',
    'Cart.total()Q',
    'Cart.java:x',
    'a.*.b',
    'Cart.<new>',
  ])('refuses "%s" and shows the spellings', (text) => {
    expect(() => parseName(text)).toThrow(/is not a name.*Cart\.java:42/);
  });
});

describe('descriptorOfJavaType', () => {
  it.each([
    ['int[][]', '[[I'],
    ['java.util.Map$Entry', 'Ljava/util/Map$Entry;'],
    ['[Ljava.lang.String;', '[Ljava/lang/String;'],
    ['[B', '[B'],
    ['String...', '[Ljava/lang/String;'],
    ['Item', 'LItem;'],
  ])('%s is %s', (type, descriptor) => {
    expect(descriptorOfJavaType(type)).toBe(descriptor);
  });

  it.each(['', '[]', 'int[', 'a b'])('refuses "%s"', (type) => {
    expect(() => descriptorOfJavaType(type)).toThrow('is not a Java type');
  });
});
