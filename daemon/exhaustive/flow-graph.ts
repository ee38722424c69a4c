import { NONE } from '../fragment/fragment.js';
import { IntVector, PairMap } from '../program/ints.js';
import { Edges } from './edges.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';

/** Anything that holds a points-to set: a variable, a field of an object, or a junction that saves edges. */
export type Cell = number & { readonly brand: 'cell' };

/** Holds nothing, whatever flows into it. */
export const NOWHERE = 0 as Cell;

/** Cycles are looked for again when the edges have grown by this factor, which keeps the total cost linear. */
const GROWTH_BETWEEN_SORTS = 2;
const WORK_PER_PULSE = 1 << 14;

/**
 * Subset constraints between cells. It knows nothing of Java. Differences travel in waves, in topological order, and
 * watchers see them only when the waves have died down, so that they get few and large ones.
 */
export class FlowGraph {
  /** Between representatives only. */
  private edges = new Edges<Cell>();
  private readonly filters = new IntVector<SetId>();
  private readonly contents = new IntVector<SetId>();
  /** The part of a cell's contents that its edges have carried. */
  private readonly sent = new IntVector<SetId>();
  private readonly representatives = new IntVector<Cell>();
  private readonly order = new IntVector<Cell>();
  private readonly narrowed = new PairMap();
  private readonly watched = new IntVector<Cell>();
  private readonly seen = new IntVector<SetId>();
  private readonly watchers: ((added: SetId) => void)[] = [];
  private sortedEdges = 0;
  private work = 0;
  /** Whether no cell has grown since the last wave began. */
  isSettled = true;

  /** `pulse` is called every so often, and may throw to end the analysis. */
  constructor(
    private readonly sets: SetTable,
    private readonly pulse: () => void,
  ) {
    this.newCell(EMPTY);
  }

  get edgeCount(): number {
    return this.edges.size;
  }

  /** Cells are numbered consecutively. A cell takes in only members of `filter`. */
  newCell(filter: SetId): Cell {
    const cell = this.edges.addVertex();
    this.filters.push(filter);
    this.contents.push(EMPTY);
    this.sent.push(EMPTY);
    this.representatives.push(cell);
    if (filter !== EMPTY) this.order.push(cell);
    return cell;
  }

  /** A cell with those of `cell`'s objects that are in `filter`. It is only to be read. */
  narrow(cell: Cell, filter: SetId): Cell {
    if (this.sets.includes(filter, this.filters.at(cell))) return cell;
    let narrowed = this.narrowed.get(cell, filter, NONE) as Cell;
    if (narrowed === NONE) {
      this.narrowed.set(cell, filter, (narrowed = this.newCell(filter)));
      this.connect(cell, narrowed);
    }
    return narrowed;
  }

  objectsIn(cell: Cell): SetId {
    return this.contents.at(this.find(cell));
  }

  add(cell: Cell, objects: SetId): void {
    this.insert(this.find(cell), this.sets.intersection(objects, this.filters.at(cell)));
  }

  connect(from: Cell, to: Cell): void {
    if (this.filters.at(from) === EMPTY || this.filters.at(to) === EMPTY) return;
    const source = this.find(from);
    this.edges.add(source, this.find(to));
    this.add(to, this.sent.at(source));
    this.tick();
  }

  /** `watcher` is given each object of the cell once. */
  watch(cell: Cell, watcher: (added: SetId) => void): void {
    if (this.filters.at(cell) === EMPTY) return;
    this.watched.push(cell);
    this.seen.push(EMPTY);
    this.watchers.push(watcher);
  }

  propagate(): void {
    if (this.edges.size > this.sortedEdges * GROWTH_BETWEEN_SORTS) this.sort();
    while (!this.isSettled) {
      this.isSettled = true;
      for (let at = 0; at < this.order.length; at++) {
        const cell = this.order.at(at);
        if (this.contents.at(cell) !== this.sent.at(cell)) this.send(cell);
      }
    }
  }

  /** Returns whether any watcher had something to see. */
  notify(): boolean {
    let hasNews = false;
    for (let at = 0; at < this.watchers.length; at++) {
      const objects = this.objectsIn(this.watched.at(at));
      const seen = this.seen.at(at);
      if (objects === seen) continue;
      this.seen.set(at, objects);
      this.watchers[at](this.sets.difference(objects, seen));
      this.tick();
      hasNews = true;
    }
    return hasNews;
  }

  private send(cell: Cell): void {
    const { edges, sets } = this;
    const added = sets.difference(this.contents.at(cell), this.sent.at(cell));
    this.sent.set(cell, this.contents.at(cell));
    let filter = this.filters.at(cell);
    let passing = added;
    for (let edge = edges.first(cell); edge !== NONE; edge = edges.next(edge)) {
      const target = edges.target(edge);
      if (this.filters.at(target) !== filter) passing = sets.intersection(added, (filter = this.filters.at(target)));
      this.insert(target, passing);
    }
    this.tick();
  }

  private insert(cell: Cell, objects: SetId): void {
    const grown = this.sets.union(this.contents.at(cell), objects);
    if (grown === this.contents.at(cell)) return;
    this.contents.set(cell, grown);
    this.isSettled = false;
  }

  /** The cells of a cycle end up equal only if they have the same filter, so only such cycles are collapsed. */
  private sort(): void {
    const { filters, order } = this;
    this.edges.components(
      (from, to) => filters.at(from) === filters.at(to),
      (cell, root) => this.merge(cell, root),
    );
    this.pulse();
    this.edges = this.edges.quotient((cell) => this.find(cell));
    this.pulse();
    const reversed = new IntVector<Cell>();
    this.edges.components(
      () => true,
      (cell) => void (this.find(cell) === cell && filters.at(cell) !== EMPTY && reversed.push(cell)),
    );
    order.length = 0;
    for (let at = reversed.length - 1; at >= 0; at--) order.push(reversed.at(at));
    this.sortedEdges = this.edges.size;
  }

  private merge(cell: Cell, root: Cell): void {
    if (cell === root) return;
    this.representatives.set(cell, root);
    this.contents.set(root, this.sets.union(this.contents.at(root), this.contents.at(cell)));
    this.sent.set(root, this.sets.intersection(this.sent.at(root), this.sent.at(cell)));
    this.isSettled = false;
  }

  private find(cell: Cell): Cell {
    const { representatives } = this;
    let root = representatives.at(cell);
    if (root === cell) return cell;
    while (representatives.at(root) !== root) root = representatives.at(root);
    representatives.set(cell, root);
    return root;
  }

  private tick(): void {
    if (++this.work % WORK_PER_PULSE === 0) this.pulse();
  }
}
