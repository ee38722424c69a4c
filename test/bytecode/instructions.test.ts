import { describe, expect, test } from 'vitest';
import { Assembler, type MethodOptions } from '../support/assembler.js';
import { DRAW, make, Program } from './support.js';

// No class here has stack maps or debug information.

const program = new Program(['--jdk', 'none']);
const [A, B, C, D] = ['A', 'B', 'C', 'D'].map(make);
let count = 0;

function check(title: string, code: string, printed: string, targets: string, options: MethodOptions = {}) {
  const { name } = program.run(new Assembler(`Code${count++}`).method('test()V', code, options));
  test(title, () => program.check(name, printed, targets));
}

/** Stacks are written from the bottom up. `J` is a long, `F` a double and `i` an int. */
describe('stack instructions, in every form of JVMS 6.5', () => {
  const push: Record<string, string> = { A, B, C, D, J: 'lconst_1', F: 'dconst_1', i: 'iconst_1' };
  const take: Record<string, string> = { J: 'lstore 0', F: 'dstore 0', i: 'istore 0' };
  const forms = `
    pop AB A, pop2 ABC A, pop2 AJ A, pop2 AF A, pop2 ABi A, swap AB BA, swap JAi JiA, dup JA JAA,
    dup_x1 AB BAB, dup_x1 Ai iAi, dup_x2 ABC CABC, dup_x2 BJA BAJA,
    dup2 AB ABAB, dup2 AJ AJJ, dup2_x1 ABC BCABC, dup2_x1 BAF BFAF,
    dup2_x2 ABCD CDABCD, dup2_x2 ABJ JABJ, dup2_x2 FAB ABFAB, dup2_x2 AJF AFJF`;
  for (const form of forms.split(',')) {
    const [instruction, before, after] = form.trim().split(' ');
    const popped = [...after].reverse();
    const code = [...[...before].map((item) => push[item]), instruction, ...popped.map((item) => take[item] ?? DRAW)];
    const drawn = popped.filter((item) => !take[item]);
    check(`${instruction} turns ${before} into ${after}`, `${code.join()}, return`, drawn.join(''), drawn.join(' '));
  }

  check(
    'values stay on the stack across a join',
    `${A}, lconst_0, iconst_0, ifeq other, ${B}, goto join, other:, ${C}, join:, ${DRAW}, pop2, ${DRAW}, return`,
    'CA',
    'B|C A',
  );
});

describe('subroutines', () => {
  check(
    'a store in a subroutine is seen after it',
    `${A}, astore_0, jsr sub, aload_0, ${DRAW}, return
     sub:, astore_1, aload_0, ${DRAW}, ${B}, astore_0, ret 1`,
    'AB',
    'B A',
  );
  check(
    'a local that a subroutine leaves alone may hold anything',
    `iconst_0, istore 0, jsr sub, ${A}, astore_0, jsr_w sub, aload_0, ${DRAW}, return, sub:, astore_1, ret 1`,
    'A',
    'A',
  );
  check(
    'nested, with a value on the stack for the inner one only',
    `jsr outer, aload_0, ${DRAW}, return
     outer:, astore_1, ${A}, jsr inner, ${DRAW}, ret 1
     inner:, astore_2, ${B}, astore_0, ret 2`,
    'AB',
    'B A',
  );
  check(
    'nested, where the return address is not stored at once',
    `${C}, jsr outer, aload_0, ${DRAW}, return
     outer:, swap, astore_3, astore_1, ${A}, jsr inner, ${DRAW}, ret 1
     inner:, nop, astore_2, aload_3, astore_0, ret 2`,
    'AC',
    'C A',
  );
  check(
    'an inner subroutine returns from the outer one',
    `jsr outer, aload_0, ${DRAW}, return
     outer:, astore_1, ${A}, astore_0, jsr inner, ${B}, astore_0, ret 1
     inner:, astore_2, ret 1`,
    'A',
    'A',
  );
  check(
    'one subroutine is left by a jump, and another uses its slot',
    `jsr first, return
     first:, astore_1, iconst_0, ifeq onward, ret 1
     onward:, ${A}, jsr second, ${DRAW}, return
     second:, astore_1, ret 1`,
    'A',
    'A',
  );
  check(
    'finally, as old compilers wrote it',
    `${A}, astore_0, start:, ${B}, astore_0, aconst_null, athrow
     end:, astore_2, jsr cleanup, aload_0, ${DRAW}, return
     cleanup:, astore_1, aload_0, ${DRAW}, ${C}, astore_0, ret 1`,
    'BC',
    'C A|B',
    { handlers: ['start end end'] },
  );
  check(
    'wide',
    `${A}, wide astore 300, ${B}, astore 44, iconst_0, wide istore 301, wide iinc 301 1000, lconst_0, wide lstore 302
     jsr sub, wide aload 300, ${DRAW}, aload 44, ${DRAW}, return, sub:, wide astore 400, wide ret 400`,
    'AB',
    'A B',
    { maxLocals: 401 },
  );
});

describe('control flow', () => {
  for (const padding of ['', 'nop', 'nop, nop', 'nop, nop, nop']) {
    const arms = `x:, ${A}, goto join, y:, ${B}, goto join, z:, ${C}, join:, ${DRAW}, return`;
    check(`tableswitch after [${padding}]`, `${padding}, iconst_1, tableswitch z x y x, ${arms}`, 'B', 'A|B|C');
    check(`lookupswitch after [${padding}]`, `${padding}, iconst_m1, lookupswitch z -1=x 9=y, ${arms}`, 'A', 'A|B|C');
  }
  check('a switch with only a default', `${A}, iconst_0, lookupswitch on, on:, ${DRAW}, return`, 'A', 'A');
  check(
    'a use that lies before its definition',
    `goto_w define, use:, aload_0, ${DRAW}, return, define:, ${A}, astore_0, goto use`,
    'A',
    'A',
  );
  check(
    'dead code need not make sense, and may run off the end',
    `${A}, astore_0, goto live, pop2, ${B}, astore_0, ${DRAW}, live:, aload_0, ${DRAW}, return, swap, ${DRAW}`,
    'A',
    '- A -',
  );
  check(
    'a handler of dead code is dead',
    `${A}, astore_0, goto live, start:, nop, end:, pop, ${B}, astore_0, aload_0, ${DRAW}, live:, aload_0, ${DRAW}, return`,
    'A',
    '- A',
    { handlers: ['start end end'] },
  );
  check(
    'a handler that is also fallen into, and that guards itself to the end of the code',
    `${A}, astore_0, start:, ${B}, astore_0, aconst_null, handler:, pop, aload_0, ${DRAW}, return, end:`,
    'B',
    'A|B',
    { handlers: ['start end handler'] },
  );
});

describe('methods of 64 KB', () => {
  const nops = 'nop,'.repeat(65_535 - 18);
  const longest = program.run(new Assembler('Longest'));
  longest.method('test()V', `${A}, goto_w far, ${nops} far:, ${DRAW}, return, end:`);
  test('the longest that there can be', async () => {
    expect(longest.labels.get('test')?.get('end')).toBe(65_535);
    await program.check('Longest', 'A', 'A');
  });

  const steps = Array.from({ length: 7000 }, (_, at) => `iconst_1, ifne s${at}, aload_1, astore_0, s${at}:`);
  check(
    '7,000 joins in a row',
    `${A}, astore_0, ${B}, astore_1, ${steps.join()}, aload_0, ${DRAW}, return`,
    'A',
    'A|B',
  );
});
