import { Access } from '../classfile/access.js';
import type { Code } from '../classfile/class-file.js';
import { ClassFormatError, u2At } from '../classfile/cursor.js';
import {
  descriptorOf,
  elementOf,
  isArray,
  signatureOf,
  THROWABLE,
  type ValueType,
  valueTypeOf,
} from '../classfile/descriptors.js';
import { nextOffset, Op, opcodeAt, OPCODES, PRIMITIVE_ARRAYS, slotAt } from '../classfile/opcodes.js';
import { type Block, type ControlFlow, controlFlowOf } from './blocks.js';
import type { CallKind, FragmentBuilder } from './builder.js';
import { Cost, spend } from './effort.js';
import { FlowRecorder } from './flow-recorder.js';
import { AfterParameters, NodeFlag, NodeKind, NONE } from './fragment.js';
import { Locals } from './locals.js';
import type { Bootstraps } from './models/bootstraps.js';
import { lowerCall } from './models/calls.js';
import { testedClass } from './type-tests.js';

const ICONST_0 = 3;

/**
 * Runs each block of a method once, on a stack of nodes. A long or a double takes two slots that hold `NONE`, so the
 * forms of `dup` and `pop` need no types, and neither stack maps nor debug information are needed.
 */
export class Interpreter {
  readonly locals: Locals;
  private readonly flow: ControlFlow;
  private readonly recorder: FlowRecorder;
  /** The stack on entry to each block that has been reached. */
  private readonly entryStacks: (readonly number[] | undefined)[] = [];
  private readonly pending: Block[] = [];
  private stack: number[] = [];
  /** The offset of the instruction before this one, if that is in the same block. */
  private previous = NONE;

  constructor(
    private readonly builder: FragmentBuilder,
    private readonly code: Code,
    private readonly bootstraps: Bootstraps,
  ) {
    this.flow = controlFlowOf(code);
    this.recorder = builder.flow = new FlowRecorder(this.flow, code.bytes);
    const values = builder.parameters();
    const slots = builder.method.access & Access.Static ? [] : values.splice(0, 1);
    signatureOf(builder.method.descriptor).parameters.forEach((type, index) => {
      slots.push(values[index]);
      if (type.slots === 2) slots.push(NONE);
    });
    this.locals = new Locals(builder, this.flow, slots);
  }

  run(): void {
    this.enter(this.flow.blocks[0], []);
    for (let block = this.pending.pop(); block; block = this.pending.pop()) {
      this.stack = [...(this.entryStacks[block.index] ?? [])];
      spend(this.stack.length * Cost.Link);
      this.previous = NONE;
      for (let offset = block.start, next; offset < block.end; offset = next) {
        next = nextOffset(this.code.bytes, offset);
        this.builder.offset = offset;
        this.execute(block, offset, next);
        this.previous = offset;
      }
      for (const handler of block.handlers) if (!this.entryStacks[handler.index]) this.enter(handler, [NONE]);
      for (let index = block.successors.length - 1; index >= 0; index--) {
        this.enter(block.successors[index], this.stack, block);
      }
    }
    const isReachable = (block: Block): boolean => this.entryStacks[block.index] !== undefined;
    this.locals.connect(isReachable);
    this.recorder.layOut(isReachable);
    for (const block of this.flow.blocks) if (!this.entryStacks[block.index]) this.keepDeadSites(block);
  }

  private enter(block: Block, stack: readonly number[], from?: Block): void {
    const { builder } = this;
    const joins = block.predecessors.length > 1 || block.catches.length > 0;
    let entry = this.entryStacks[block.index];
    if (!entry) {
      builder.offset = block.start;
      this.entryStacks[block.index] = entry = joins ? stack.map(() => builder.merge()) : stack;
      this.pending.push(block);
      if (block.catches.length > 0 && entry.length !== 1) throw unevenStack(block);
      for (const { type, start, end } of block.catches) {
        const caught = builder.caught(type ?? THROWABLE, start, end);
        builder.feed(entry[0], caught);
        this.recorder.input(entry[0], caught);
      }
    }
    if (entry.length !== stack.length) throw unevenStack(block);
    for (let slot = 0; joins && slot < stack.length; slot++) {
      builder.feed(entry[slot], stack[slot]);
      if (from) this.recorder.input(entry[slot], stack[slot], from, block);
    }
  }

  /** A site in dead code still gets an answer, so it gets a node that no object reaches. */
  private keepDeadSites(block: Block): void {
    const { bytes } = this.code;
    for (let offset = block.start; offset < block.end; offset = nextOffset(bytes, offset)) {
      const op: Op = bytes[offset];
      if (op !== Op.Invokevirtual && op !== Op.Invokeinterface && op !== Op.Getfield && op !== Op.Putfield) continue;
      this.builder.offset = offset;
      const member = this.bootstraps.pool.member(u2At(bytes, offset + 1));
      if (op === Op.Getfield) this.builder.getField(member, NONE);
      else if (op === Op.Putfield) this.builder.putField(member, NONE, NONE);
      else this.builder.call(NodeKind.CallVirtual, member, [NONE]);
    }
  }

  private execute(block: Block, offset: number, next: number): void {
    const { builder, stack } = this;
    const { bytes } = this.code;
    const op = opcodeAt(bytes, offset);
    const { stackEffect } = OPCODES[op];
    if (stackEffect) {
      if (op === Op.Instanceof) this.noteTest(block, offset, next);
      for (let count = stackEffect.pops; count > 0; count--) this.pop();
      for (let count = stackEffect.pushes; count > 0; count--) stack.push(NONE);
      return;
    }
    switch (op) {
      case Op.Aload:
      case Op.Aload0:
      case Op.Aload1:
      case Op.Aload2:
      case Op.Aload3:
        stack.push(this.locals.load(block, slotAt(bytes, offset)));
        break;
      case Op.Astore:
      case Op.Astore0:
      case Op.Astore1:
      case Op.Astore2:
      case Op.Astore3:
        this.locals.store(block, slotAt(bytes, offset), this.pop(), next);
        break;
      case Op.Aaload:
        this.pop();
        stack.push(builder.getElement(this.pop()));
        break;
      case Op.Aastore: {
        const value = this.pop();
        this.pop();
        builder.putElement(this.pop(), value);
        break;
      }
      case Op.Dup:
      case Op.DupX1:
      case Op.DupX2:
        this.duplicate(1, op - Op.Dup);
        break;
      case Op.Dup2:
      case Op.Dup2X1:
      case Op.Dup2X2:
        this.duplicate(2, op - Op.Dup2);
        break;
      case Op.Swap:
        stack.push(this.pop(), this.pop());
        break;
      case Op.Areturn: {
        const value = this.popTested(block);
        builder.return(value);
        this.recorder.input(builder.parameterCount + AfterParameters.Return, value, block);
        break;
      }
      case Op.Athrow:
        builder.throw(this.pop());
        break;
      case Op.Newarray: {
        const type: string | undefined = PRIMITIVE_ARRAYS[bytes[offset + 1] - 4];
        if (!type) throw new ClassFormatError(`newarray at offset ${offset} names no primitive type`);
        this.allocateArray(type, 1);
        break;
      }
      case Op.Checkcast: {
        const index = u2At(bytes, offset + 1);
        stack.push(builder.cast(this.popTested(block, index), this.bootstraps.pool.className(index)));
        break;
      }
      default:
        this.executeWithConstant(op, op === Op.Ldc ? bytes[offset + 1] : u2At(bytes, offset + 1));
    }
  }

  private executeWithConstant(op: Op, index: number): void {
    const { builder, stack } = this;
    const { pool } = this.bootstraps;
    switch (op) {
      case Op.Ldc:
      case Op.LdcW:
        stack.push(this.bootstraps.constant(builder, index));
        break;
      case Op.Ldc2W:
        stack.push(this.bootstraps.constant(builder, index), NONE);
        break;
      case Op.Getstatic:
      case Op.Getfield: {
        const field = pool.member(index);
        const value = op === Op.Getstatic ? builder.getStatic(field) : builder.getField(field, this.pop());
        this.pushValue(valueTypeOf(field.descriptor), value);
        break;
      }
      case Op.Putstatic:
      case Op.Putfield: {
        const field = pool.member(index);
        const value = this.popValue(valueTypeOf(field.descriptor));
        if (op === Op.Putstatic) builder.putStatic(field, value);
        else builder.putField(field, this.pop(), value);
        break;
      }
      case Op.Invokevirtual:
      case Op.Invokeinterface:
        this.invoke(NodeKind.CallVirtual, index);
        break;
      case Op.Invokespecial:
        this.invoke(NodeKind.CallSpecial, index);
        break;
      case Op.Invokestatic:
        this.invoke(NodeKind.CallStatic, index);
        break;
      case Op.Invokedynamic: {
        const site = pool.callSite(index);
        const { parameters, result } = signatureOf(site.descriptor);
        this.pushValue(result, this.bootstraps.invoke(builder, site, this.popArguments(parameters, false)));
        break;
      }
      case Op.New:
        stack.push(builder.allocate(pool.className(index)));
        break;
      case Op.Anewarray:
        this.allocateArray(`[${descriptorOf(pool.className(index))}`, 1);
        break;
      case Op.Multianewarray:
        this.allocateArray(pool.className(index), this.code.bytes[builder.offset + 3]);
    }
  }

  private noteTest(block: Block, offset: number, next: number): void {
    const type = this.bootstraps.pool.className(u2At(this.code.bytes, offset + 1));
    this.recorder.test(block, next, this.stack.at(-1) ?? NONE, type);
  }

  /** Pops a value that is cast or returned. If it has just passed `instanceof`, it has that class as well. */
  private popTested(block: Block, castTo?: number): number {
    const { builder, previous } = this;
    const value = this.pop();
    const tested = previous === NONE || value === NONE ? undefined : testedClass(this.code.bytes, block, previous);
    if (tested === undefined || tested === castTo) return value;
    return builder.synthetic(builder.cast(value, this.bootstraps.pool.className(tested)));
  }

  private invoke(kind: CallKind, index: number): void {
    const method = this.bootstraps.pool.member(index);
    const { parameters, result } = signatureOf(method.descriptor);
    const operands = this.popArguments(parameters, kind !== NodeKind.CallStatic);
    this.pushValue(result, lowerCall(this.builder, kind, method, operands));
  }

  private allocateArray(type: string, dimensions: number): void {
    this.pop();
    const outermost = this.builder.allocate(type);
    if (dimensions === 1 && this.previous !== NONE && this.code.bytes[this.previous] === ICONST_0)
      this.builder.nodes[outermost].flags |= NodeFlag.Empty;
    for (let outer = outermost, depth = 1; depth < dimensions; depth++) {
      const element = elementOf(type);
      if (element === undefined || !isArray(element)) throw new ClassFormatError('an array has too few dimensions');
      this.pop();
      const inner = this.builder.allocate((type = element));
      this.builder.putElement(outer, inner);
      outer = inner;
    }
    this.stack.push(outermost);
  }

  /** Copies the top `count` slots to below the `skipped` slots under them. */
  private duplicate(count: number, skipped: number): void {
    const { stack } = this;
    if (stack.length < count + skipped) throw this.underflow();
    if (count === 1 && skipped === 0) stack.push(stack[stack.length - 1]);
    else stack.splice(stack.length - count - skipped, 0, ...stack.slice(-count));
  }

  private popArguments(parameters: readonly ValueType[], hasReceiver: boolean): number[] {
    const operands: number[] = [];
    for (let index = parameters.length - 1; index >= 0; index--) operands.push(this.popValue(parameters[index]));
    if (hasReceiver) operands.push(this.pop());
    return operands.reverse();
  }

  private popValue(type: ValueType): number {
    if (type.slots === 2) this.pop();
    const value = this.pop();
    return type.reference === undefined ? NONE : value;
  }

  private pushValue(type: ValueType, value: number): void {
    for (let slot = 0; slot < type.slots; slot++) this.stack.push(type.reference === undefined ? NONE : value);
  }

  private pop(): number {
    const value = this.stack.pop();
    if (value === undefined) throw this.underflow();
    return value;
  }

  private underflow(): ClassFormatError {
    return new ClassFormatError(`the instruction at offset ${this.builder.offset} finds too little on the stack`);
  }
}

function unevenStack(block: Block): ClassFormatError {
  return new ClassFormatError(`the stack has different depths on the paths to offset ${block.start}`);
}
