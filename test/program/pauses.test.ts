import { expect, test } from 'vitest';
import type { Question } from '../../daemon/demand/question.js';
import type { UnitDraft } from '../../daemon/fragment/fragment.js';
import { finish } from '../../daemon/guards/engine.js';
import { contentOf } from '../guards/scenario.js';
import { ask, changeOf, engineWith, questionsIn, translate } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

const METHOD = { algorithm: 'regular', maxTargets: 1 } as const;

test.each([1, 2, 3, 4])('a question in the middle of a large change sees one whole revision (seed %i)', (seed) => {
  const random = new Random(seed);
  const program = new RandomProgram(random);
  const before = program.units();
  const put: [string, UnitDraft][] = [
    ...program.names.slice(-3).map((name): [string, UnitDraft] => [name, program.version(name, true)]),
    ...Array.from({ length: 200 }, (_, at): [string, UnitDraft] => [`/metadata${at}`, program.metadata()]),
  ];
  const [engine, old, fresh] = [engineWith(before), engineWith(before), engineWith(new Map([...before, ...put]))];
  const questions = questionsIn(engine);
  const saysIn = (other, question: Question) => contentOf(ask(other, translate(question, engine, other), METHOD));
  for (const question of questions) if (random.chance(0.5)) ask(engine, question, METHOD);

  // Every turn is over as it begins, so each job stops wherever it can.
  engine.turn.endsAt = 0;
  const { revision } = engine.world;
  const change = engine.apply(changeOf(put));
  const patient = [];
  const hasty = new Set<string>();
  for (change.next(); engine.isChanging; change.next()) {
    expect(engine.world.revision).toBe(revision);
    const question = random.pick(questions);
    const answer = finish(engine.ask(question, METHOD, { micros: 1 }, 0));
    if (answer?.cached) expect(contentOf(answer)).toBe(saysIn(old, question));
    else if (answer) expect(answer).toMatchObject({ verdict: 'unknown', reason: 'budget' });
    hasty.add(answer?.cached ? 'cached' : 'unknown');
    const search = engine.ask(question, METHOD, {}, 0);
    if (!search.next().done) patient.push({ question, search });
  }
  finish(change);
  expect([...hasty].sort()).toEqual(['cached', 'unknown']);
  expect(patient.length).toBeGreaterThan(10);
  for (const { question, search } of patient) expect(contentOf(finish(search))).toBe(saysIn(fresh, question));
  for (const question of questions) expect(contentOf(ask(engine, question, METHOD))).toBe(saysIn(fresh, question));
});
