import { u2At } from '../classfile/cursor.js';
import { isAstore, nextOffset, Op, opcodeAt, slotAt } from '../classfile/opcodes.js';
import type { Block } from './blocks.js';

function isAload(op: Op): boolean {
  return op === Op.Aload || (op >= Op.Aload0 && op <= Op.Aload3);
}

/**
 * For `if (x instanceof T) ... x`: the index of `T` in the constant pool, where `load` is the offset at which the
 * block loads `x`. Only the block that follows the test counts, and only if nothing else leads to it.
 */
export function testedClass(bytes: Buffer, block: Block, load: number): number | undefined {
  if (block.index === 0 || block.predecessors.length !== 1 || block.catches.length > 0) return undefined;
  const [test] = block.predecessors;
  const passedIf = test.end === block.start ? Op.Ifeq : Op.Ifne;
  if (!isAload(opcodeAt(bytes, load)) || bytes[test.last] !== passedIf || test.successors.length !== 2)
    return undefined;
  const slot = slotAt(bytes, load);
  for (let offset = block.start; offset < load; offset = nextOffset(bytes, offset)) {
    if (isAstore(opcodeAt(bytes, offset)) && slotAt(bytes, offset) === slot) return undefined;
  }
  let [first, second] = [test.start, test.start];
  for (let offset = test.start; offset < test.last; offset = nextOffset(bytes, offset))
    [first, second] = [second, offset];
  const testsSlot = isAload(opcodeAt(bytes, first)) && slotAt(bytes, first) === slot;
  return testsSlot && bytes[second] === Op.Instanceof ? u2At(bytes, second + 1) : undefined;
}
