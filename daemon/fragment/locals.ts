import type { LocalVariable } from '../classfile/class-file.js';
import type { Block, ControlFlow } from './blocks.js';
import type { FragmentBuilder } from './builder.js';
import { Cost, spend } from './effort.js';
import { type Assignment, momentAfter, momentBefore, ON_ENTRY } from './flow-layout.js';
import { NONE } from './fragment.js';

interface Touch {
  readonly slot: number;
  readonly value: number;
  readonly offset: number;
  /** For a store, the offset after it: a variable's range begins there. */
  readonly next: number;
}

const SLOTS = 0x10000;

/**
 * Splits a method's locals by definition. A load of a local that its block has not stored gets a merge, and `connect`
 * then feeds each merge from the blocks before it. Stores of primitives are ignored, since the verifier lets no
 * `aload` see one.
 */
export class Locals {
  /** By block and slot: every value that the block stores there, in order. */
  private readonly stored = new Map<number, number[]>();
  private readonly atEntry = new Map<number, number>();
  private readonly unconnected: [block: Block, slot: number, merge: number][] = [];
  /** The values of the locals that are defined only once. */
  private readonly single: (number | undefined)[] = [];
  private readonly touches: Touch[] = [];

  /** `initial` holds the parameters, by slot. */
  constructor(
    private readonly builder: FragmentBuilder,
    private readonly flow: ControlFlow,
    private readonly initial: readonly number[],
  ) {
    initial.forEach((value, slot) => {
      if (flow.storeCounts[slot] === undefined) this.single[slot] = value;
      this.touches.push({ slot, value, offset: 0, next: 0 });
    });
  }

  load(block: Block, slot: number): number {
    const value = this.single[slot] ?? this.current(block, slot);
    if (this.single[slot] === undefined) this.touches.push({ slot, value, offset: this.builder.offset, next: NONE });
    return value;
  }

  store(block: Block, slot: number, value: number, next: number): void {
    this.touches.push({ slot, value, offset: this.builder.offset, next });
    if (this.flow.storeCounts[slot] === 1 && (this.initial[slot] ?? NONE) === NONE) this.single[slot] = value;
    const key = block.index * SLOTS + slot;
    const values = this.stored.get(key);
    if (values) values.push(value);
    else this.stored.set(key, [value]);
  }

  /** Call this once every reachable block has been interpreted. */
  connect(isReachable: (block: Block) => boolean): void {
    for (let entry = this.unconnected.pop(); entry; entry = this.unconnected.pop()) {
      const [block, slot, merge] = entry;
      if (block.index === 0) this.feed(merge, this.initial[slot] ?? NONE);
      for (const before of block.predecessors) {
        if (isReachable(before)) this.feed(merge, this.current(before, slot), before, block);
      }
      // An exception can leave a block before or after any of its stores.
      for (const before of block.guarded) {
        if (!isReachable(before)) continue;
        this.feed(merge, this.entryValue(before, slot));
        for (const value of this.stored.get(before.index * SLOTS + slot) ?? []) this.feed(merge, value);
      }
    }
  }

  /**
   * The definitions of the variables in a `LocalVariableTable`. A variable that is always null has `NONE`. A name that
   * several rows share is followed by the row's range, behind a character that no name has (JVMS 4.2.2).
   */
  named(variables: readonly LocalVariable[]): [name: string, node: number][] {
    const named: [name: string, node: number][] = [];
    if (variables.length === 0) return named;
    const bySlot: Touch[][] = [];
    for (const touch of this.touches) {
      while (bySlot.length <= touch.slot) bySlot.push([]);
      bySlot[touch.slot].push(touch);
    }
    const rows = new Map<string, number>();
    for (const { name } of variables) rows.set(name, (rows.get(name) ?? 0) + 1);
    spend(bySlot.length * Cost.Link);
    for (const { name, slot, start, end } of variables) {
      let values = [this.single[slot] ?? NONE];
      for (const { offset, next, value } of slot < bySlot.length ? bySlot[slot] : []) {
        if (value !== values[0] && (next === start || (offset >= start && offset < end))) values.push(value);
      }
      if (values.length > 1) values = [...new Set(values)].filter((value) => value !== NONE);
      const label = rows.get(name) !== 1 ? `${name};${start};${end}` : name;
      spend(values.length * 4 * Cost.Link);
      for (const value of values) named.push([label, value]);
    }
    this.recordReassigned(variables, bySlot, rows);
    return named;
  }

  /** Only for these does it take the order of statements to know which definition a name means at some offset. */
  private recordReassigned(
    variables: readonly LocalVariable[],
    bySlot: readonly Touch[][],
    rows: ReadonlyMap<string, number>,
  ): void {
    let names: Set<string> | undefined;
    for (const { name, slot, start, end } of variables) {
      const isStore = ({ offset, next }: Touch): boolean => next > start && offset >= start && offset < end;
      if (rows.get(name) !== 1 || bySlot[slot]?.some(isStore)) (names ??= new Set()).add(name);
    }
    if (!names) return;
    const reassigned = variables.filter(({ name }) => names.has(name));
    const slots = new Set(reassigned.map(({ slot }) => slot));
    const stores: Assignment[] = [];
    const merges: Assignment[] = [];
    for (const slot of slots) {
      for (const { offset, next, value } of bySlot[slot] ?? [])
        if (next !== NONE) stores.push([slot, next === 0 ? ON_ENTRY : momentAfter(offset), value]);
    }
    for (const [key, merge] of this.atEntry) {
      const { start } = this.flow.blocks[Math.floor(key / SLOTS)];
      if (slots.has(key % SLOTS)) merges.push([key % SLOTS, momentBefore(start), merge]);
    }
    this.builder.flow?.reassigned(reassigned, stores, merges);
  }

  private feed(merge: number, value: number, from?: Block, to?: Block): void {
    this.builder.feed(merge, value);
    this.builder.flow?.input(merge, value, from, to);
  }

  private current(block: Block, slot: number): number {
    return this.stored.get(block.index * SLOTS + slot)?.at(-1) ?? this.entryValue(block, slot);
  }

  private entryValue(block: Block, slot: number): number {
    const key = block.index * SLOTS + slot;
    let merge = this.atEntry.get(key);
    if (merge === undefined) {
      this.atEntry.set(key, (merge = this.builder.merge(block.start)));
      this.unconnected.push([block, slot, merge]);
    }
    return merge;
  }
}
