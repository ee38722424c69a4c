// Asks one program's questions of each algorithm, and notes the steps that each proof took.
import { join } from 'node:path';
import { isVirtualSite, nodesAt, type Question, type Site } from '../../daemon/demand/question.js';
import { solve } from '../../daemon/exhaustive/andersen.js';
import { answer } from '../../daemon/exhaustive/answers.js';
import { NodeKind } from '../../daemon/fragment/fragment.js';
import { finish } from '../../daemon/guards/engine.js';
import { Lookups } from '../../daemon/program/lookups.js';
import type { MemberId } from '../../daemon/program/symbols.js';
import type { Declaration } from '../../daemon/program/unit.js';
import type { World } from '../../daemon/program/world.js';
import { ClassFinder, methodsOf } from '../../daemon/server/class-finder.js';
import { ALIASES, CALLS } from '../../daemon/server/questions.js';
import { openArchive } from '../../daemon/classfile/containers/archive.js';
import { parseClassFile } from '../../daemon/classfile/class-file.js';
import { readClassLoadLog } from '../../formats/class-load-log.js';
import { readHotMethods } from '../../formats/hot-methods.js';
import type { Answer } from '../../protocol/answers.js';
import type { CallGraphKind } from '../../protocol/whole-program.js';
import { parseName } from '../../protocol/names.js';
import { jarsOf, programs, recordingOf, serviceFor } from '../corpus.js';

export const MAX_STEPS = 1250;
/** A step of `full-fs` can take a hundred times as long, so outside hot methods it gets only every tenth question. */
const FULL_FS_SAMPLE = 10;
export const ALGORITHMS = ['regular', 'refined', 'full-fs'] as const;

export type Contender = 'intra' | (typeof ALGORITHMS)[number];

/** A question that the hierarchy cannot answer. */
export interface Measured {
  readonly kind: Question['kind'];
  readonly isHot: boolean;
  readonly isFeasible: boolean;
  readonly isLive: boolean;
  isSampled: boolean;
  /** If it is feasible: the steps that each proof took, or `Infinity`. */
  readonly steps: Partial<Record<Contender, number>>;
}

/** A program without a workload has its own classes, those that they name, and those that the smallest run loads. */
function classesOf(name: string): string[] {
  const recorded = (program: string): string[] =>
    readClassLoadLog(join(recordingOf(program), 'class-load.log')).map((load) => load.name);
  if (programs[name].run) return recorded(name);
  const named = jarsOf(name).flatMap((jar) => {
    const archive = openArchive(jar, 17);
    return archive.classNames.flatMap((own) => [...parseClassFile(archive.readClass(own)).pool.classNames()]);
  });
  return [...new Set([...named.filter((type) => !type.startsWith('[')), ...recorded('antlr')])];
}

function hotMethodsOf(name: string, world: World): Set<MemberId> {
  if (!programs[name].run) return new Set();
  const finder = new ClassFinder(world);
  const { methods } = readHotMethods(join(recordingOf(name), 'print-compilation.log'));
  const names = methods.map((hot) => parseName(hot.name));
  const found = names.flatMap((parsed) =>
    parsed.kind === 'methods' ? [...finder.methods(parsed.methods)].flat() : [],
  );
  return new Set(found.map(({ member }) => member));
}

/** The paper's baseline: it follows assignments within the method, and gives up at anything else. */
function isResolvedLocally(lookups: Lookups, site: Site): boolean {
  const { graph } = lookups;
  const targets = new Set<Declaration>();
  for (const call of nodesAt(lookups, site, isVirtualSite)) {
    const reached = new Set([graph.base(call)]);
    for (const node of reached) {
      if (node < 0) continue;
      if (graph.kind(node) === NodeKind.Copy) {
        for (let at = 0; at < graph.operandCount(node); at++) reached.add(graph.operand(node, at));
      } else if (graph.kind(node) !== NodeKind.Allocation) return false;
      else for (const target of lookups.select(graph.type(node), graph.member(call)).items) targets.add(target);
    }
  }
  return targets.size <= 1;
}

/** One record for each question that the hierarchy cannot answer. Aliases are asked in hot methods only. */
export async function measure(
  name: string,
  callGraph: CallGraphKind,
): Promise<{ hotMethods: number; records: Measured[] }> {
  const service = await serviceFor(name, classesOf(name));
  const { engine } = service;
  const { world } = engine;
  engine.turn.endsAt = Infinity;
  const ask = (question: Question, algorithm: 'hierarchy' | (typeof ALGORITHMS)[number]): Answer | undefined =>
    finish(engine.ask(question, { algorithm, maxTargets: 1 }, { steps: MAX_STEPS }, 0));
  const solution = solve(world, { algorithm: 'andersen', callGraph });
  const lookups = new Lookups(world, { stalled: false, isDue: () => false });
  const hot = hotMethodsOf(name, world);
  const records: Measured[] = [];
  let feasible = 0;
  const classes = [...world.units.values()].filter((unit) => unit.name !== '');
  for (const { member } of classes.flatMap(({ definitions }) => methodsOf(definitions[0]))) {
    const isHot = hot.has(member);
    for (const question of (isHot ? [CALLS, ALIASES] : [CALLS]).flatMap((kind) => [
      ...kind.questions(world, member, () => true),
    ])) {
      if (ask(question, 'hierarchy')?.proof) continue;
      const best = answer(solution, question);
      const record: Measured = {
        isSampled: false,
        steps: {},
        kind: question.kind,
        isHot,
        isFeasible: best?.proof !== undefined,
        isLive: best?.verdict !== 'unreached',
      };
      records.push(record);
      if (!record.isFeasible) continue;
      record.steps.intra = question.kind === 'call' && isResolvedLocally(lookups, question.site) ? 0 : Infinity;
      const isSampled = feasible++ % FULL_FS_SAMPLE === 0;
      record.isSampled = isSampled;
      for (const algorithm of ALGORITHMS.filter((other) => isSampled || isHot || other !== 'full-fs')) {
        const result = ask(question, algorithm);
        record.steps[algorithm] = result?.proof ? result.steps : Infinity;
      }
    }
    engine.forget();
  }
  await service.close();
  return { hotMethods: hot.size, records };
}

/** The share, in per cent, of these feasible questions that an algorithm proves within a number of steps. */
export function share(records: readonly Measured[], algorithm: Contender, budget: number): number {
  const isComplete = records.every(({ steps }) => algorithm in steps);
  const asked = isComplete ? records : records.filter(({ isSampled }) => isSampled);
  return (100 * asked.filter(({ steps }) => (steps[algorithm] ?? Infinity) <= budget).length) / asked.length;
}
