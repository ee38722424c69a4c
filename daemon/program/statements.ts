import { Access } from '../classfile/access.js';
import { isCall, NodeKind } from '../fragment/fragment.js';
import { Index, indexKey } from '../fragment/index-keys.js';
import { type Dependency, dependencyOn, rowOf, Table } from './dependency.js';
import type { Dispatch } from './dispatch.js';
import { type Graph, NO_NODE, type NodeId } from './graph.js';
import type { Hierarchy } from './hierarchy.js';
import { Listing, type Source } from './listing.js';
import { Probes } from './probes.js';
import type { MemberId, Symbols, TypeId } from './symbols.js';
import type { Declaration } from './unit.js';
import type { Units } from './units.js';

export type StatementTable = Table.Callers | Table.Stores | Table.Loads;

const INDEXES = { [Table.Callers]: Index.Calls, [Table.Stores]: Index.Stores, [Table.Loads]: Index.Loads } as const;

const NODES_PER_PAUSE = 128;

function tableOfStatement(kind: NodeKind): StatementTable | undefined {
  if (isCall(kind)) return Table.Callers;
  if (kind === NodeKind.PutField || kind === NodeKind.PutStatic) return Table.Stores;
  return kind === NodeKind.GetField || kind === NodeKind.GetStatic ? Table.Loads : undefined;
}

/** From a method to its calls and from a field to its stores and loads. These are the call and match edges. */
export class Statements {
  readonly probes = new Probes();

  constructor(
    private readonly symbols: Symbols,
    private readonly hierarchy: Hierarchy,
    private readonly dispatch: Dispatch,
    private readonly units: Units,
    private readonly graph: Graph,
  ) {}

  of(table: StatementTable, target: Declaration): Listing<NodeId> {
    const dependency = dependencyOn(table, target.member);
    const statements = (this.hierarchy.cone(target.owner).statements ??= new Map<number, Listing<NodeId>>());
    let listing = statements.get(dependency);
    if (!listing) statements.set(dependency, (listing = Listing.from(this.find(table, target, dependency))));
    return listing;
  }

  /** Drops the lists that a unit with these keys would alter by coming or going, and reports each. */
  touch(keys: Int32Array, report: (dependency: Dependency) => void): void {
    const drop = (dependency: Dependency): void => {
      this.hierarchy.knownCone(this.symbols.ownerOf(rowOf(dependency)))?.statements?.delete(dependency);
      report(dependency);
    };
    for (let at = 0; at < keys.length; at++) this.probes.each(keys[at], drop);
  }

  /** A reference can name a subtype that inherits the member, and a virtual call any supertype of such a type. */
  private *find(table: StatementTable, target: Declaration, dependency: Dependency): Source<NodeId> {
    if (this.symbols.isConstructor(target.selector)) {
      if (this.isNamed(target.owner, table, target, dependency)) yield* this.naming(target.owner, table, target);
      return;
    }
    const { types } = this.hierarchy.cone(target.owner);
    const seen = new Set<TypeId>();
    for (const subtype of types.walk()) {
      yield undefined;
      if (subtype === undefined) continue;
      for (const owner of table === Table.Callers ? this.hierarchy.ancestry(subtype).types : [subtype]) {
        if (seen.size === seen.add(owner).size || !this.isNamed(owner, table, target, dependency)) continue;
        this.witness(target, subtype);
        yield* this.naming(owner, table, target);
      }
    }
    if (target.owner === this.hierarchy.object) this.hierarchy.absences.noOtherStatement(target.owner);
  }

  /** Only the lists for the members of `Object` rest on witnesses. */
  private witness({ owner }: Declaration, subtype: TypeId): void {
    if (owner === this.hierarchy.object) this.hierarchy.absences.witness(owner, subtype);
  }

  /** Whether any unit may have a statement that names the member through `owner`. One that comes later touches the list. */
  private isNamed(owner: TypeId, table: StatementTable, target: Declaration, list: Dependency): boolean {
    const key = this.keyOf(owner, table, target);
    this.probes.add(key, list);
    return this.units.next(key) !== undefined;
  }

  private keyOf(owner: TypeId, table: StatementTable, { selector }: Declaration): number {
    return indexKey(INDEXES[table], this.symbols.types.hash(owner), this.symbols.selectors.hash(selector));
  }

  /** The statements that name `owner` and reach `target`. */
  private *naming(owner: TypeId, table: StatementTable, target: Declaration): Generator<NodeId | undefined, void> {
    const { symbols, graph, dispatch, units } = this;
    const key = this.keyOf(owner, table, target);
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
      if (kind !== NodeKind.CallSpecial || !caller) return resolves;
      this.witness(target, caller.type);
      return dispatch.special(caller, reference).items.some(isTarget);
    };
    // Failing the others, only an `invokespecial` in a subclass can still reach it.
    const onlySubclasses = !resolves && !dispatches;
    for (let unit = units.next(key); unit; unit = units.next(key, unit)) {
      if (!onlySubclasses || unit.definitions.some(({ type }) => this.hierarchy.isSubtype(type, target.owner))) {
        for (const ordinal of unit.body.ordinalsUnder(key)) {
          const method = unit.declaration(ordinal);
          while (method.isMethod && !graph.hasRead(method)) yield undefined;
          const first = method.isMethod ? graph.firstNode(method) : NO_NODE;
          for (let node = first; node < method.endNode; node++) {
            if (matches(node)) yield node;
            else if ((node - first) % NODES_PER_PAUSE === NODES_PER_PAUSE - 1) yield undefined;
          }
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
      if (type !== undefined && selected.some(({ member }) => member === target.member)) {
        this.witness(target, type);
        return true;
      }
      yield undefined;
    }
    return false;
  }
}
