import { expect, test } from 'vitest';
import { printVariable } from '../../daemon/demand/describe.js';
import type { Question } from '../../daemon/demand/question.js';
import { UnitDraft } from '../../daemon/fragment/fragment.js';
import { finish } from '../../daemon/guards/engine.js';
import { inliner } from '../../daemon/server/inlining.js';
import { Resolver } from '../../daemon/server/resolver.js';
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

test('reading an inlining context in the middle of a change hides no new target', () => {
  const method = { algorithm: 'hierarchy', maxTargets: 8 } as const;
  let announced = 0;
  for (let seed = 1; seed <= 4; seed++) {
    const program = new RandomProgram(new Random(seed));
    const late = program.names.slice(-3);
    const units = [...program.units()];
    const before = units.filter(([name]) => !late.includes(name));
    const put = [
      ...units.filter(([name]) => late.includes(name)),
      ...Array.from({ length: 100 }, (_, at): [string, UnitDraft] => [`/metadata${at}`, new UnitDraft('')]),
    ];
    let pauses = 0;
    const brokenWith = (pause: number) => {
      const engine = engineWith(before, late);
      const { world } = engine;
      const calls = questionsIn(engine).filter((question) => question.kind === 'call');
      for (const call of calls) ask(engine, call, method);
      engine.turn.endsAt = 0;
      const change = engine.apply(changeOf(put, { unavailable: late }));
      pauses = 0;
      for (change.next(); engine.isChanging; change.next()) {
        for (const { site } of pauses++ === pause ? calls : []) {
          const inline = inliner(world, new Resolver(world), { inlinedInto: [printVariable(world.symbols, site)] });
          try {
            finish(inline(calls[0]));
          } catch (error) {
            // Few of the calls lead into that method, which it learns by going through their targets.
            expect(error).toMatchObject({ code: 'bad-input' });
          }
        }
      }
      return finish(change).invalidated.map(({ guard }) => guard);
    };
    const broken = brokenWith(-1);
    announced += broken.length;
    for (let pause = 0; broken.length > 0 && pause < pauses; pause++)
      expect(brokenWith(pause), `seed ${seed}, pause ${pause}`).toEqual(broken);
  }
  expect(announced).toBeGreaterThan(0);
});
