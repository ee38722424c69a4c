import { expect, test } from 'vitest';
import { finish } from '../../daemon/guards/engine.js';
import { contentOf, holds } from '../guards/scenario.js';
import { compile } from '../support/java.js';
import { ask, changeOf, questionsIn, translate } from '../support/memory-world.js';
import { Random } from '../support/random-programs.js';
import { LOG, RandomJava } from './random-java.js';
import { engineFor, unitsIn } from './support.js';

const METHOD = { algorithm: 'liveness', maxTargets: 1 } as const;
const SEEDS = Array.from({ length: Number(process.env.DEVIRT_RUNS ?? 3) }, (_, seed) => seed);

const EASEL = `class Easel {
  static class Shape { int size; void draw() {} }
  static class Circle extends Shape { void draw() {} }
  static Shape held;
  static void square() { held = new Shape(); }
  public static void main(String[] args) {
    square();
    Shape circle = held = new Circle();
    held.draw();
    held.size = circle.size;
  }
}
class Racer extends Thread { public void run() { Easel.square(); } }
class Early { static { Easel.held = new Easel.Shape(); } }
class Bystander { static void never() { Easel.square(); } }`;

test('a class that brings a thread or an initialiser to a store breaks the strong update', () => {
  const units = unitsIn(compile({ 'Easel.java': EASEL }));
  const broken = (name: string) => {
    const engine = engineFor(
      [...units].filter(([other]) => other.startsWith('Easel')),
      [name],
    );
    const questions = [...questionsIn(engine).filter(({ kind }) => kind !== 'points-to')];
    const answers = questions.map((question) => ask(engine, question, METHOD));
    expect(answers.map(({ verdict, proof }) => `${verdict} ${proof}`)).toEqual([
      'monomorphic liveness',
      'must-alias liveness',
    ]);
    const { invalidated } = finish(engine.apply(changeOf([[name, units.get(name)]], { unavailable: [name] })));
    return invalidated.map((event) => `${event.new.verdict} ${event.rule} ${event.cause}`);
  };
  expect(broken('Racer')).toEqual(['polymorphic new-caller Racer', 'may-alias new-caller Racer']);
  expect(broken('Early')).toEqual(['polymorphic new-store Early', 'may-alias new-store Early']);
  expect(broken('Bystander')).toEqual([]);
});

test('random programs announce exactly the answers that a late class breaks', () => {
  const programs = SEEDS.map((seed) => new RandomJava(new Random(seed), `P${seed}`, true));
  const sources = Object.fromEntries(programs.map(({ name, source }) => [`${name}.java`, source]));
  const classes = compile({ ...sources, 'Log.java': LOG });
  const tally = { announced: 0, held: 0 };
  for (const [seed, { name }] of programs.entries()) {
    const units = unitsIn(classes, (other) => other === 'Log' || other.split('$')[0] === name);
    const waiting = new Random(seed).shuffled(['Other', 'Late', 'C'].map((nested) => `${name}$${nested}`));
    const world = () =>
      engineFor(
        [...units].filter(([other]) => !waiting.includes(other)),
        waiting,
      );
    const engine = world();
    const answers = questionsIn(engine).map((question) => ({ question, answer: ask(engine, question, METHOD) }));
    let held = answers.filter(({ answer }) => answer.proof === 'liveness');
    for (let late; (late = waiting.pop());) {
      const { invalidated } = finish(engine.apply(changeOf([[late, units.get(late)]], { unavailable: [late] })));
      const fresh = world();
      held = held.filter(({ question, answer }) => {
        const now = ask(fresh, translate(question, engine, fresh), METHOD);
        const isAnnounced = invalidated.some(({ guard }) => guard === answer.guard);
        const change = { answer, now: contentOf(now) };
        expect({ ...change, isAnnounced }).toEqual({ ...change, isAnnounced: !holds(answer, now, fresh) });
        tally[isAnnounced ? 'announced' : 'held']++;
        return !isAnnounced;
      });
    }
  }
  expect(tally.announced).toBeGreaterThan(SEEDS.length);
  expect(tally.held).toBeGreaterThan(SEEDS.length);
});
