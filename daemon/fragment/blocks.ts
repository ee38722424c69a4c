import type { Code, Handler } from '../classfile/class-file.js';
import { ClassFormatError } from '../classfile/cursor.js';
import {
  isAstore,
  isConditionalJump,
  jumpsAt,
  nextOffset,
  Op,
  opcodeAt,
  OPCODES,
  slotAt,
} from '../classfile/opcodes.js';
import { Cost, spend } from './effort.js';

/** A run of instructions with one entry, all covered by the same handlers. */
export class Block {
  end = 0;
  /** The offset of its last instruction. */
  last = 0;
  successors: Block[] = [];
  readonly predecessors: Block[] = [];
  /** The blocks whose exceptions come here. */
  readonly guarded: Block[] = [];
  /** The entries of the exception table that lead here. */
  readonly catches: Handler[] = [];
  readonly handlers: Block[] = [];

  constructor(
    readonly index: number,
    readonly start: number,
  ) {}
}

export interface ControlFlow {
  /** In the order of offsets. */
  readonly blocks: readonly Block[];
  /** How many `astore` instructions write each local. */
  readonly storeCounts: readonly (number | undefined)[];
  readonly hasTypeTests: boolean;
}

const enum Mark {
  Instruction = 1,
  Leader = 2,
}

/** Shared between calls, since allocating a typed array for each method would dominate small ones. */
const marks = new Uint8Array(0x10001);
const blockIndexes = new Int32Array(0x10001);

export function controlFlowOf(code: Code): ControlFlow {
  const { bytes } = code;
  const storeCounts: (number | undefined)[] = [];
  const leaders = [0];
  let hasTypeTests = false;
  marks.fill(0, 0, bytes.length + 1);
  for (let offset = 0, next; offset < bytes.length; offset = next) {
    marks[offset] = Mark.Instruction;
    next = nextOffset(bytes, offset);
    const op = opcodeAt(bytes, offset);
    if (isAstore(op)) {
      const slot = slotAt(bytes, offset);
      while (storeCounts.length <= slot) storeCounts.push(undefined);
      storeCounts[slot] = (storeCounts[slot] ?? 0) + 1;
    }
    if (op < Op.Ifeq) continue;
    hasTypeTests ||= op === Op.Instanceof;
    const jumps = jumpsAt(bytes, offset);
    if (!jumps) continue;
    leaders.push(next);
    for (const target of jumps) leaders.push(target);
  }
  spend(storeCounts.length * Cost.Link);
  for (const { start, end, target } of code.handlers) leaders.push(start, end, target);
  for (const leader of leaders)
    if (leader < bytes.length && marks[leader] === Mark.Instruction) marks[leader] = Mark.Leader;

  const blocks: Block[] = [];
  for (let offset = 0; offset < bytes.length; offset++) {
    if (marks[offset] === Mark.Leader) {
      if (offset > 0) blocks[blocks.length - 1].end = offset;
      blockIndexes[offset] = blocks.push(new Block(blocks.length, offset)) - 1;
    }
    if (marks[offset] !== 0) blocks[blocks.length - 1].last = offset;
  }
  blocks[blocks.length - 1].end = bytes.length;

  const blockAt = (offset: number): Block => {
    if (offset >= bytes.length || marks[offset] !== (Mark.Leader as number))
      throw new ClassFormatError(`control goes to offset ${offset}, where no instruction begins`);
    return blocks[blockIndexes[offset]];
  };
  linkHandlers(code, blocks, blockAt);
  linkJumps(bytes, blocks, blockAt);
  return { blocks, storeCounts, hasTypeTests };
}

function linkHandlers(code: Code, blocks: readonly Block[], blockAt: (offset: number) => Block): void {
  for (const handler of code.handlers) {
    const target = blockAt(handler.target);
    target.catches.push(handler);
    for (let index = blockAt(handler.start).index; blocks[index]?.start < handler.end; index++) {
      spend(Cost.Link + blocks[index].handlers.length);
      if (blocks[index].handlers.includes(target)) continue;
      blocks[index].handlers.push(target);
      target.guarded.push(blocks[index]);
    }
  }
}

function linkJumps(bytes: Buffer, blocks: readonly Block[], blockAt: (offset: number) => Block): void {
  let returnPoints: Map<Block, Block[]> | undefined;
  for (const block of blocks) {
    const jumps = jumpsAt(bytes, block.last);
    const next = blocks.at(block.index + 1);
    block.successors = (jumps ?? []).map(blockAt);
    if (next && (!jumps || isConditionalJump(bytes[block.last]))) block.successors.push(next);
    const { length } = block.successors;
    if (length > 2 || (length === 2 && block.successors[0] === block.successors[1]))
      block.successors = [...new Set(block.successors)];
    if (next && callsSubroutine(bytes, block)) {
      returnPoints ??= new Map();
      returnPoints.set(block.successors[0], [...(returnPoints.get(block.successors[0]) ?? []), next]);
    }
  }
  for (const [entry, points] of returnPoints ?? []) {
    for (const exit of exitsOf(entry, bytes, blocks)) {
      spend(points.length * 2 * Cost.Link);
      exit.successors.push(...points);
    }
  }
  for (const block of blocks) for (const successor of block.successors) successor.predecessors.push(block);
}

function callsSubroutine(bytes: Buffer, block: Block): boolean {
  return bytes[block.last] === Op.Jsr || bytes[block.last] === Op.JsrW;
}

/** The `ret` instructions that may return from the subroutine at `entry` (JVMS 4.10.2.5). */
function exitsOf(entry: Block, bytes: Buffer, blocks: readonly Block[]): Block[] {
  // A return address cannot be loaded, so it stays in the local where the subroutine puts it until that is overwritten.
  const slot = addressSlotOf(entry, bytes);
  const reached = new Set([entry]);
  const exits: Block[] = [];
  for (const block of reached) {
    spend(Cost.Link + block.end - block.start + block.handlers.length);
    for (const handler of block.handlers) reached.add(handler);
    if (block !== entry && slot !== undefined && storesTo(slot, block, bytes)) continue;
    if (opcodeAt(bytes, block.last) === Op.Ret) exits.push(block);
    else for (const successor of block.successors) reached.add(successor);
    if (callsSubroutine(bytes, block) && block.index + 1 < blocks.length) reached.add(blocks[block.index + 1]);
  }
  return exits.filter((exit) => slot === undefined || slotAt(bytes, exit.last) === slot);
}

/** The local that gets the return address, if the subroutine's first block plainly shows it. */
function addressSlotOf(entry: Block, bytes: Buffer): number | undefined {
  let above = 0;
  for (let offset = entry.start; offset < entry.end; offset = nextOffset(bytes, offset)) {
    const op = opcodeAt(bytes, offset);
    const effect = isAstore(op) ? { pops: 1, pushes: 0 } : OPCODES[op].stackEffect;
    if (isAstore(op) && above === 0) return slotAt(bytes, offset);
    if (op === Op.Swap) above = above < 2 ? 1 - above : above;
    else if (effect && effect.pops <= above) above += effect.pushes - effect.pops;
    else break;
  }
  return undefined;
}

function storesTo(slot: number, block: Block, bytes: Buffer): boolean {
  for (let offset = block.start; offset < block.end; offset = nextOffset(bytes, offset)) {
    if (isAstore(opcodeAt(bytes, offset)) && slotAt(bytes, offset) === slot) return true;
  }
  return false;
}
