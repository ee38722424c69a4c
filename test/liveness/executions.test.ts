import { beforeAll, expect, test } from 'vitest';
import { sourceOf } from '../../daemon/demand/describe.js';
import type { Question } from '../../daemon/demand/question.js';
import type { Engine } from '../../daemon/guards/engine.js';
import { contentOf } from '../guards/scenario.js';
import { compile, jdkTool } from '../support/java.js';
import { ask, questionsIn, translate } from '../support/memory-world.js';
import { Random } from '../support/random-programs.js';
import { DRIVER, LOG, RandomJava } from './random-java.js';
import { engineFor, unitsIn } from './support.js';

const FIRST = Number(process.env.DEVIRT_FIRST_SEED ?? 0);
const SEEDS = Array.from({ length: Number(process.env.DEVIRT_RUNS ?? 10) }, (_, at) => FIRST + at);
const PAIRS_PER_PROBE = 4;
const method = (algorithm) => ({ algorithm, maxTargets: 2 });

/** One object at one probe. Activations and objects are numbered across the runs. */
interface Hit {
  readonly activation: string;
  readonly object: string;
  readonly allocatedAt: number;
  readonly type: string;
}

const programs = SEEDS.map((seed) => new RandomJava(new Random(seed), `P${seed}`));
const hits = new Map<string, Hit[]>();
let classes: string;

beforeAll(() => {
  const sources = Object.fromEntries(programs.map(({ name, source }) => [`${name}.java`, source]));
  classes = compile({ ...sources, 'Log.java': LOG, 'Driver.java': DRIVER });
  for (let from = 0; from < programs.length; from += 20) {
    const names = programs.slice(from, from + 20).map(({ name }) => name);
    const runs = jdkTool('java', ['-cp', classes, 'Driver', ...names]).trim();
    runs.split('\n').forEach((text, run) => {
      const [name, words] = JSON.parse(text);
      for (let at = 0; at < words.length; at += 5) {
        const [probe, activation, object, allocatedAt, type] = words.slice(at, at + 5);
        const hit = { activation: `${run} ${activation}`, object: `${run} ${object}`, allocatedAt };
        if (!hits.has(`${name}:${probe}`)) hits.set(`${name}:${probe}`, []);
        hits.get(`${name}:${probe}`).push({ ...hit, type: `${name}$${RandomJava.typeName(type)}` });
      }
    });
  }
}, 600_000);

function engineOf({ name }: RandomJava) {
  return engineFor(unitsIn(classes, (other) => other === 'Log' || other.split('$')[0] === name));
}

/** Each question about the probes, with the hits of its variables. A probe in `finally` is several sites, and left out. */
function questionsAbout(engine: Engine, program: RandomJava, random: Random): [Question, ...Hit[][]][] {
  const { symbols, dispatch } = engine.world;
  const calls = questionsIn(engine).flatMap(({ site }) => {
    if (!site) return [];
    const [declaration] = dispatch.declared(symbols.ownerOf(site.method), symbols.selectorOf(site.method));
    return { site, line: Number(sourceOf(declaration, site.offset).split(':')[1]) };
  });
  const probes = program.probes.flatMap(({ line, local }) => {
    const sites = calls.filter((call) => call.line === line);
    return sites.length === 1 ? { site: sites[0].site, local, seen: hits.get(`${program.name}:${line}`) ?? [] } : [];
  });
  return probes.flatMap(({ site, local, seen }, index) => {
    const near = probes.slice(index + 1, index + 9).filter((other) => other.site.method === site.method);
    const partners = random.shuffled(near).slice(0, PAIRS_PER_PROBE);
    return [
      [{ kind: 'call', site }, seen],
      [{ kind: 'points-to', variable: site }, seen],
      [{ kind: 'points-to', variable: { method: site.method, name: local }, at: site.offset }, seen],
      ...partners.map((other) => [{ kind: 'alias', a: site, b: other.site }, seen, other.seen]),
    ];
  });
}

/** The hits that the answer rules out. */
function contradictions(answer, seen: Hit[], others: Hit[] = []) {
  if (answer.targets)
    return seen.filter(({ type }) => !answer.targets.some(({ method }) => method === `${type}.hit(II)V`));
  if (answer.objects) {
    const covers = (listed, { type, allocatedAt }) =>
      listed.unknown || (listed.type === type && listed.source.endsWith(`:${allocatedAt}`));
    return seen.filter((hit) => !answer.objects.some((listed) => covers(listed, hit)));
  }
  if (answer.verdict === 'no-alias') return seen.filter((hit) => others.some(({ object }) => object === hit.object));
  if (answer.verdict !== 'must-alias') return [];
  return seen.filter((hit) =>
    others.some((other) => other.activation === hit.activation && other.object !== hit.object),
  );
}

test('every may and must answer holds in real runs of random programs', () => {
  const confirmed = { call: 0, 'points-to': 0, 'no-alias': 0, 'must-alias': 0 };
  for (const [at, program] of programs.entries()) {
    const engine = engineOf(program);
    for (const [question, seen, others] of questionsAbout(engine, program, new Random(SEEDS[at]))) {
      if (seen.length === 0 || others?.length === 0) continue;
      // The lower rungs get little effort, so that most of the time goes to this one.
      const answer = ask(engine, question, { ...method('liveness'), effort: 2000 });
      expect({ answer, ruledOut: contradictions(answer, seen, others) }).toEqual({ answer, ruledOut: [] });
      if (answer.proof === 'liveness') confirmed[question.kind === 'alias' ? answer.verdict : question.kind]++;
    }
  }
  if (process.env.DEVIRT_RUNS) console.log(confirmed);
  for (const count of Object.values(confirmed)) expect(count).toBeGreaterThan(SEEDS.length / 4);
}, 1_200_000);

test('a search that is suspended at every chance gives the same answer in the same steps', () => {
  for (const [at, program] of programs.slice(0, 3).entries()) {
    const [steady, hurried] = [engineOf(program), engineOf(program)];
    hurried.turn.endsAt = 0;
    const chosen = { ...method('liveness'), effort: 1200 };
    for (const [question] of questionsAbout(steady, program, new Random(at)).filter((_, index) => index % 3 === 0)) {
      const budget = { steps: at === 0 ? 250 : 5000 };
      const a = ask(steady, question, chosen, budget);
      const b = ask(hurried, translate(question, steady, hurried), chosen, budget);
      expect([contentOf(b), b.steps]).toEqual([contentOf(a), a.steps]);
    }
  }
});
