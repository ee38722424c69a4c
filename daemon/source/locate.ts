import { badInput, DevirtError } from '../../protocol/errors.js';
import { type ExpressionName, parseExpressionName } from '../../protocol/source.js';
import { isFieldSite, isVirtualSite } from '../demand/question.js';
import { NONE } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { type FileMap, leftOut } from './file-map.js';
import { isReference, type SourceExpression } from './outline.js';
import { expressionsAt, nameOf, nearest, textOf } from './positions.js';
import { ptrOf } from './ptr-of.js';
import { attempt, Refusal } from './refusal.js';
import type { Sources } from './sources.js';

/** What a request wants of a name: a value, or the site of a virtual call, of any call, of a field access, or of either. */
export type Role = 'variable' | 'virtual call' | 'call' | 'field access' | 'point';

export interface Wanted {
  readonly name: string;
  readonly role: Role;
  /** It gets no sites then, instead of failing. */
  readonly mayMatchNothing?: boolean;
}

/** An `Expression` whose methods are given by name, since each thread has ids of its own. */
export interface LocatedExpression {
  readonly expression: string;
  /** If it is just a local of one method, the name that `METHOD#name` has for it. */
  readonly local?: string;
  readonly parts: readonly {
    readonly owner: string;
    readonly selector: string;
    readonly unit: number;
    readonly nodes: readonly number[];
  }[];
}

export interface Located {
  readonly meaning: LocatedExpression | { readonly sites: readonly string[] };
  /** The classes for which this holds: their slots, and their rows in the store. */
  readonly units: readonly (readonly [slot: string, id: number])[];
}

/** One result for each name. */
export function locate(sources: Sources, wanted: readonly Wanted[]): Located[] {
  const unlessUnmatched = <T>({ mayMatchNothing }: Wanted, work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      if (mayMatchNothing && error instanceof DevirtError && error.code === 'no-match') return undefined;
      throw error;
    }
  };
  const names = wanted.map(({ name }) => parseExpressionName(name) as ExpressionName);
  const files = wanted.map((one, at) => unlessUnmatched(one, () => sources.named(names[at].file)));
  const maps = sources.mapsOf(files.filter((file) => file !== undefined));
  return wanted.map((one, at) => {
    const map = files[at] && maps.shift();
    if (map instanceof Refusal) throw map;
    const { name: typed, role } = one;
    const meaning =
      map &&
      unlessUnmatched(one, () =>
        role === 'variable' ? variableAt(map, typed, names[at]) : sitesAt(map, typed, names[at], role),
      );
    return {
      meaning: meaning ?? { sites: [] },
      units: map?.units.map(({ slot, summary }) => [slot, summary.id]) ?? [],
    };
  });
}

export function referenceAt(map: FileMap, typed: string, name: ExpressionName): SourceExpression {
  const found = expressionsAt(map, typed, name);
  const expression = found.find(isReference);
  if (expression) return expression;
  const hint = nearest(map, name.first, isReference);
  throw badInput(`${typed} is ${textOf(map, found[0])}, which yields no reference.${hint}`);
}

function variableAt(map: FileMap, typed: string, name: ExpressionName): LocatedExpression {
  const { symbols } = map.world;
  const expression = referenceAt(map, typed, name);
  const parts = [...naming(map, typed, expression, () => ptrOf(map, expression))].map(([method, nodes]) => ({
    owner: symbols.types.text(method.owner),
    selector: symbols.selectors.text(method.selector),
    unit: method.definition?.unit.summary.id ?? NONE,
    nodes: [...nodes].map((node) => (node === NO_NODE ? NONE : node - method.firstNode)),
  }));
  const [term, ...others] = expression.terms;
  const { name: local, region } = (term.kind === 'local' && map.outline.locals[term.id]) || {};
  const isLocal = others.length === 0 && parts.length === 1 && region === expression.region;
  const isRecorded = isLocal && map.placementsOf(expression.region)[0].records(local ?? '');
  return { expression: nameOf(map, expression), local: isRecorded ? local : undefined, parts };
}

/** The call or access itself, or else the one that goes to the expression, as `item.price()` does to `item`. */
function sitesAt(map: FileMap, typed: string, name: ExpressionName, role: Role): { sites: string[] } {
  const { graph, symbols } = map.world;
  const { expressions, events } = map.outline;
  const isOfRole = ({ event = NONE }: SourceExpression): boolean =>
    event !== NONE &&
    (role === 'field access' ? /^(?:get|put) / : role === 'point' ? /^(?:call|get|put) / : /^call /).test(
      events[event].key,
    );
  const pointed = expressionsAt(map, typed, name);
  const user = (inner: SourceExpression): SourceExpression[] =>
    expressions.filter(({ receiver = NONE }) => expressions[receiver] === inner);
  const expression = pointed.flatMap((one) => [one, ...user(one)]).find(isOfRole);
  const noun = role === 'field access' ? role : role === 'point' ? 'call or access' : 'call';
  if (!expression) {
    const hint = nearest(map, name.first, isOfRole);
    throw new DevirtError(
      'no-match',
      `${typed} is ${textOf(map, pointed[0])}, which is no ${noun} and receives none.${hint}`,
    );
  }
  const nodes = naming(map, typed, expression, () => {
    const all = map.nodesOf(expression.event ?? NONE, expression.region);
    if (all.length === 0) throw leftOut();
    return all;
  });
  const accepts = (node: NodeId): boolean =>
    role === 'call' || role === 'point' || (role === 'field access' ? isFieldSite : isVirtualSite)(graph, node);
  const sites = nodes
    .filter(accepts)
    .map((node) => `${symbols.printMember(graph.method(node).member)}@${graph.offset(node)}`);
  if (sites.length > 0) return { sites };
  const reason =
    role === 'field access'
      ? 'an accessor, which is a method of its own'
      : 'a static or special call, whose target is fixed';
  throw new DevirtError('no-match', `${typed} is ${textOf(map, expression)}, which was compiled to ${reason}.`);
}

/** Puts the expression before the reason why it cannot be mapped. */
function naming<T>(map: FileMap, typed: string, expression: SourceExpression, work: () => T): T {
  const result = attempt(work);
  if (result instanceof Refusal) throw badInput(`${typed} is ${textOf(map, expression)}, but ${result.message}`);
  return result;
}
