import { Access } from '../../classfile/access.js';
import { ClassFlag, isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import type { Graph, NodeId } from '../../program/graph.js';
import type { Listing } from '../../program/listing.js';
import type { Lookups } from '../../program/lookups.js';
import type { Declaration } from '../../program/unit.js';
import { nodesAt, type Site } from '../question.js';
import { drain, type Search } from '../search.js';
import type { Entry, Frame, Frames } from './frames.js';

export function isCallSite(graph: Graph, node: NodeId): boolean {
  return isCall(graph.kind(node)) && !graph.has(node, NodeFlag.Synthetic);
}

/** Whether a call names a method like this one. That it may run it takes more, but no answer depends on that. */
export function names({ graph, symbols }: Lookups, call: NodeId, method: Declaration): boolean {
  const isStatic = graph.kind(call) === NodeKind.CallStatic;
  return symbols.selectorOf(graph.member(call)) === method.selector && isStatic === method.is(Access.Static);
}

/** The call's callees, if some of them can be methods of lambdas. */
export function lambdaCandidates(lookups: Lookups, call: NodeId): Listing<Declaration> | undefined {
  const { graph, symbols } = lookups;
  if (graph.kind(call) !== NodeKind.CallVirtual) return undefined;
  return lookups.ancestry(symbols.ownerOf(graph.member(call))).isInterface ? lookups.callees(call) : undefined;
}

/** The calls by which `callee` passes its arguments on to a method, if it belongs to a lambda's class. */
export function forwardings(lookups: Lookups, callee: Declaration, method: Declaration): NodeId[] {
  const { graph, symbols } = lookups;
  const { definition } = callee;
  if (!definition || !(definition.flags & ClassFlag.Lambda)) return [];
  const implementation = definition.unit.body.lambda(definition.index)?.implementation;
  if (!implementation?.endsWith(`.${symbols.partsOf(method.member).join('')}`)) return [];
  lookups.enter(callee);
  return graph.nodesOf(callee, (node) => isCall(graph.kind(node)) && names(lookups, node, method));
}

/** One way from a call into a method: straight, or by a further call in the class of a lambda. */
interface Route {
  readonly call: NodeId;
  readonly forwarding?: NodeId;
}

/** The calls through which a question's method is inlined, and the frames that they make. */
export class Inlining {
  /** For each call of the path, the routes into each method that it may lead to. */
  private readonly routes: Map<Declaration, Route[]>[] = [];

  /** `levels` holds each call, innermost first, as it is in each definition of its class. */
  private constructor(
    private readonly search: Search,
    private readonly levels: readonly (readonly NodeId[])[],
  ) {}

  /** `undefined` if one of the calls does not exist. */
  static of(search: Search, sites: readonly Site[] = []): Inlining | undefined {
    const levels = sites.map((site) => nodesAt(search.lookups, site, isCallSite));
    return levels.every((calls) => calls.length > 0) ? new Inlining(search, levels) : undefined;
  }

  /** Finds the routes to the methods that are asked about. Returns `false` if the budget ran out first. */
  *resolve(asked: readonly Declaration[]): Generator<void, boolean> {
    const { search, levels } = this;
    const { lookups } = search;
    if (levels.length === 0) return true;
    search.reset();
    levels.forEach((calls, level) => {
      const inner = level === 0 ? asked : levels[level - 1].map((call) => lookups.graph.method(call));
      const routes = (this.routes[level] = new Map(inner.map((method): [Declaration, Route[]] => [method, []])));
      const visit = (call: NodeId, callee: Declaration): void => {
        for (const [method, found] of routes)
          for (const forwarding of forwardings(lookups, callee, method)) found.push({ call, forwarding });
      };
      for (const call of calls) {
        for (const [method, found] of routes) if (names(lookups, call, method)) found.push({ call });
        const run = (): void => {
          const callees = lambdaCandidates(lookups, call);
          if (callees) search.each(callees, (callee) => visit(call, callee));
        };
        search.schedule({ run });
      }
    });
    return yield* drain(search);
  }

  /** The frame of a method that the innermost call leads to, or else of one that has a call of the path. */
  frameOf(frames: Frames, method: Declaration): Frame {
    const level = this.levelOf(method);
    if (level < 0) return this.frameAt(frames, method, 0);
    // A method that delegates has the name of the one that it calls, so both of a pair can seem to be the inlined one.
    const named = [...(this.routes[0] ?? [])].flatMap(([other, routes]) => (routes.length > 0 ? other : []));
    const rivals = named.filter(({ member }) => member !== method.member);
    if (!named.includes(method) || rivals.some((rival) => this.levelOf(rival) < 0))
      return this.frameAt(frames, method, level + 1);
    return rivals.length > 0 ? frames.open(method) : this.frameAt(frames, method, 0);
  }

  /** The innermost call of the path that the method has, or -1. */
  private levelOf(method: Declaration): number {
    const { graph } = this.search.lookups;
    return this.levels.findIndex((calls) => calls.some((call) => graph.method(call) === method));
  }

  private frameAt(frames: Frames, method: Declaration, level: number, made = new Map<number, Frame>()): Frame {
    const { graph } = this.search.lookups;
    const routes = this.routes[level]?.get(method) ?? [];
    if (routes.length === 0) return frames.open(method);
    const entries = routes.map(({ call, forwarding }): Entry => {
      // A recursive path has one call at several levels.
      const key = call * this.levels.length + level;
      const caller = made.get(key) ?? this.frameAt(frames, graph.method(call), level + 1, made);
      made.set(key, caller);
      if (forwarding === undefined) return { call, caller };
      return { call: forwarding, caller: frames.given(graph.method(forwarding), [{ call, caller }]) };
    });
    return frames.given(method, entries);
  }
}
