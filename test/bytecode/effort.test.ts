import { expect, test } from 'vitest';
import { lowerClass } from '../../daemon/fragment/lower.js';
import { Assembler } from '../support/assembler.js';

const times = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));
const joins = (count: number) => times(count, (at) => `iconst_0, ifeq join${at}, join${at}:`);
const withCode = (code: (string | string[])[], handlers: string[] = []) =>
  new Assembler('Hard').method('test()V', code.flat().join(), { handlers });

/** Each is a method whose work grows with the square of `n`, or faster. */
const SHAPES: Record<string, (n: number) => Assembler> = {
  'a deep stack across many joins': (n) => withCode([times(n, () => 'aconst_null'), joins(n), 'return']),
  'many locals across many joins': (n) => withCode([joins(n), times(n, (at) => `wide aload ${at}, pop`), 'return']),
  'many handlers for many blocks': (n) =>
    withCode(
      ['start:, aconst_null, athrow', times(n, (at) => `catch${at}:, athrow`), 'end:, return'],
      times(n, (at) => `start end catch${at}`),
    ),
  'a subroutine with many callers and many exits': (n) =>
    withCode([
      times(n, () => 'jsr routine'),
      'return, routine:, astore_1',
      times(n, (at) => `iconst_0, ifeq next${at}, ret 1, next${at}:`),
      'ret 1',
    ]),
  'many sites of a bootstrap method with many arguments': (n) => {
    const type = new Assembler('Hard', { version: 52 });
    const site = type.dynamic('run()V', 'Hard.boot()V', new Array(n).fill(type.int(1)));
    return type.method('test()V', [...times(n, () => `invokedynamic #${site}`), 'return'].join());
  },
};

test.each(Object.entries(SHAPES))('%s is refused when it is too much work, and only then', (_, shape) => {
  expect(() => lowerClass(shape(5000).bytes())).toThrow('in method test()V: the class is past the limit of work');
  expect(lowerClass(shape(200).bytes()).name).toBe('Hard');
});
