import { Table } from '../program/dependency.js';
import { exposerOf, isVisibleOutside } from '../program/exposed.js';
import { Access } from '../classfile/access.js';
import { NodeKind } from '../fragment/fragment.js';
import type { Graph, NodeId } from '../program/graph.js';
import type { Listing, Pacer } from '../program/listing.js';
import { Lookups } from '../program/lookups.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration, Unit } from '../program/unit.js';
import type { World } from '../program/world.js';

const UNHURRIED: Pacer = { stalled: false, isDue: () => false };

/** How a field is tied to code that is not modelled. */
export interface Openness {
  /** Its loads yield unknown objects: it is missing, exposed or never written. */
  readonly yieldsUnknown: boolean;
  /** What is stored into it escapes. */
  readonly leaks: boolean;
}

export function listed<T>(listing: Listing<T>): readonly T[] {
  listing.at(Infinity, UNHURRIED);
  return listing.items;
}

/** A world that is read as a whole, without a budget. The world must not change while this is in use. */
export class Program {
  readonly lookups: Lookups;
  readonly graph: Graph;
  private readonly fields = new Map<Declaration, Openness>();
  private readonly exposed = new Map<Declaration, boolean>();
  private allMethods: Declaration[] | undefined;

  constructor(
    readonly world: World,
    private readonly pulse: () => void = () => undefined,
  ) {
    this.lookups = new Lookups(world, UNHURRIED);
    this.graph = world.graph;
  }

  /** Every method of every loaded class. An analysis from a main class does without them. */
  get methods(): readonly Declaration[] {
    return (this.allMethods ??= this.mapMethods((unit, ordinal) => unit.declaration(ordinal)));
  }

  get methodCount(): number {
    return (this.allMethods ?? this.mapMethods(() => 0)).length;
  }

  *nodes(): Generator<NodeId> {
    for (const method of this.methods) {
      for (let node = this.graph.firstNode(method); node < method.endNode; node++) yield node;
      this.pulse();
    }
  }

  /** The class that a call or a field access names. */
  namedClass(node: NodeId): TypeId {
    return this.lookups.symbols.ownerOf(this.graph.member(node));
  }

  fieldsOf(access: NodeId): readonly Declaration[] {
    return this.lookups.resolve(this.graph.member(access)).items;
  }

  opennessOf(field: Declaration): Openness {
    let openness = this.fields.get(field);
    if (!openness) {
      const { lookups } = this;
      const isUnwritten = (): boolean => lookups.statements(Table.Stores, field).at(0, UNHURRIED) === undefined;
      openness = {
        yieldsUnknown: field.isMissing || this.isExposed(field) || isUnwritten(),
        leaks: field.isMissing || isVisibleOutside(lookups, field),
      };
      this.fields.set(field, openness);
    }
    return openness;
  }

  isExposed(member: Declaration): boolean {
    let isExposed = this.exposed.get(member);
    if (isExposed === undefined) this.exposed.set(member, (isExposed = exposerOf(this.lookups, member) !== undefined));
    return isExposed;
  }

  /** The callees in the hierarchy's call graph. A call that is static where its callee is not only throws. */
  calleesOf(call: NodeId): readonly Declaration[] {
    const callees = listed(this.lookups.callees(call));
    const kind = this.graph.kind(call);
    if (kind === NodeKind.CallVirtual) return callees;
    return callees.filter((callee) => callee.isMissing || callee.is(Access.Static) === (kind === NodeKind.CallStatic));
  }

  /** Whether a missing class may give the type supertypes that nobody knows of. */
  isOpen(type: TypeId): boolean {
    const { missing, element } = this.lookups.ancestry(type);
    return missing.length > 0 || (element !== NO_TYPE && this.isOpen(element));
  }

  /** The operands of a `Copy` that it casts to an open type. */
  openlyCast(copy: NodeId): NodeId[] {
    const { graph, lookups } = this;
    const type = graph.type(copy);
    if (type === NO_TYPE || !this.isOpen(type)) return [];
    const isCast = (from: NodeId): boolean =>
      graph.type(from) !== NO_TYPE && !lookups.isSubtype(graph.type(from), type);
    return this.operandsOf(copy).filter(isCast);
  }

  operandsOf(node: NodeId): NodeId[] {
    const operands: NodeId[] = [];
    for (let at = 0; at < this.graph.operandCount(node); at++) operands.push(this.graph.operand(node, at));
    return operands;
  }

  /** Those of a method's `Catch` nodes that have the node in their range. */
  handlersOf(node: NodeId, catches: readonly NodeId[]): NodeId[] {
    const { graph } = this;
    const offset = graph.offset(node);
    return catches.filter((handler) => graph.offset(handler) <= offset && offset < graph.rangeEnd(handler));
  }

  catchesIn(method: Declaration): NodeId[] {
    return this.graph.nodesOf(method, (node) => this.graph.kind(node) === NodeKind.Catch);
  }

  private mapMethods<T>(map: (unit: Unit, ordinal: number) => T): T[] {
    const mapped: T[] = [];
    for (const unit of this.world.units.values()) {
      if (unit.definitions.length === 0) continue;
      const { body } = unit;
      for (let ordinal = 0; ordinal < body.declarationCount; ordinal++) {
        if (body.declaration(ordinal).isMethod) mapped.push(map(unit, ordinal));
      }
      this.pulse();
    }
    return mapped;
  }
}
