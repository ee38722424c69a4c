import { expect, test } from 'vitest';
import { serve, UNLIMITED } from '../support/daemon.js';
import { compile } from '../support/java.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { after } from './marks.js';

const PAIRS = `class Pairs {
  final Object fixed = new Object();

  boolean run(Object given, String text) {
    Object[] array = {given};
    Object alias = given;
    new Object() { Object kept = /*captured a*/given; };
    return /*variable a*/alias == /*variable b*/(Object) /*captured b*/given
        && /*field a*/fixed == this./*field b*/fixed
        && array./*clone a*/clone() == /*clone b*/array
        && java.util.Arrays./*copy a*/copyOf(array, 2) == /*copy b*/array
        && (given == /*literal a*/"a" || given == /*literal b*/"b")
        && text /*joined a*/+ 1 == text /*joined b*/+ 1
        && /*allocation a*/new Object() == /*allocation b*/new Object();
  }

  public static void main(String[] arguments) { new Pairs().run(new Object(), "text"); }
}`;

test('expressions must alias only if they are one object, and not if they merely share a node', async () => {
  const sources = scratch();
  writeFiles(sources, { 'Pairs.java': PAIRS });
  const client = await (await serve(compile({ 'Pairs.java': PAIRS }), ['--source-path', sources])).connect();
  const expected = {
    variable: 'must-alias',
    field: 'must-alias',
    // The object may have been made in another activation.
    captured: 'may-alias',
    clone: 'may-alias',
    copy: 'may-alias',
    literal: 'may-alias',
    joined: 'may-alias',
    allocation: 'no-alias',
  };
  const verdicts = {};
  for (const pair of Object.keys(expected)) {
    const [a, b] = ['a', 'b'].map((side) => after('Pairs.java', PAIRS, `/*${pair} ${side}*/`));
    verdicts[pair] = (await client.alias(a, b, UNLIMITED)).verdict;
  }
  expect(verdicts).toEqual(expected);
});
