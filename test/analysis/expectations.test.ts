import { expect, test } from 'vitest';
import { readCase } from '../support/expectations/case-file.js';
import { faultsOf } from '../support/expectations/check.js';
import { startEngine } from '../support/expectations/engine.js';
import { compile } from '../support/java.js';

// The cases are only worth as much as the harness's power to fail.

const SOURCE = `package probe;
class Probe {
  interface Task { void run(); }
  static class A implements Task { int size; public void run() {} }
  static class B implements Task { public void run() {} }
  static void test(boolean flag) {
    A a = new A(); // label: a
    A other = new A(); // label: other
    Task either = flag ? a : new B();
    Task first = () -> {}; // label: first
    Task second = () -> {}; // label: second
    ((Task) a).run(); // expect: ONE
    either.run(); // expect: TWO
    first.run(); // expect: LAMBDA
    a.size = other.size; // expect: PAIR
    // expect: VARIABLES
  }
}`;

const RIGHT = {
  ONE: 'monomorphic A.run from regular; run: includes A.run',
  TWO: 'polymorphic; polymorphic B.run, A.run',
  LAMBDA: 'monomorphic @first',
  PAIR: 'no-alias',
  VARIABLES: 'points-to either = @a, B; may-alias a either; no-alias a Probe.test#other',
};

const WRONG = {
  ONE: 'monomorphic B.run; monomorphic; unreached; walk: monomorphic A.run; includes B.run; monomorphic A.run missing B',
  TWO: 'polymorphic A.run, A.run; monomorphic A.run; unknown budget; polymorph',
  LAMBDA: 'monomorphic @second; monomorphic @absent; monomorphic A.run@first',
  PAIR: 'may-alias; no-alias @a; unreached',
  VARIABLES: 'points-to either = @a; points-to a = @other; points-to a = unknown A; no-alias a either; no-alias a z',
};

function caseWith(texts: Record<string, string>) {
  const source = SOURCE.replace(/(?<=expect: )\w+/g, (key) => texts[key]);
  return readCase('Probe.java', source);
}

test('right expectations pass, and each wrong one is reported', async () => {
  const [right, wrong] = [caseWith(RIGHT), caseWith(WRONG)];
  const classes = compile(right.sources);
  const { client, stop } = await startEngine(classes, ['--jdk', 'none']);
  try {
    expect(await faultsOf(right, client, classes, 'regular')).toEqual([]);
    expect(await faultsOf(wrong, client, classes, 'regular')).toEqual(
      wrong.expectations.map(({ line, text }) => expect.stringContaining(`Probe.java:${line}: expected ${text}, but`)),
    );
  } finally {
    await stop();
  }
});
