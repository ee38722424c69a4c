import type { AliasAnswer, Answer, CallAnswer, ObjectAnswer, PointsToAnswer } from '../../protocol/answers.js';
import {
  compareObjects,
  compareTargets,
  describeTarget,
  placeOf,
  present,
  printVariable,
  sourceOf,
  sourceOfVariable,
} from '../demand/describe.js';
import { isVirtualSite, nodesAt, operandsOf, type Question, type Site, type Variable } from '../demand/question.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { listed } from './program.js';
import type { SetId } from './sets.js';
import type { Solution } from './solution.js';

/** The work was done before the question came. */
const NO_COST = { steps: 0, micros: 0 };

/** Returns `undefined` if what the question names does not exist. */
export function answer(solution: Solution, question: Question, maxTargets = 1): Answer | undefined {
  if (question.kind === 'call') return answerCall(solution, question.site, maxTargets);
  return question.kind === 'alias'
    ? answerAlias(solution, question)
    : answerPointsTo(solution, question.variable, question.at);
}

function answerCall(solution: Solution, site: Site, maxTargets: number): CallAnswer | undefined {
  const { lookups, graph } = solution.program;
  const { symbols } = lookups;
  const calls = nodesAt(lookups, site, isVirtualSite);
  if (calls.length === 0) return undefined;
  const members = calls.map((call) => graph.member(call));
  const isMissing = (method: Declaration): boolean => method.isMissing;
  const isPolymorphic = (methods: readonly Declaration[]): boolean =>
    methods.filter((method) => !method.isMissing).length > maxTargets || methods.some((method) => method.isGenerated);
  const reply = (verdict: CallAnswer['verdict'], more: Partial<CallAnswer>): CallAnswer => {
    const [callee, source] = [symbols.printMember(members[0]), sourceOf(graph.method(calls[0]), site.offset)];
    return present({ site: printVariable(symbols, site), verdict, ...more, ...NO_COST, callee, source });
  };
  const prove = (methods: readonly Declaration[], proof: CallAnswer['proof']): CallAnswer | undefined => {
    if (isPolymorphic(methods) || methods.some(isMissing)) return undefined;
    const targets = methods.map((method) => describeTarget(symbols, method));
    targets.sort(compareTargets);
    return reply(targets.length > 1 ? 'polymorphic' : targets[0] ? 'monomorphic' : 'unreached', { targets, proof });
  };
  const giveUp = (methods: readonly Declaration[]): CallAnswer => {
    const missing = new Set(methods.filter(isMissing).map(({ owner }) => symbols.printType(owner)));
    return reply('unknown', { reason: 'missing-class', missing: [...missing].sort() });
  };

  const resolved = members.flatMap((member) => lookups.resolve(member).items);
  if (resolved.some(isMissing)) return giveUp(resolved);
  const targets = [...new Set(calls.flatMap((call) => solution.targetsOf(call)))];
  const proved = prove(targets, solution.options.algorithm);
  if (proved) return proved;
  // An object of an open class gets to calls that the hierarchy keeps it from, and the ladder asks the hierarchy first.
  const declared = members.flatMap((member) => listed(lookups.targets(member, NO_TYPE)));
  return (
    prove([...new Set(declared)], 'hierarchy') ?? (isPolymorphic(targets) ? reply('polymorphic', {}) : giveUp(targets))
  );
}

function answerAlias(solution: Solution, { a, b, field }: Question & { kind: 'alias' }): AliasAnswer | undefined {
  const { lookups, graph } = solution.program;
  const sides = [operandsOf(lookups, a), operandsOf(lookups, b)];
  if (sides.some((operands) => operands.length === 0)) return undefined;
  const [typesA, typesB] = sides.map((side) =>
    side.map(({ node }) => graph.type(node)).filter((type) => type !== NO_TYPE),
  );
  const isShared = solution.mayShare(solution.objectsOf(sides[0]), solution.objectsOf(sides[1]));
  const isCompatible = typesA.some((x) => typesB.some((y) => lookups.compatible(x, y)));
  const proof = !isShared ? solution.options.algorithm : isCompatible ? undefined : 'hierarchy';
  return present({
    a: printVariable(lookups.symbols, a),
    b: printVariable(lookups.symbols, b),
    field,
    verdict: proof ? 'no-alias' : 'may-alias',
    proof,
    ...NO_COST,
    sourceA: sourceOfVariable(lookups, a),
    sourceB: sourceOfVariable(lookups, b),
  });
}

function answerPointsTo(solution: Solution, variable: Variable, offset?: number): PointsToAnswer | undefined {
  const { lookups, graph } = solution.program;
  const { symbols } = lookups;
  const operands = operandsOf(lookups, variable);
  if (operands.length === 0) return undefined;
  const set = solution.objectsOf(operands);
  const { allocations, unknowns } = solution.spellOut(set);
  const objects = allocations.map((node): ObjectAnswer => {
    const { site, source } = placeOf(lookups, node);
    return present({ type: symbols.printType(graph.type(node)), allocation: site, source });
  });
  for (const type of widest(solution, set, unknowns))
    objects.push({ type: symbols.printType(type), unknown: 'untraced' });
  objects.sort(compareObjects);
  const proof = solution.options.algorithm;
  const at = offset === undefined ? {} : { at: printVariable(symbols, { method: variable.method, offset }) };
  return { variable: printVariable(symbols, variable), ...at, verdict: 'complete', objects, proof, ...NO_COST };
}

/** A few types whose subtypes are these classes, so that an unknown `Object` is not listed class by class. */
function widest({ constraints, program }: Solution, objects: SetId, classes: readonly TypeId[]): TypeId[] {
  const { sets, heap } = constraints;
  const { lookups } = program;
  const widen = (best: TypeId, other: TypeId): TypeId => {
    const [narrow, wide] = [heap.unknownOf(best), heap.unknownOf(other)];
    return narrow !== wide && sets.includes(wide, narrow) && sets.includes(objects, wide) ? other : best;
  };
  const types = [...new Set(classes.map((type) => lookups.ancestry(type).types.reduce(widen, type)))];
  const includes = (wide: TypeId, narrow: TypeId): boolean =>
    lookups.isSubtype(narrow, wide) && !lookups.isSubtype(wide, narrow);
  return types.filter((type) => !types.some((other) => includes(other, type)));
}
