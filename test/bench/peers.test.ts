import { describe, expect, it } from 'vitest';
import { parseReport } from '../../bench/peers/report.js';
import { locate, sitesFile } from '../../bench/peers/sites.js';
import { atSharedSites, tally } from '../../bench/speed/verdicts.js';

it('locates a site among the calls of the same name in its own method', () => {
  const located = locate([
    { site: 'a.A.f()V@1', callee: 'java.util.List.add(Ljava/lang/Object;)Z' },
    { site: 'a.A.f()V@8', callee: 'java.util.List.size()I' },
    { site: 'a.A.f()V@15', callee: 'a.Bag.add(I)V' },
    { site: 'a.A.f(I)V@1', callee: 'a.Bag.add(I)V' },
  ]);
  expect(sitesFile(located).split('\n')).toEqual([
    'a.A.f()V\t1\tadd\t0\t2',
    'a.A.f()V\t8\tsize\t0\t1',
    'a.A.f()V\t15\tadd\t1\t2',
    'a.A.f(I)V\t1\tadd\t0\t1',
    '',
  ]);
});

describe("a driver's report", () => {
  const linesOf = (...texts: string[]) => texts.map((text, at) => ({ text, millis: 10 * at }));

  it('keeps no list apart from an empty one, and passes over what the peer prints', () => {
    const lines = linesOf(
      'Starting the analysis',
      '@answered',
      '@verdict\ta@1\t2.5\tA.f()V B.f()V',
      '@verdict\ta@2\tNaN\t?',
      '@verdict\ta@3\tNaN\t',
      '@count\treachableMethods\t7',
      '@count\tcallEdges\t9',
      '@status\tVmHWM:\t    3 kB',
      '@status\tVmRSS:\t    2 kB',
      '@count\tliveBytes\t100',
    );
    expect(parseReport(lines)).toStrictEqual({
      firstAnswerMillis: 10,
      residentBytes: 2048,
      peakBytes: 3072,
      liveBytes: 100,
      reachableMethods: 7,
      counts: { callEdges: 9 },
      verdicts: [
        { site: 'a@1', micros: 2.5, targets: ['A.f()V', 'B.f()V'] },
        { site: 'a@2' },
        { site: 'a@3', targets: [] },
      ],
    });
  });

  it('is refused if the peer never answered', () => {
    expect(() => parseReport(linesOf('@count\treachableMethods\t0'))).toThrow('gave no answer');
  });
});

describe('verdicts', () => {
  it('are joined by site', () => {
    const joined = atSharedSites([{ site: 'a' }, { site: 'b', micros: 1 }], [{ site: 'b', micros: 2 }, { site: 'c' }]);
    expect(joined).toEqual([[{ site: 'b', micros: 1 }], [{ site: 'b', micros: 2 }]]);
  });

  it.each([
    ['the target that ran', ['A'], ['A'], [1, 1, 0]],
    ['one target, where nothing ran', ['A'], undefined, [1, 0, 0]],
    ['no target, where nothing ran', [], undefined, [1, 0, 0]],
    ['no target, where one ran', [], ['A'], [0, 0, 1]],
    ['one of two that ran', ['A'], ['A', 'B'], [0, 0, 1]],
    ['two targets', ['A', 'B'], ['A'], [0, 0, 0]],
    ['no list', undefined, ['A'], [0, 0, 0]],
    ["a peer's lambda, where one ran", ['lambda:?1'], ['lambda:a.A'], [1, 1, 0]],
    ["a peer's lambda, where a method ran", ['lambda:?1'], ['A'], [0, 0, 1]],
    ["another class's lambda", ['lambda:a.B'], ['lambda:a.A'], [0, 0, 1]],
  ])('are held against the run: %s', (_, targets, ran, [proofs, proofsThatRan, faults]) => {
    const recorded = new Map(ran ? [['site', ran]] : []);
    expect(tally([{ site: 'site', targets }], recorded)).toEqual({ proofs, proofsThatRan, faults });
  });
});
