import { expect, test } from 'vitest';
import type { Answer } from '../../protocol/answers.js';
import { THROWABLE } from '../../daemon/classfile/descriptors.js';
import { describeTarget, placeOf } from '../../daemon/demand/describe.js';
import { isVirtualSite, nodesAt, operandsOf, type Question, type Variable } from '../../daemon/demand/question.js';
import { RAISED_BY_THE_JVM } from '../../daemon/fragment/models/jvm.js';
import type { Engine } from '../../daemon/guards/engine.js';
import { NO_NODE } from '../../daemon/program/graph.js';
import { Lookups } from '../../daemon/program/lookups.js';
import { type Delivery, Execution } from '../support/executions.js';
import { ask, engineWith, questionsIn } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

const SEEDS = Array.from({ length: Number(process.env.DEVIRT_RUNS ?? 40) }, (_, seed) => seed);
const METHOD = { algorithm: 'context', maxTargets: 2 } as const;

/** What a run delivered to the variables of a program, and whether an answer agrees with that. */
class Recording {
  private readonly lookups: Lookups;
  private readonly byNode = new Map<number, Delivery[]>();

  constructor({ world }: Engine, seed: number) {
    this.lookups = new Lookups(world, { stalled: false, isDue: () => false });
    for (const delivery of new Execution(world, new Random(seed)).run())
      if (!this.byNode.get(delivery.node)?.push(delivery)) this.byNode.set(delivery.node, [delivery]);
  }

  /** The question as it stands, and in a few of the inlining contexts in which its first variable got an object. */
  variantsOf(question: Question, random: Random): Question[] {
    const { graph } = this.lookups;
    const seen = this.deliveriesTo(question.site ?? question.variable ?? question.a, question);
    const stacks = seen.length === 0 ? [] : [1, 2, 4].map((depth) => random.pick(seen).stack.slice(0, depth));
    const paths = stacks.map((stack) =>
      stack.map((call) => ({ method: graph.method(call).member, offset: graph.offset(call) })),
    );
    return [question, ...paths.filter((path) => path.length > 0).map((inlinedInto) => ({ ...question, inlinedInto }))];
  }

  /** What the run did and the answer rules out. */
  contradictions(question: Question, answer: Answer): string[] {
    const { lookups } = this;
    const { symbols, graph } = lookups;
    if (!answer.proof) return [];
    const objectsOf = (variable: Variable) => this.deliveriesTo(variable, question).map(({ object }) => object);
    if (question.kind === 'alias') {
      const others = new Set(objectsOf(question.b));
      return objectsOf(question.a).some((object) => others.has(object)) ? ['a shared object'] : [];
    }
    if (question.kind === 'call') {
      const member = graph.member(nodesAt(lookups, question.site, isVirtualSite)[0]);
      const ran = objectsOf(question.site).flatMap(({ type }) => lookups.select(type, member).items);
      return ran
        .map((target) => describeTarget(symbols, target).method)
        .filter((name) => !answer.targets.some(({ method }) => method === name));
    }
    const covers = (listed, { type, allocation }) =>
      listed.unknown
        ? lookups.isSubtype(type, symbols.types.intern(listed.type.replaceAll('.', '/')))
        : allocation !== NO_NODE && listed.allocation === placeOf(lookups, allocation).site;
    return objectsOf(question.variable)
      .filter((object) => !answer.objects.some((listed) => covers(listed, object)))
      .map(({ type }) => symbols.printType(type));
  }

  private deliveriesTo(variable: Variable, { inlinedInto = [] }: Question) {
    const { graph } = this.lookups;
    const isInContext = ({ stack }: Delivery) =>
      inlinedInto.every(
        ({ method, offset }, at) =>
          at < stack.length && graph.method(stack[at]).member === method && graph.offset(stack[at]) === offset,
      );
    return operandsOf(this.lookups, variable).flatMap(({ node, filter }) =>
      (this.byNode.get(node) ?? []).filter(
        (delivery) => isInContext(delivery) && this.lookups.isSubtype(delivery.object.type, filter),
      ),
    );
  }
}

test('context allows all that a run does, also within an inlining context', () => {
  const proofs = { general: 0, inlined: 0 };
  for (const seed of SEEDS) {
    const random = new Random(seed);
    const program = new RandomProgram(random, { constructors: true });
    const units = [...program.units(), ...(seed % 2 === 0 ? [['/metadata', program.metadata()]] : [])];
    const engine = engineWith(units, [THROWABLE, ...RAISED_BY_THE_JVM]);
    const recording = new Recording(engine, seed);
    const questions = questionsIn(engine);
    // Any two variables of a method make a pair as well.
    const variables = questions.flatMap(({ variable }) => variable ?? []);
    const pairs = variables.map((a) => ({
      kind: 'alias',
      a,
      b: random.pick(variables.filter(({ method }) => method === a.method)),
    }));
    for (const question of [...questions, ...pairs].flatMap((general) => recording.variantsOf(general, random))) {
      const answer = ask(engine, question, METHOD);
      expect({ seed, answer, ruledOut: recording.contradictions(question, answer) }).toEqual({
        seed,
        answer,
        ruledOut: [],
      });
      if (answer.proof === 'context' && question.kind !== 'points-to')
        proofs[question.inlinedInto ? 'inlined' : 'general']++;
    }
  }
  expect(proofs.general).toBeGreaterThan(SEEDS.length);
  expect(proofs.inlined).toBeGreaterThan(SEEDS.length);
});
