import { NodeKind } from '../fragment/fragment.js';
import { setterStore } from '../program/accessors.js';
import { Table } from '../program/dependency.js';
import { exposerOf } from '../program/exposed.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import type { TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { Search } from './search.js';

/** A load or store of an instance field: as it stands, or inlined with its accessor into a call. */
export interface FieldAccess {
  readonly statement: NodeId;
  /** `NO_NODE` unless it is inlined. */
  readonly call: NodeId;
}

export function baseOf({ graph }: Lookups, { statement, call }: FieldAccess): NodeId {
  return graph.base(call === NO_NODE ? statement : call);
}

/** The class that the base's objects must have. */
export function baseFilterOf({ graph, symbols }: Lookups, { statement, call }: FieldAccess): TypeId {
  return call === NO_NODE ? symbols.ownerOf(graph.member(statement)) : graph.method(statement).owner;
}

export function isAccessTo(lookups: Lookups, statement: NodeId, kind: NodeKind, field: Declaration): boolean {
  const { graph } = lookups;
  return (
    graph.kind(statement) === kind &&
    lookups.resolve(graph.member(statement)).items.some(({ member }) => member === field.member)
  );
}

/** Whether a store counts where it stands. A setter's does only for the callers that cannot be seen. */
export function standsAlone(lookups: Lookups, store: NodeId): boolean {
  const method = lookups.graph.method(store);
  return setterStore(lookups.graph, method) !== store || exposerOf(lookups, method) !== undefined;
}

/** Visits a copy of an accessor's statement for each call of the accessor. */
export function eachInlined(search: Search, statement: NodeId, visit: (access: FieldAccess) => void): void {
  const { lookups } = search;
  const accessor = lookups.graph.method(statement);
  search.each(lookups.statements(Table.Callers, accessor), (call) => {
    if (lookups.mayCall(call, accessor) && !search.clock.stalled) visit({ statement, call });
  });
}
