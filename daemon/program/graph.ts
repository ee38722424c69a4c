import { FLAGS_SHIFT, NodeWord } from '../fragment/body-layout.js';
import {
  AfterParameters,
  isCall,
  isFieldAccess,
  type NodeFlag,
  NodeKind,
  NONE,
  type Origin,
} from '../fragment/fragment.js';
import { IntVector, untouchedInts } from './ints.js';
import { type MemberId, NO_TYPE, type TypeId } from './symbols.js';
import type { Declaration, Unit } from './unit.js';

export type NodeId = number & { readonly brand: 'node' };

export const NO_NODE = NONE as NodeId;

/** A node's use of a value, as its operand at `position`. */
export interface Use {
  readonly user: NodeId;
  readonly position: number;
}

/** A node's values lie side by side, since a search wants several of them at once. */
const enum Cell {
  KindAndFlags,
  Type,
  Offset,
  /** A member that nobody has asked for yet is the complement of its index in the body. */
  Detail,
  Method,
  FirstOperand,
  OperandCount,
  /** Its place in `uses`, or `NONE` until its method's uses are wanted. */
  Uses,
  Size,
}

/** How much of a fragment has been read. */
interface Progress {
  readonly first: number;
  readonly owner: number;
  readonly nodes: number;
  readonly words: number;
}

const NODES_PER_READ = 512;
const KIND_MASK = (1 << FLAGS_SHIFT) - 1;

function hasMember(kind: NodeKind): boolean {
  return isFieldAccess(kind) || isCall(kind);
}

/**
 * The fragments that searches have read so far, side by side. It has no edge between two methods, so nothing in it
 * goes stale when other classes come and go.
 */
export class Graph {
  size = 0;
  private cells: Int32Array = new Int32Array(64 * Cell.Size);
  private readonly operands = new IntVector<NodeId>();
  private readonly methods: Declaration[] = [];
  private readonly halfRead = new Map<Declaration, Progress>();
  /** For each node a count, and then that many pairs of a user and a position. */
  private readonly uses = new IntVector();

  /** Growing copies everything, which no budget has time for. Room that is never written to takes no memory. */
  reserve(nodes: number): void {
    if (nodes * Cell.Size <= this.cells.length) return;
    const cells = untouchedInts(nodes * Cell.Size);
    cells.set(this.cells.subarray(0, this.size * Cell.Size));
    this.cells = cells;
    this.operands.reserve(nodes);
    this.uses.reserve(nodes);
  }

  /** The first node of a method's fragment, which is read if need be. */
  firstNode(method: Declaration): NodeId {
    while (method.firstNode === NONE) this.readSome(method);
    return method.firstNode as NodeId;
  }

  /** Whether the fragment is in the graph. If not, it reads a part, since a method of 64 KB takes too long at once. */
  hasRead(method: Declaration): boolean {
    if (method.firstNode === NONE) this.readSome(method);
    return method.firstNode !== NONE;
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
      if (this.offset(middle as NodeId) < offset) low = middle + 1;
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
    return this.cells[node * Cell.Size + Cell.KindAndFlags] & KIND_MASK;
  }

  has(node: NodeId, flag: NodeFlag): boolean {
    return ((this.cells[node * Cell.Size + Cell.KindAndFlags] >> FLAGS_SHIFT) & flag) !== 0;
  }

  /** `NO_TYPE` if the node holds no reference. */
  type(node: NodeId): TypeId {
    return node === NO_NODE ? NO_TYPE : (this.cells[node * Cell.Size + Cell.Type] as TypeId);
  }

  offset(node: NodeId): number {
    return this.cells[node * Cell.Size + Cell.Offset];
  }

  /** The symbolic reference of a call or a field access. */
  member(node: NodeId): MemberId {
    const detail = this.cells[node * Cell.Size + Cell.Detail];
    if (detail >= 0) return detail as MemberId;
    return (this.cells[node * Cell.Size + Cell.Detail] = unitOf(this.method(node)).member(~detail));
  }

  origin(unknown: NodeId): Origin {
    return this.cells[unknown * Cell.Size + Cell.Detail];
  }

  /** The offset at which the range of a `Catch` ends. */
  rangeEnd(handler: NodeId): number {
    return this.cells[handler * Cell.Size + Cell.Detail];
  }

  method(node: NodeId): Declaration {
    return this.methods[this.cells[node * Cell.Size + Cell.Method]];
  }

  position(parameter: NodeId): number {
    return parameter - this.method(parameter).firstNode;
  }

  operandCount(node: NodeId): number {
    return this.cells[node * Cell.Size + Cell.OperandCount];
  }

  operand(node: NodeId, position: number): NodeId {
    if (position >= this.operandCount(node)) return NO_NODE;
    return this.operands.at(this.cells[node * Cell.Size + Cell.FirstOperand] + position);
  }

  /** The receiver of a call, or the object or array that an access goes to. */
  base(node: NodeId): NodeId {
    return this.operand(node, 0);
  }

  storedValue(store: NodeId): NodeId {
    return this.operand(store, this.operandCount(store) - 1);
  }

  /** Only forward searches need uses, so they are worked out when a method's are first asked for. */
  useCount(node: NodeId): number {
    if (this.cells[node * Cell.Size + Cell.Uses] === NONE) this.findUses(this.method(node));
    return this.uses.at(this.cells[node * Cell.Size + Cell.Uses]);
  }

  /** `index` is below `useCount`. */
  user(node: NodeId, index: number): NodeId {
    return this.uses.at(this.cells[node * Cell.Size + Cell.Uses] + 1 + 2 * index) as NodeId;
  }

  usePosition(node: NodeId, index: number): number {
    return this.uses.at(this.cells[node * Cell.Size + Cell.Uses] + 2 + 2 * index);
  }

  usesOf(node: NodeId): Use[] {
    const uses: Use[] = [];
    for (let index = 0; index < this.useCount(node); index++) {
      uses.push({ user: this.user(node, index), position: this.usePosition(node, index) });
    }
    return uses;
  }

  /** Forgets every fragment. No `NodeId` may be used afterwards. */
  clear(): void {
    for (const method of this.methods) {
      method.firstNode = NONE;
      unitOf(method).nodesRead = 0;
    }
    this.halfRead.clear();
    this.size = this.operands.length = this.methods.length = this.uses.length = 0;
  }

  private findUses({ firstNode, endNode }: Declaration): void {
    const { cells, uses } = this;
    const eachUse = (visit: (cell: number, user: NodeId, position: number) => void): void => {
      for (let user = firstNode as NodeId; user < endNode; user++) {
        for (let position = 0; position < this.operandCount(user); position++) {
          const value = this.operand(user, position);
          if (value !== NO_NODE) visit(value * Cell.Size + Cell.Uses, user, position);
        }
      }
    };
    eachUse((cell) => cells[cell]++);
    for (let cell = firstNode * Cell.Size + Cell.Uses; cell < endNode * Cell.Size; cell += Cell.Size) {
      const count = cells[cell] - NONE;
      cells[cell] = uses.length;
      uses.extendTo(uses.length + 1 + 2 * count);
    }
    eachUse((cell, user, position) => {
      const count = uses.at(cells[cell]);
      uses.set(cells[cell], count + 1);
      uses.set(cells[cell] + 1 + 2 * count, user);
      uses.set(cells[cell] + 2 + 2 * count, position);
    });
  }

  private readSome(method: Declaration): void {
    const unit = unitOf(method);
    const { words, start, count } = unit.body.nodes(method.ordinal);
    const progress = this.halfRead.get(method) ?? this.begin(method, count);
    const { first, owner } = progress;
    const { cells, operands } = this;
    const end = Math.min(count, progress.nodes + NODES_PER_READ);
    let at = start + progress.words;
    for (let cell = (first + progress.nodes) * Cell.Size; cell < (first + end) * Cell.Size; cell += Cell.Size) {
      const kind: NodeKind = words[at + NodeWord.KindAndFlags] & KIND_MASK;
      const type = words[at + NodeWord.Type] - 1;
      const detail = words[at + NodeWord.Detail];
      const operandCount = words[at + NodeWord.OperandCount];
      if (kind === NodeKind.Parameter) method.parameterCount++;
      cells[cell + Cell.KindAndFlags] = words[at + NodeWord.KindAndFlags];
      cells[cell + Cell.Type] = type === NONE ? NO_TYPE : unit.type(type);
      cells[cell + Cell.Offset] = words[at + NodeWord.Offset];
      cells[cell + Cell.Detail] = hasMember(kind) ? ~detail : detail;
      cells[cell + Cell.Method] = owner;
      cells[cell + Cell.FirstOperand] = operands.length;
      cells[cell + Cell.OperandCount] = operandCount;
      cells[cell + Cell.Uses] = NONE;
      at += NodeWord.Size;
      for (const last = at + operandCount; at < last; at++) {
        operands.push((words[at] === 0 ? NONE : first + words[at] - 1) as NodeId);
      }
    }
    if (end < count) return void this.halfRead.set(method, { first, owner, nodes: end, words: at - start });
    if (progress.nodes > 0) this.halfRead.delete(method);
    method.firstNode = first;
    method.endNode = first + count;
  }

  private begin(method: Declaration, count: number): Progress {
    const first = this.size;
    if ((first + count) * Cell.Size > this.cells.length) this.reserve(2 * (first + count));
    this.size += count;
    unitOf(method).nodesRead += count;
    method.parameterCount = 0;
    return { first, owner: this.methods.push(method) - 1, nodes: 0, words: 0 };
  }
}

function unitOf({ definition }: Declaration): Unit {
  if (!definition) throw new Error('a missing class has no fragments');
  return definition.unit;
}

/** The parameter that a value is, but for casts. */
export function parameterBehind(graph: Graph, value: NodeId): NodeId {
  // Going only backwards ends any cycle.
  while (value !== NO_NODE && graph.kind(value) === NodeKind.Copy && graph.operandCount(value) === 1)
    value = graph.base(value) < value ? graph.base(value) : NO_NODE;
  return value !== NO_NODE && graph.kind(value) === NodeKind.Parameter ? value : NO_NODE;
}
