import { Access } from '../classfile/access.js';
import { isCall, NodeKind } from '../fragment/fragment.js';
import { Index, indexKey } from '../fragment/index-keys.js';
import { type Dependency, dependencyOn, rowOf, Table } from './dependency.js';
import type { Dispatch } from './dispatch.js';
import type { Graph, NodeId } from './graph.js';
import type { Hierarchy } from './hierarchy.js';
import type { KeyIndex } from './key-index.js';
import { Listing, type Source } from './listing.js';
import type { MemberId, Symbols, TypeId } from './symbols.js';
import type { Declaration } from './unit.js';

export type StatementTable = Table.Callers | Table.Stores | Table.Loads;

const INDEXES = { [Table.Callers]: Index.Calls, [Table.Stores]: Index.Stores, [Table.Loads]: Index.Loads } as const;

export function tableOfStatement(kind: NodeKind): StatementTable | undefined {
  if (isCall(kind)) return Table.Callers;
  if (kind === NodeKind.PutField || kind === NodeKind.PutStatic) return Table.Stores;
  return kind === NodeKind.GetField || kind === NodeKind.GetStatic ? Table.Loads : undefined;
}

/** From a method to its calls and from a field to its stores and loads. These are the call and match edges. */
export class Statements {
  /** For each index key, the lists that have looked under it, whether or not they found anything. */
  private readonly probes = new Map<number, Dependency[]>();

  constructor(
    private readonly symbols: Symbols,
    private readonly hierarchy: Hierarchy,
    private readonly dispatch: Dispatch,
    private readonly index: KeyIndex,
    private readonly graph: Graph,
  ) {}

  of(table: StatementTable, target: Declaration): Listing<NodeId> {
    const dependency = dependencyOn(table, target.member);
    const { statements } = this.hierarchy.cone(target.owner);
    let listing = statements.get(dependency);
    if (!listing) statements.set(dependency, (listing = Listing.from(this.find(table, target, dependency))));
    return listing;
  }

  /** Drops the lists that a unit with these keys would alter by coming or going, and reports each. */
  touch(keys: Int32Array, report: (dependency: Dependency) => void): void {
    if (this.probes.size === 0) return;
    for (const key of keys) {
      for (const dependency of this.probes.get(key) ?? []) {
        this.hierarchy.cone(this.symbols.ownerOf(rowOf(dependency))).statements.delete(dependency);
        report(dependency);
      }
    }
  }

  /** A reference can name a subtype that inherits the member, and a virtual call any supertype of such a type. */
  private *find(table: StatementTable, target: Declaration, dependency: Dependency): Source<NodeId> {
    if (this.dispatch.isConstructor(target.selector))
      return yield* this.naming(target.owner, table, target, dependency);
    const seen = new Set<TypeId>();
    for (const subtype of this.hierarchy.cone(target.owner).types.walk()) {
      const owners =
        subtype === undefined ? [] : table === Table.Callers ? this.hierarchy.ancestry(subtype).types : [subtype];
      for (const owner of owners) {
        if (seen.size < seen.add(owner).size) yield* this.naming(owner, table, target, dependency);
      }
      yield undefined;
    }
  }

  /** The statements that name `owner` and reach `target`. */
  private *naming(
    owner: TypeId,
    table: StatementTable,
    target: Declaration,
    dependency: Dependency,
  ): Generator<NodeId | undefined, void> {
    const { symbols, graph, dispatch } = this;
    const key = indexKey(INDEXES[table], symbols.types.hash(owner), symbols.selectors.hash(target.selector));
    const probes = this.probes.get(key) ?? [];
    if (!probes.includes(dependency)) this.probes.set(key, [...probes, dependency]);
    const units = this.index.unitsWith(key);
    if (units.length === 0) return;

    const reference = symbols.member(owner, target.selector);
    const isTarget = ({ member }: Declaration): boolean => member === target.member;
    const resolves = dispatch.resolve(owner, target.selector).items.some(isTarget);
    const dispatches = table === Table.Callers && (yield* this.canSelect(reference, target));
    if (!resolves && !dispatches && table !== Table.Callers) return;
    const matches = (node: NodeId): boolean => {
      const kind = graph.kind(node);
      if (tableOfStatement(kind) !== table || !this.names(graph.member(node), reference)) return false;
      if (kind === NodeKind.CallVirtual) return dispatches;
      const caller = graph.method(node).definition;
      return kind === NodeKind.CallSpecial && caller
        ? dispatch.special(caller, reference).items.some(isTarget)
        : resolves;
    };
    // Failing the others, only an `invokespecial` in a subclass can still reach it.
    const onlySubclasses = !resolves && !dispatches;
    for (const unit of units) {
      if (!onlySubclasses || unit.definitions.some(({ type }) => this.hierarchy.isSubtype(type, target.owner))) {
        for (const ordinal of unit.body.ordinalsUnder(key)) {
          const method = unit.declaration(ordinal);
          if (method.isMethod) yield* graph.nodesOf(method, matches);
          yield undefined;
        }
      }
      yield undefined;
    }
  }

  /** Calls on arrays are filed under `Object`. */
  private names(member: MemberId, reference: MemberId): boolean {
    const { symbols, hierarchy } = this;
    if (member === reference) return true;
    if (symbols.ownerOf(reference) !== hierarchy.object) return false;
    return (
      symbols.selectorOf(member) === symbols.selectorOf(reference) &&
      hierarchy.ancestry(symbols.ownerOf(member)).isArray
    );
  }

  /** Whether a virtual call through `reference` runs `target` on some receiver. */
  private *canSelect(reference: MemberId, target: Declaration): Generator<undefined, boolean> {
    const { hierarchy, dispatch } = this;
    const owner = this.symbols.ownerOf(reference);
    const resolved = dispatch.resolve(owner, target.selector).items;
    if (resolved.some((method) => method.isSealed && method.member === target.member)) return true;
    if (resolved.every((method) => method.isSealed || method.is(Access.Static))) return false;
    for (const type of hierarchy.cone(hierarchy.isSubtype(owner, target.owner) ? owner : target.owner).types.walk()) {
      const selected =
        type !== undefined && hierarchy.isSubtype(type, owner) ? dispatch.findSelected(type, reference) : [];
      if (selected.some(({ member }) => member === target.member)) return true;
      yield undefined;
    }
    return false;
  }
}
