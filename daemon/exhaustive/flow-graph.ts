import { NONE } from '../fragment/fragment.js';
import { IntVector, PairMap } from '../program/ints.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import { Agenda } from './agenda.js';
import { Edges } from './edges.js';
import type { Filters } from './filters.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';

/** Anything that holds a points-to set: a variable, a field of an object, or a junction that saves edges. */
export type Cell = number & { readonly brand: 'cell' };

/** Holds nothing, whatever flows into it. */
export const NOWHERE = 0 as Cell;

export interface Watcher {
  /** Is given each object of the cell once. */
  see(added: SetId, isFirst: boolean): void;
}

/** Cycles are looked for again when the edges have grown by this factor, which keeps the total cost linear. */
const GROWTH_BETWEEN_SORTS = 2;
const WORK_PER_PULSE = 1 << 12;

/**
 * Subset constraints between cells. Objects travel in waves, in topological order, and watchers see them after each.
 * Most of a large program is one cycle, so a wave costs much the same however little it carries. If the watchers waited
 * for the waves to die down, there would be about 20 times as many.
 */
export class FlowGraph {
  /** Between representatives only. */
  private edges = new Edges<Cell>();
  private readonly types = new IntVector<TypeId>();
  private readonly contents = new IntVector<SetId>();
  /** The part of a cell's contents that its edges have carried. */
  private readonly sent = new IntVector<SetId>();
  private readonly representatives = new IntVector<Cell>();
  private readonly agenda = new Agenda<Cell>();
  private readonly narrowed = new PairMap();
  private readonly watched = new IntVector<Cell>();
  private readonly seen = new IntVector<SetId>();
  private readonly watchers: Watcher[] = [];
  private sortedEdges = 0;
  private work = 0;

  /** `pulse` is called every so often, and may throw to end the analysis. */
  constructor(
    private readonly sets: SetTable,
    private readonly filters: Pick<Filters, 'any' | 'restrict' | 'includes'>,
    private readonly pulse: () => void,
  ) {
    this.newCell(NO_TYPE);
  }

  get edgeCount(): number {
    return this.edges.size;
  }

  get cellCount(): number {
    return this.types.length;
  }

  /** Whether every cell has sent on all that it holds. */
  get isSettled(): boolean {
    return this.agenda.isEmpty;
  }

  /** Cells are numbered consecutively. A cell takes in only objects of its type. */
  newCell(type: TypeId): Cell {
    const cell = this.edges.addVertex();
    this.types.push(type);
    this.contents.push(EMPTY);
    this.sent.push(EMPTY);
    this.representatives.push(cell);
    this.agenda.append(cell);
    return cell;
  }

  /** A cell with those of `cell`'s objects that are of `type`. It is only to be read. */
  narrow(cell: Cell, type: TypeId): Cell {
    if (this.filters.includes(type, this.types.at(cell))) return cell;
    let narrowed = this.narrowed.get(cell, type, NONE) as Cell;
    if (narrowed === NONE) {
      this.narrowed.set(cell, type, (narrowed = this.newCell(type)));
      this.connect(cell, narrowed);
    }
    return narrowed;
  }

  /** One cell in place of several, which feeds them all or is fed by them all. */
  junction(cells: readonly Cell[], way: 'to' | 'from'): Cell {
    const some = cells.filter((cell, at) => cell !== NOWHERE && cell !== cells[at - 1]);
    if (some.length <= 1) return some[0] ?? NOWHERE;
    const type = this.types.at(some[0]);
    const junction = this.newCell(some.every((cell) => this.types.at(cell) === type) ? type : this.filters.any);
    for (const cell of some) {
      if (way === 'to') this.connect(junction, cell);
      else this.connect(cell, junction);
    }
    return junction;
  }

  objectsIn(cell: Cell): SetId {
    return this.contents.at(this.find(cell));
  }

  add(cell: Cell, objects: SetId): void {
    this.insert(this.find(cell), this.filters.restrict(objects, this.types.at(cell)));
  }

  connect(from: Cell, to: Cell): void {
    if (this.types.at(from) === NO_TYPE || this.types.at(to) === NO_TYPE) return;
    const source = this.find(from);
    const target = this.find(to);
    if (source === target) return;
    this.edges.add(source, target);
    const sent = this.sent.at(source);
    if (this.types.at(from) === this.types.at(to)) this.insert(target, sent);
    else this.add(target, sent);
    this.tick();
  }

  watch(cell: Cell, watcher: Watcher): void {
    if (this.types.at(cell) === NO_TYPE) return;
    this.watched.push(cell);
    this.seen.push(EMPTY);
    this.watchers.push(watcher);
  }

  /** One wave. What it sends back against the order waits for the next. */
  propagate(): void {
    if (this.edges.size > this.sortedEdges * GROWTH_BETWEEN_SORTS) this.sort();
    this.agenda.sweep((cell) => this.send(cell));
  }

  /** Returns whether any watcher had something to see. */
  notify(): boolean {
    let hasNews = false;
    for (let at = 0; at < this.watchers.length; at++) {
      const objects = this.objectsIn(this.watched.at(at));
      const seen = this.seen.at(at);
      if (objects === seen) continue;
      this.seen.set(at, objects);
      this.watchers[at].see(this.sets.difference(objects, seen), seen === EMPTY);
      this.tick();
      hasNews = true;
    }
    return hasNews;
  }

  tick(): void {
    if (++this.work % WORK_PER_PULSE === 0) this.pulse();
  }

  private send(cell: Cell): void {
    const { edges, types } = this;
    const objects = this.contents.at(cell);
    this.sent.set(cell, objects);
    let type = types.at(cell);
    // A union skips what the two sets share, so sending only the difference would save nothing.
    let passing = objects;
    for (let edge = edges.first(cell); edge !== NONE; edge = edges.next(edge)) {
      const target = edges.target(edge);
      if (types.at(target) !== type) passing = this.filters.restrict(objects, (type = types.at(target)));
      this.insert(target, passing);
    }
    this.tick();
  }

  private insert(cell: Cell, objects: SetId): void {
    const grown = this.sets.union(this.contents.at(cell), objects);
    if (grown === this.contents.at(cell)) return;
    this.contents.set(cell, grown);
    this.agenda.schedule(cell);
  }

  /** The cells of a cycle end up equal only if they have the same type, so only such cycles are collapsed. */
  private sort(): void {
    const { types, agenda } = this;
    this.edges.components(
      (from, to) => types.at(from) === types.at(to),
      (cell, root) => this.merge(cell, root),
    );
    this.pulse();
    this.edges = this.edges.quotient((cell) => this.find(cell));
    this.pulse();
    const reversed = new IntVector<Cell>();
    this.edges.components(
      () => true,
      (cell) => void (this.find(cell) === cell && reversed.push(cell)),
    );
    agenda.clear();
    for (let at = reversed.length - 1; at >= 0; at--) {
      const cell = reversed.at(at);
      agenda.append(cell);
      if (this.contents.at(cell) !== this.sent.at(cell)) agenda.schedule(cell);
    }
    this.sortedEdges = this.edges.size;
  }

  private merge(cell: Cell, root: Cell): void {
    if (cell === root) return;
    this.representatives.set(cell, root);
    this.contents.set(root, this.sets.union(this.contents.at(root), this.contents.at(cell)));
    this.sent.set(root, this.sets.intersection(this.sent.at(root), this.sent.at(cell)));
  }

  private find(cell: Cell): Cell {
    const { representatives } = this;
    let root = representatives.at(cell);
    if (root === cell) return cell;
    while (representatives.at(root) !== root) root = representatives.at(root);
    representatives.set(cell, root);
    return root;
  }
}
