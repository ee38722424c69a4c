import { AfterParameters, isCall, type NodeFlag, NodeKind, NONE, type Origin } from '../fragment/fragment.js';
import { IntVector } from './ints.js';
import { type MemberId, NO_TYPE, type TypeId } from './symbols.js';
import type { Declaration } from './unit.js';

export type NodeId = number & { readonly brand: 'node' };

export const NO_NODE = NONE as NodeId;

/** A node's use of a value, as its operand at `position`. */
export interface Use {
  readonly user: NodeId;
  readonly position: number;
}

const NO_USES: readonly Use[] = [];
const FLAGS_SHIFT = 8;

function hasMember(kind: NodeKind): boolean {
  return (kind >= NodeKind.GetField && kind <= NodeKind.PutStatic) || isCall(kind);
}

/**
 * The fragments that searches have read so far, side by side. It has no edge between two methods, so nothing in it
 * goes stale when other classes come and go.
 */
export class Graph {
  private readonly kinds = new IntVector();
  private readonly types = new IntVector<TypeId>();
  private readonly offsets = new IntVector();
  private readonly details = new IntVector();
  private readonly owners = new IntVector();
  private readonly operandEnds = new IntVector();
  private readonly operands = new IntVector<NodeId>();
  private readonly methods: Declaration[] = [];
  private readonly uses = new Map<Declaration, Use[][]>();

  get size(): number {
    return this.kinds.length;
  }

  /** The first node of a method's fragment, which is read if need be. */
  firstNode(method: Declaration): NodeId {
    if (method.firstNode === NONE) this.read(method);
    return method.firstNode as NodeId;
  }

  parameter(method: Declaration, position: number): NodeId {
    const first = this.firstNode(method);
    return (position < method.parameterCount ? first + position : NONE) as NodeId;
  }

  afterParameters(method: Declaration, which: AfterParameters): NodeId {
    return (this.firstNode(method) + method.parameterCount + which) as NodeId;
  }

  /** The first node of the method's body that lies at `offset` or later. */
  nodeFrom(method: Declaration, offset: number): NodeId {
    let low: number = this.afterParameters(method, AfterParameters.Body);
    for (let high = method.endNode; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.offsets.at(middle) < offset) low = middle + 1;
      else high = middle;
    }
    return low as NodeId;
  }

  /** The nodes of a method that `accepts` takes, in order. */
  nodesOf(method: Declaration, accepts: (node: NodeId) => boolean): NodeId[] {
    const nodes: NodeId[] = [];
    for (let node = this.firstNode(method); node < method.endNode; node++) if (accepts(node)) nodes.push(node);
    return nodes;
  }

  kind(node: NodeId): NodeKind {
    return this.kinds.at(node) & ((1 << FLAGS_SHIFT) - 1);
  }

  has(node: NodeId, flag: NodeFlag): boolean {
    return ((this.kinds.at(node) >> FLAGS_SHIFT) & flag) !== 0;
  }

  /** `NO_TYPE` if the node holds no reference. */
  type(node: NodeId): TypeId {
    return node === NO_NODE ? NO_TYPE : this.types.at(node);
  }

  offset(node: NodeId): number {
    return this.offsets.at(node);
  }

  /** The symbolic reference of a call or a field access. */
  member(node: NodeId): MemberId {
    return this.details.at(node) as MemberId;
  }

  origin(unknown: NodeId): Origin {
    return this.details.at(unknown);
  }

  /** The offset at which the range of a `Catch` ends. */
  rangeEnd(handler: NodeId): number {
    return this.details.at(handler);
  }

  method(node: NodeId): Declaration {
    return this.methods[this.owners.at(node)];
  }

  position(parameter: NodeId): number {
    return parameter - this.method(parameter).firstNode;
  }

  operandCount(node: NodeId): number {
    return this.operandEnds.at(node) - this.operandStart(node);
  }

  operand(node: NodeId, position: number): NodeId {
    return position < this.operandCount(node) ? this.operands.at(this.operandStart(node) + position) : NO_NODE;
  }

  /** The receiver of a call, or the object or array that an access goes to. */
  base(node: NodeId): NodeId {
    return this.operand(node, 0);
  }

  storedValue(store: NodeId): NodeId {
    return this.operand(store, this.operandCount(store) - 1);
  }

  /** Only forward searches need these, so they are worked out when a method's are first asked for. */
  usesOf(node: NodeId): readonly Use[] {
    const method = this.method(node);
    let uses = this.uses.get(method);
    if (!uses) {
      this.uses.set(method, (uses = new Array<Use[]>(method.endNode - method.firstNode)));
      for (let user = this.firstNode(method); user < method.endNode; user++) {
        for (let position = 0; position < this.operandCount(user); position++) {
          const value = this.operand(user, position);
          if (value !== NO_NODE) (uses[value - method.firstNode] ??= []).push({ user, position });
        }
      }
    }
    return uses[node - method.firstNode] ?? NO_USES;
  }

  /** Forgets every fragment. No `NodeId` may be used afterwards. */
  clear(): void {
    for (const method of this.methods) method.firstNode = NONE;
    const { kinds, types, offsets, details, owners, operandEnds, operands, methods } = this;
    for (const column of [kinds, types, offsets, details, owners, operandEnds, operands, methods]) column.length = 0;
    this.uses.clear();
  }

  private operandStart(node: NodeId): number {
    return node === 0 ? 0 : this.operandEnds.at(node - 1);
  }

  private read(method: Declaration): void {
    const unit = method.definition?.unit;
    if (!unit) throw new Error('a missing class has no fragments');
    const { body } = unit;
    const first = this.size;
    const owner = this.methods.push(method) - 1;
    method.parameterCount = 0;
    body.readNodes(method.ordinal, {
      node: (kind, flags, type, offset, detail) => {
        if (kind === NodeKind.Parameter) method.parameterCount++;
        this.kinds.push(kind | (flags << FLAGS_SHIFT));
        this.types.push(type === NONE ? NO_TYPE : unit.type(type));
        this.offsets.push(offset);
        this.details.push(hasMember(kind) ? unit.member(detail) : detail);
        this.owners.push(owner);
        this.operandEnds.push(this.operands.length);
      },
      operand: (node) => {
        this.operands.push((node === NONE ? NONE : first + node) as NodeId);
        this.operandEnds.set(this.size - 1, this.operands.length);
      },
    });
    method.firstNode = first;
    method.endNode = this.size;
    unit.nodesRead += this.size - first;
  }
}
