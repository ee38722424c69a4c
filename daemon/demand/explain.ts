import type { Assumptions, Explanation, Flow, Step } from '../../protocol/explanations.js';
import { Access } from '../classfile/access.js';
import { isCall, isFieldAccess, NodeFlag, NodeKind } from '../fragment/fragment.js';
import { rowOf, Table, tableOf } from '../program/dependency.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import type { MemberId, TypeId } from '../program/symbols.js';
import { AliasClient, CallClient, SetClient } from './clients.js';
import { describeObject, describeTarget, placeOf, present } from './describe.js';
import type { Outcome } from './ladder.js';
import type { AbstractObject, Move } from './objects.js';
import { NO_STATE, type Search, type StateId } from './search.js';

/** For a pair that shares no object, this many of each side's objects are shown. */
const FLOWS_PER_SIDE = 4;
const FLOWS_PER_SET = 16;

/** Reads the flows behind an outcome off the search that has just reached it. */
export function explain(search: Search, { client, rung, end, mustAlias }: Outcome): Omit<Explanation, 'answer'> {
  const { symbols } = search.lookups;
  const assumptions = end === 'proved' ? assumptionsOf(search.lookups) : undefined;
  if (mustAlias) return present({ flows: [], declared: [], assumptions });
  if (client instanceof AliasClient) {
    const flows = (['a', 'b'] as const).flatMap((side, at) => {
      const objects = client.objectsOf(at);
      const shown = client.isPositive
        ? objects.slice(0, FLOWS_PER_SIDE)
        : objects.filter((object) => client.shared.includes(object));
      return shown.map((object) => ({ ...flowOf(search, object), side }));
    });
    return present({ flows, declared: [], assumptions });
  }
  if (client instanceof SetClient) {
    const traced = end === 'proved' ? client.objects.filter(({ state }) => state !== NO_STATE) : [];
    const flows = traced.slice(0, FLOWS_PER_SET).map((object) => flowOf(search, object));
    return present({ flows, declared: [], assumptions });
  }
  const found = client instanceof CallClient ? [...client.targets] : [];
  // `context` reports the stores into an array before it knows of an escape, which is the weightier reason.
  if (rung === 'context') found.sort(([, a], [, b]) => Number(isElement(b)) - Number(isElement(a)));
  const flows: Flow[] = found.flatMap(([target, object]) =>
    object ? { ...flowOf(search, object), target: describeTarget(symbols, target) } : [],
  );
  if (client instanceof CallClient && client.missing?.receiver) flows.push(flowOf(search, client.missing.receiver));
  const declared = found.flatMap(([target, object]) => (object ? [] : describeTarget(symbols, target)));
  return present({ flows, declared, assumptions });
}

function isElement(object: AbstractObject | undefined): boolean {
  return object?.unknown === 'array-element';
}

function flowOf(search: Search, object: AbstractObject): Flow {
  const { lookups } = search;
  const { exposure } = object;
  const path = search.pathTo(object.state).reverse();
  const member = exposure ? lookups.symbols.printMember(exposure.member.member) : memberOf(lookups, object.node);
  const steps = [stepAt(lookups, object.unknown ? 'unknown' : 'new', object.node, member)];
  for (let at = 1; at < path.length; at++) steps.push(...stepsInto(search, path[at], path[at - 1]));
  steps.push(...stepsOf(lookups, object.onward));
  const exposedBy = typeof exposure?.by === 'object' ? exposure.by.label : exposure?.by;
  const escape = object.unknown === 'array-element' ? escapeBehind(search, object.state) : undefined;
  return present({ object: describeObject(lookups, object), exposedBy, escape, steps });
}

function stepsOf(lookups: Lookups, last: Move | undefined): Step[] {
  const { graph, symbols } = lookups;
  const steps: Step[] = [];
  for (let move = last; move; move = move.previous) {
    const { kind, node, callee } = move;
    const named = callee ? symbols.printMember(callee.member) : memberOf(lookups, node);
    steps.push(stepAt(lookups, kind, node, kind === 'cast' ? symbols.printType(graph.type(node)) : named));
  }
  return steps.reverse();
}

/** The last premise of a state is the escape that it rests on, which may rest on that of a container. */
function escapeBehind(search: Search, state: StateId): Flow['escape'] {
  let last = state;
  for (let next; (next = search.premisesOf(last).at(-1)) !== undefined;) last = next;
  return last === state ? undefined : present(placeOf(search.lookups, search.node(last)));
}

/** The moves that take an object from the node of `source` to that of `state`. */
function stepsInto(search: Search, state: StateId, source: StateId): Step[] {
  const { lookups } = search;
  const { graph, symbols } = lookups;
  const [node, via] = [search.node(state), search.via(source)];
  const kind = graph.kind(node);
  const methodOf = (other: NodeId): string => symbols.printMember(graph.method(other).member);
  if (via === NO_NODE) {
    const isCast =
      kind === NodeKind.Copy &&
      graph.operandCount(node) === 1 &&
      !graph.has(node, NodeFlag.Synthetic) &&
      node !== search.node(source);
    return isCast ? [stepAt(lookups, 'cast', node, symbols.printType(graph.type(node)))] : [];
  }
  if (kind === NodeKind.Parameter) {
    const isReceiver = graph.position(node) === 0 && !graph.method(node).is(Access.Static);
    return [stepAt(lookups, isReceiver ? 'receiver' : 'argument', via, methodOf(node))];
  }
  if (kind === NodeKind.Catch)
    return [
      isCall(graph.kind(via))
        ? stepAt(lookups, 'catch', via, methodOf(search.node(source)))
        : stepAt(lookups, 'throw', via),
    ];
  if (isCall(kind)) return [stepAt(lookups, 'return', node, methodOf(search.node(source)))];
  const member = memberOf(lookups, node);
  return [stepAt(lookups, 'store', via, member), stepAt(lookups, 'load', node, member)];
}

/** The field that an access resolves to, or the method that a call names. */
function memberOf(lookups: Lookups, node: NodeId): string | undefined {
  const { graph, symbols } = lookups;
  const kind = graph.kind(node);
  if (isCall(kind)) return symbols.printMember(graph.member(node));
  if (!isFieldAccess(kind)) return undefined;
  const [field] = lookups.resolve(graph.member(node)).items;
  return symbols.printMember(field && !field.isMissing ? field.member : graph.member(node));
}

function stepAt(lookups: Lookups, kind: Step['kind'], node: NodeId, member?: string): Step {
  return present({ kind, ...placeOf(lookups, node), member });
}

function assumptionsOf(lookups: Lookups): Assumptions {
  const { symbols } = lookups;
  const record = lookups.record();
  const rows = <Id extends number>(table: Table): Id[] => record.filter((row) => tableOf(row) === table).map(rowOf<Id>);
  const members = (table: Table): string[] =>
    rows<MemberId>(table)
      .map((member) => symbols.printMember(member))
      .sort();
  const names = (types: TypeId[]): string[] => types.map((type) => symbols.printType(type)).sort();
  const classes = rows<TypeId>(Table.Class).filter((type) => !/^[[;]/.test(symbols.types.text(type)));
  return {
    subtypesOf: names([...new Set([...rows<TypeId>(Table.Subtypes), ...rows<TypeId>(Table.Cones)])]),
    callersOf: members(Table.Callers),
    storesTo: members(Table.Stores),
    loadsOf: members(Table.Loads),
    absent: names(classes.filter((type) => !lookups.isLoaded(type))),
    read: names(classes.filter((type) => lookups.isLoaded(type))),
  };
}
