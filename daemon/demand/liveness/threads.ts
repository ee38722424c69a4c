import { Access } from '../../classfile/access.js';
import { NodeKind } from '../../fragment/fragment.js';
import { Table } from '../../program/dependency.js';
import { exposerOf, isOnlyLaunched } from '../../program/exposed.js';
import type { NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { Declaration, Definition } from '../../program/unit.js';
import type { Clock } from '../clock.js';
import { Blocks } from './blocks.js';
import { settled, upTo, type Work } from './facts.js';

/** How a set of methods can come to run. */
export interface Reach {
  /** The statements that it began with, and every call that can lead to one of them. */
  readonly statements: ReadonlySet<NodeId>;
  readonly fromMain: boolean;
  readonly fromInitialiser: boolean;
}

/** A class with more constructors than this is not checked for fields that are set once. */
const MAX_CONSTRUCTORS = 4;

/**
 * Decides which fields nothing can write behind the queried method's back. Other threads, class initialisers, class
 * loaders and code that is not modelled all enter the bytecode at an exposed method or an initialiser. So a store that
 * none of those can reach runs only on the launcher's thread, and only under calls that are in plain sight.
 */
export class Threads {
  private readonly fields = new Map<Declaration, Reach | undefined>();
  private readonly setOnce = new Map<Declaration, boolean>();
  private ofRoot: { readonly reach: Reach | undefined } | undefined;

  /** A search for callers gives up after `limit` calls. */
  constructor(
    private readonly lookups: Lookups,
    private readonly clock: Clock,
    private readonly root: Declaration,
    private readonly limit: number,
  ) {}

  /** All that can write the field while the queried method runs, unless something can that is out of its sight. */
  *writersOf(field: Declaration): Work<Reach | undefined> {
    if (!this.fields.has(field)) this.fields.set(field, yield* this.findWriters(field));
    return this.fields.get(field);
  }

  /** Whether the queried method is where the program begins, and nothing but initialisers has run before it. */
  *startsProgram(): Work<boolean> {
    const reach = (yield* this.isMain(this.root)) ? yield* this.reachOfRoot() : undefined;
    return reach?.statements.size === 0;
  }

  /** Whether each object's field is stored to at most once. On any thread, it then holds null or that one object. */
  *isSetOnce(field: Declaration): Work<boolean> {
    if (!this.setOnce.has(field)) this.setOnce.set(field, yield* this.findSetOnce(field));
    return this.setOnce.get(field) === true;
  }

  /** Whether only bytecode writes the field. One without any store is taken to be written by something else. */
  *isWrittenInSight(field: Declaration): Work<boolean> {
    const { lookups, clock } = this;
    if ((yield* settled(clock, () => exposerOf(lookups, field))) !== undefined) return false;
    return (yield* settled(clock, () => lookups.statements(Table.Stores, field).at(0, clock))) !== undefined;
  }

  private *storesTo(field: Declaration, limit: number): Work<readonly NodeId[] | undefined> {
    if (!(yield* this.isWrittenInSight(field))) return undefined;
    return yield* upTo(this.clock, this.lookups.statements(Table.Stores, field), limit);
  }

  private *findWriters(field: Declaration): Work<Reach | undefined> {
    const isStatic = field.is(Access.Static);
    if (!isStatic && !(yield* this.reachOfRoot())) return undefined;
    const stores = yield* this.storesTo(field, this.limit);
    if (!stores) return undefined;
    // No thread gets at a static field while another runs its class's initialiser: JVMS 5.5.
    const methods = stores.map((store) => this.lookups.graph.method(store));
    const reach = yield* this.reachOf(methods, stores, isStatic ? field.definition : undefined);
    return reach?.fromMain && !(yield* this.reachOfRoot()) ? undefined : reach;
  }

  private *reachOfRoot(): Work<Reach | undefined> {
    return (this.ofRoot ??= { reach: yield* this.reachOf([this.root], [], undefined) }).reach;
  }

  /** `undefined` if an exposed method leads to one of the methods, or an initialiser other than that of `own`. */
  private *reachOf(
    from: readonly Declaration[],
    seeds: readonly NodeId[],
    own: Definition | undefined,
  ): Work<Reach | undefined> {
    const { lookups, clock } = this;
    const reach = { statements: new Set(seeds), fromMain: false, fromInitialiser: false };
    const methods = new Set(from);
    let seen = 0;
    for (const method of methods) {
      yield;
      clock.steps++;
      lookups.enter(method);
      if (lookups.symbols.selectors.startsWith(method.selector, '<clinit>.')) {
        if (method.definition !== own) return undefined;
        reach.fromInitialiser = true;
        continue;
      }
      const exposer = yield* settled(clock, () => exposerOf(lookups, method));
      if (exposer !== undefined && !(yield* this.isMain(method))) return undefined;
      reach.fromMain ||= exposer !== undefined;
      const calls = lookups.statements(Table.Callers, method);
      for (let index = 0; ; index++) {
        const call = yield* settled(clock, () => calls.at(index, clock));
        if (call === undefined) break;
        if (++seen > this.limit) return undefined;
        yield;
        clock.steps++;
        if (!(yield* settled(clock, () => lookups.mayCall(call, method)))) continue;
        reach.statements.add(call);
        methods.add(lookups.graph.method(call));
      }
    }
    return reach;
  }

  private *isMain(method: Declaration): Work<boolean> {
    return yield* settled(this.clock, () => isOnlyLaunched(this.lookups, method));
  }

  /** Of a class's constructors that do not hand over to another, one runs on each object, once: JVMS 4.10.2.4. */
  private *findSetOnce(field: Declaration): Work<boolean> {
    const { graph, symbols } = this.lookups;
    const stores = yield* this.storesTo(field, MAX_CONSTRUCTORS);
    if (!stores || new Set(stores.map((store) => graph.method(store))).size < stores.length) return false;
    return stores.every((store) => {
      const method = graph.method(store);
      const self = graph.parameter(method, 0);
      if (method.definition !== field.definition || !symbols.isConstructor(method.selector)) return false;
      if (graph.base(store) !== self || new Blocks(graph, method).repeats(store)) return false;
      const handsOver = (node: NodeId): boolean =>
        graph.kind(node) === NodeKind.CallSpecial &&
        symbols.ownerOf(graph.member(node)) === method.owner &&
        symbols.isConstructor(symbols.selectorOf(graph.member(node)));
      return stores.length === 1 || graph.nodesOf(method, handsOver).length === 0;
    });
  }
}
