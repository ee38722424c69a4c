import { NONE } from '../fragment/fragment.js';
import { PairMap } from '../program/ints.js';
import type { TypeId } from '../program/symbols.js';
import type { Cell, FlowGraph } from './flow-graph.js';
import type { ObjectId } from './heap.js';
import { EMPTY, type SetId, type SetTable } from './sets.js';

/**
 * One cell for each object and key, which is a field or the elements of an array. Many accesses have much the same
 * bases, so each part of a set of bases gets one junction, and an access needs one edge instead of one for each object.
 */
export class Slots {
  private readonly cells = new PairMap();
  private readonly junctions = { from: new PairMap(), to: new PairMap() };

  constructor(
    private readonly sets: SetTable,
    private readonly flow: FlowGraph,
    private readonly typeOf: (object: ObjectId, key: number) => TypeId,
  ) {}

  of(object: ObjectId, key: number): Cell {
    let cell = this.cells.get(object, key, NONE) as Cell;
    if (cell === NONE) this.cells.set(object, key, (cell = this.flow.newCell(this.typeOf(object, key))));
    return cell;
  }

  read(bases: SetId, key: number, into: Cell): void {
    if (bases !== EMPTY) this.flow.connect(this.junction(bases, key, 'from'), into);
  }

  write(bases: SetId, key: number, value: Cell): void {
    if (bases !== EMPTY) this.flow.connect(value, this.junction(bases, key, 'to'));
  }

  private junction(bases: SetId, key: number, way: 'to' | 'from'): Cell {
    let junction = this.junctions[way].get(bases, key, NONE) as Cell;
    if (junction !== NONE) return junction;
    const cells =
      this.sets.halves(bases)?.map((half) => this.junction(half, key, way)) ??
      this.sets.members<ObjectId>(bases).map((object) => this.of(object, key));
    this.junctions[way].set(bases, key, (junction = this.flow.junction(cells, way)));
    return junction;
  }
}
