import { Access } from '../classfile/access.js';
import type { MemberRef } from '../classfile/constant-pool.js';
import { OBJECT, signatureOf, THROWABLE, valueTypeOf } from '../classfile/descriptors.js';
import { Cost, spend } from './effort.js';
import type { FlowRecorder } from './flow-recorder.js';
import {
  AfterParameters,
  type ClassHeader,
  type MemberDraft,
  type NodeDraft,
  NodeFlag,
  NodeKind,
  NONE,
  type Origin,
} from './fragment.js';

const END_OF_CODE = 0xffff;

export type CallKind = NodeKind.CallVirtual | NodeKind.CallSpecial | NodeKind.CallStatic;

/** Collects the nodes of one method. A value is the index of the node that defines it, or `NONE`. */
export class FragmentBuilder {
  readonly nodes: NodeDraft[] = [];
  readonly parameterCount: number;
  /** The offset that new nodes get. */
  offset = 0;
  /** Without it, the nodes run in the order of their offsets. */
  flow: FlowRecorder | undefined;

  constructor(
    readonly owner: ClassHeader,
    readonly method: MemberDraft,
  ) {
    const { parameters, result } = signatureOf(method.descriptor);
    if (!(method.access & Access.Static)) this.add(NodeKind.Parameter, owner.name, []);
    for (const { reference } of parameters) this.add(NodeKind.Parameter, reference, []);
    this.parameterCount = this.nodes.length;
    this.add(NodeKind.Return, result.reference, []);
    this.add(NodeKind.Catch, THROWABLE, [], undefined, END_OF_CODE);
  }

  /** The value of each parameter, `this` first. */
  parameters(): number[] {
    return this.nodes.slice(0, this.parameterCount).map((node, index) => (node.type === undefined ? NONE : index));
  }

  allocate(type: string): number {
    return this.add(NodeKind.Allocation, type, []);
  }

  unknown(type: string | undefined, origin: Origin, constant?: string): number {
    if (type === undefined) return NONE;
    const node = this.add(NodeKind.Unknown, type, [], undefined, origin);
    this.nodes[node].constant = constant;
    return node;
  }

  /** A merge has no type until `simplify` infers one. Its sources are added with `feed`. */
  merge(offset: number = this.offset): number {
    const now = this.offset;
    this.offset = offset;
    const merge = this.add(NodeKind.Copy, undefined, []);
    this.offset = now;
    return merge;
  }

  feed(merge: number, value: number): void {
    spend(Cost.Link);
    if (value !== NONE) this.nodes[merge].operands.push(value);
  }

  cast(value: number, type: string): number {
    return value === NONE ? NONE : this.add(NodeKind.Copy, type, [value]);
  }

  /** A shallow copy. Its type is inferred, as a merge's is. */
  duplicate(original: number): number {
    if (original === NONE) return NONE;
    const node = this.synthetic(this.add(NodeKind.Copy, undefined, [original]));
    this.nodes[node].flags |= NodeFlag.Duplicate;
    return node;
  }

  resized(array: number): number {
    const node = this.duplicate(array);
    if (node !== NONE) this.nodes[node].flags |= NodeFlag.Resized;
    return node;
  }

  caught(type: string, start: number, end: number): number {
    this.offset = start;
    return this.add(NodeKind.Catch, type, [], undefined, end);
  }

  getField(field: MemberRef, base: number): number {
    return this.add(NodeKind.GetField, valueTypeOf(field.descriptor).reference, [base], field);
  }

  putField(field: MemberRef, base: number, value: number): number {
    return this.add(NodeKind.PutField, undefined, [base, value], field);
  }

  getStatic(field: MemberRef): number {
    const type = valueTypeOf(field.descriptor).reference;
    return type === undefined ? NONE : this.add(NodeKind.GetStatic, type, [], field);
  }

  putStatic(field: MemberRef, value: number): void {
    if (valueTypeOf(field.descriptor).reference !== undefined) this.add(NodeKind.PutStatic, undefined, [value], field);
  }

  getElement(array: number): number {
    return array === NONE ? NONE : this.add(NodeKind.GetElement, undefined, [array]);
  }

  putElement(array: number, value: number): void {
    if (array !== NONE && value !== NONE) this.add(NodeKind.PutElement, undefined, [array, value]);
  }

  /** Returns the call's node, whose value is the result. */
  call(kind: CallKind, method: MemberRef, operands: number[]): number {
    return this.add(kind, signatureOf(method.descriptor).result.reference, operands, method);
  }

  /** A call that the JVM or a bootstrap method makes on the program's behalf. */
  callOnObject(name: string, descriptor: string, operands: number[]): void {
    if (operands[0] === NONE) return;
    this.synthetic(this.call(NodeKind.CallVirtual, { owner: OBJECT, name, descriptor }, operands));
  }

  synthetic(node: number): number {
    this.nodes[node].flags |= NodeFlag.Synthetic;
    return node;
  }

  return(value: number): void {
    this.feed(this.parameterCount + AfterParameters.Return, value);
  }

  throw(value: number): void {
    if (value !== NONE) this.add(NodeKind.Throw, undefined, [value]);
  }

  escape(values: readonly number[]): void {
    const references = values.filter((value) => value !== NONE);
    if (references.length > 0) this.add(NodeKind.Escape, undefined, references);
  }

  /** Code that is not modelled: it keeps its arguments, and returns and throws whatever it likes. */
  opaque(values: readonly number[], result: string | undefined, origin: Origin): number {
    this.escape(values);
    this.throw(this.unknown(THROWABLE, origin));
    return this.unknown(result, origin);
  }

  private add(kind: NodeKind, type: string | undefined, operands: number[], member?: MemberRef, detail = 0): number {
    spend(Cost.Node);
    const node = { kind, flags: 0, type, offset: this.offset, member, detail, operands, constant: undefined };
    return this.nodes.push(node) - 1;
  }
}
