import { NONE } from '../fragment/fragment.js';
import { IntVector } from '../program/ints.js';

const BITS_PER_WORD = 32;

/** Vertices in a fixed order, of which some are due. They are served in sweeps from the first to the last. */
export class Agenda<Vertex extends number> {
  private readonly order = new IntVector<Vertex>();
  private readonly ranks = new IntVector();
  /** One bit for each rank. */
  private readonly due = new IntVector();
  private dueCount = 0;

  get isEmpty(): boolean {
    return this.dueCount === 0;
  }

  /** Puts a vertex last in the order. Vertices must first come in the order of their numbers. */
  append(vertex: Vertex): void {
    const rank = this.order.push(vertex);
    if (vertex === this.ranks.length) this.ranks.push(NONE);
    this.ranks.set(vertex, rank);
    if (rank % BITS_PER_WORD === 0) this.due.push(0);
  }

  /** Forgets the order, and what was due. */
  clear(): void {
    this.order.length = this.due.length = this.dueCount = 0;
  }

  schedule(vertex: Vertex): void {
    const rank = this.ranks.at(vertex);
    const word = this.due.at(rank >> 5);
    if (word & (1 << rank)) return;
    this.due.set(rank >> 5, word | (1 << rank));
    this.dueCount++;
  }

  sweep(serve: (vertex: Vertex) => void): void {
    const { due, order } = this;
    for (let at = 0; at < due.length; at++) {
      for (let word = due.at(at); word !== 0; word = due.at(at)) {
        due.set(at, word & (word - 1));
        this.dueCount--;
        serve(order.at(at * BITS_PER_WORD + 31 - Math.clz32(word & -word)));
      }
    }
  }
}
