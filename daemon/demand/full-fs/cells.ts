import type { UnknownCause } from '../../../protocol/answers.js';
import type { NodeId } from '../../program/graph.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import type { Search } from '../search.js';
import { Stream } from '../stream.js';
import type { UnknownSet, UnknownSets } from './unknowns.js';

/** A load or store, of a field or an element. `value` is what is stored, or where the load puts its result. */
export interface HeapAccess {
  readonly statement: NodeId;
  readonly base: Cell;
  readonly value: Cell;
}

export class Allocated {
  /** The paper's pointed-to-by query has been raised. */
  isTracked = false;
  /** The cells that hold it. */
  readonly cells: Cell[] = [];
  /** Once it is tracked: the accesses that have it as their base, and at most one item if it escapes. */
  readonly accesses: Stream<HeapAccess>;
  readonly escapes: Stream<true>;

  constructor(
    search: Search,
    readonly node: NodeId,
    readonly type: TypeId,
  ) {
    this.accesses = new Stream(search);
    this.escapes = new Stream(search);
  }

  escape(): void {
    if (this.escapes.items.length === 0) this.escapes.add(true);
  }
}

export interface Unknown {
  readonly set: UnknownSet;
  readonly cause: UnknownCause;
  readonly node: NodeId;
}

export type Value = Allocated | Unknown;

/** The part of a variable's points-to set that has been asked for so far. */
export class Cell {
  readonly values: Stream<Value>;
  /** Finds the edges into it, when the paper's points-to query is raised. */
  onQuery: (() => void) | undefined;
  /** Finds the edges out of it, when a tracked object gets here. */
  onTracked: (() => void) | undefined;
  private isQueried = false;
  private isOpen = false;
  private readonly held = new Set<Allocated | UnknownSet>();
  private readonly sources = new Set<Cell>();

  constructor(
    private readonly search: Search,
    private readonly unknowns: UnknownSets,
    readonly type: TypeId,
  ) {
    this.values = new Stream(search);
  }

  add(value: Value): void {
    const { lookups, clock } = this.search;
    if (this.type === NO_TYPE) return;
    if (value instanceof Allocated) {
      if (clock.stalled || this.held.has(value) || !lookups.mayBeInstance(value.type, this.type)) return;
      this.held.add(value);
      value.cells.push(this);
      this.values.add(value);
      if (value.isTracked) this.open();
    } else {
      const set = this.unknowns.of([...value.set.types, this.type], value.set.selections);
      if (set && !clock.stalled && this.held.size < this.held.add(set).size) this.values.add({ ...value, set });
    }
  }

  /** Adds an edge from `source`. `pass` may hold values back or narrow them. */
  takeFrom(source: Cell, pass: (value: Value) => Value | undefined = (value) => value): void {
    if (this.search.clock.stalled || this.sources.has(source)) return;
    this.sources.add(source);
    source.values.listen((value) => {
      const passed = pass(value);
      if (passed) this.add(passed);
    });
    if (this.isQueried) source.query();
  }

  query(): this {
    if (this.isQueried || this.search.clock.stalled) return this;
    this.isQueried = true;
    const run = (): void => {
      for (const source of this.sources) source.query();
      this.onQuery?.();
    };
    this.search.schedule({ run });
    return this;
  }

  open(): void {
    if (this.isOpen) return;
    this.isOpen = true;
    this.search.schedule({ run: () => this.onTracked?.() });
  }
}

export function track(object: Allocated): Allocated {
  if (!object.isTracked) {
    object.isTracked = true;
    for (const cell of object.cells) cell.open();
  }
  return object;
}
