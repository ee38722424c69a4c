import { beforeAll, expect, test } from 'vitest';
import type { CallAnswer } from '../../protocol/answers.js';
import { devirtJson } from '../support/cli.js';
import { startEngine } from '../support/expectations/engine.js';
import { compile } from '../support/java.js';

const LINKS = 12;
const links = Array.from(
  { length: LINKS },
  (_, at) => `static void link${at}(Shape s) { s.draw(); link${at + 1}(s); }`,
);
const SOURCE = `class Chain {
  interface Shape { void draw(); }
  static class A implements Shape { public void draw() {} }
  static class B implements Shape { public void draw() {} }
  static class C implements Shape { public void draw() {} }
  static void start() { link0(new A()); }
  ${links.join('\n')}
  static void link${LINKS}(Shape s) {}
  static void either(boolean flag) { (flag ? new A() : new B()).draw(); }
}`;
const NAMES = links.map((_, at) => `Chain.link${at}`);

let classes: string;
beforeAll(() => void (classes = compile({ 'Chain.java': SOURCE })));

const outcome = ({ verdict, reason, steps }: CallAnswer) => ({ verdict, reason, steps });

test('a step budget counts nodes, and gives the same answer whatever was asked before', async () => {
  const budget = 6;
  // From link n there are n + 1 parameters to cross, and then the allocation.
  const expected = NAMES.map((_, at) =>
    at + 2 <= budget
      ? { verdict: 'monomorphic', steps: at + 2 }
      : { verdict: 'unknown', reason: 'budget', steps: budget },
  );
  const { client, stop } = await startEngine(classes, ['--jdk', 'none']);
  const ask = async (names: string[], steps?: number) => {
    const answers: CallAnswer[] = [];
    for (const name of names)
      answers.push(...(await client.calls([name], { algorithm: 'regular', budget: steps ? { steps } : {} })).answers);
    return answers;
  };
  try {
    const cold = await ask(NAMES.toReversed(), budget);
    expect(cold.toReversed().map(outcome)).toEqual(expected);
    const unlimited = await ask(NAMES);
    expect(unlimited.map(({ verdict }) => verdict)).toEqual(NAMES.map(() => 'monomorphic'));
    expect((await ask(NAMES, budget)).map(outcome)).toEqual(expected);
    const sites = unlimited.map(({ site }) => site);
    const bySite = await ask(sites, budget);
    expect(bySite.map(outcome)).toEqual(expected);
    expect(bySite.map(({ guard }) => guard !== undefined)).toEqual(expected.map(({ reason }) => !reason));
  } finally {
    await stop();
  }
});

test('--max-targets gives a list and a guard only to calls within it', async () => {
  const ask = (limit: string) =>
    devirtJson(['calls', '-cp', classes, '--jdk', 'none', '--budget', 'none', '--max-targets', limit, 'Chain.either']);
  const [[one], [two]] = await Promise.all([ask('1'), ask('2')]);
  expect([one.verdict, one.targets, one.guard]).toEqual(['polymorphic', undefined, undefined]);
  expect(two).toMatchObject({
    verdict: 'polymorphic',
    targets: [{ method: 'Chain$A.draw()V' }, { method: 'Chain$B.draw()V' }],
    guard: expect.any(Number),
  });
});
