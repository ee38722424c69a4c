import type { UnknownCause } from '../../../protocol/answers.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import { NO_TYPE, type TypeId } from '../../program/symbols.js';
import { type Goal, NO_STATE, type Search, type StateId } from '../search.js';
import { Allocated, Cell } from './cells.js';
import { UnknownSets } from './unknowns.js';

/** A cell for each node. Each query on a node, and each node that a tracked object reaches, costs one step. */
export class Variables {
  readonly lookups: Lookups;
  readonly unknowns: UnknownSets;
  private readonly cells = new Map<NodeId, Cell>();
  private readonly queries: number;
  private readonly uses: number;

  constructor(
    readonly search: Search,
    findSources: (node: NodeId) => void,
    findUses: (node: NodeId) => void,
  ) {
    this.lookups = search.lookups;
    this.unknowns = new UnknownSets(search.lookups);
    const goalFor = (find: (node: NodeId) => void): Goal => ({
      expand: (state: StateId) => {
        this.lookups.enter(this.lookups.graph.method(search.node(state)));
        find(search.node(state));
      },
    });
    this.queries = search.addGoal(goalFor(findSources));
    this.uses = search.addGoal(goalFor(findUses));
  }

  of(node: NodeId): Cell {
    let cell = this.cells.get(node);
    if (!cell) {
      const { search, lookups } = this;
      this.cells.set(node, (cell = this.temporary(lookups.graph.type(node))));
      if (node === NO_NODE || cell.type === NO_TYPE) return cell;
      cell.onQuery = () => search.mark(this.queries, node, lookups.object, NO_STATE);
      cell.onTracked = () => search.mark(this.uses, node, lookups.object, NO_STATE);
    }
    return cell;
  }

  temporary(type: TypeId): Cell {
    return new Cell(this.search, this.unknowns, type);
  }

  /** A cell with those objects of `source` that have the type. */
  filtered(source: Cell, type: TypeId): Cell {
    const cell = this.temporary(type);
    // The edge is added from the worklist, where nothing can have stalled before it.
    this.search.schedule({ run: () => cell.takeFrom(source) });
    return cell;
  }

  addUnknown(cell: Cell, types: readonly TypeId[], cause: UnknownCause, node: NodeId): void {
    const set = types.includes(NO_TYPE) ? undefined : this.unknowns.of(types);
    if (set) cell.add({ set, cause, node });
  }

  /** Whatever allocation gets to the cell escapes. */
  leak(cell: Cell): void {
    cell.values.listen((value) => value instanceof Allocated && value.escape());
  }
}
