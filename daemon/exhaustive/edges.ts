import { NONE } from '../fragment/fragment.js';
import { IntVector } from '../program/ints.js';

/** A directed graph, as one linked list of edges for each vertex. A list ends with `NONE`. */
export class Edges<Vertex extends number> {
  private readonly heads = new IntVector();
  private readonly targets = new IntVector<Vertex>();
  private readonly links = new IntVector();

  get size(): number {
    return this.targets.length;
  }

  get vertexCount(): number {
    return this.heads.length;
  }

  addVertex(): Vertex {
    return this.heads.push(NONE) as Vertex;
  }

  add(from: Vertex, to: Vertex): void {
    this.links.push(this.heads.at(from));
    this.heads.set(from, this.targets.push(to));
  }

  first(from: Vertex): number {
    return this.heads.at(from);
  }

  next(edge: number): number {
    return this.links.at(edge);
  }

  target(edge: number): Vertex {
    return this.targets.at(edge);
  }

  /** The graph between the vertices' representatives, without loops and parallel edges. */
  quotient(representative: (vertex: Vertex) => Vertex): Edges<Vertex> {
    const { vertexCount } = this;
    const result = new Edges<Vertex>();
    const firstMember = new Int32Array(vertexCount).fill(NONE);
    const nextMember = new Int32Array(vertexCount);
    while (result.vertexCount < vertexCount) {
      const vertex = result.addVertex();
      nextMember[vertex] = firstMember[representative(vertex)];
      firstMember[representative(vertex)] = vertex;
    }
    const lastSource = new Int32Array(vertexCount).fill(NONE);
    for (let from = 0 as Vertex; from < vertexCount; from++) {
      for (let member = firstMember[from]; member !== NONE; member = nextMember[member]) {
        for (let edge = this.first(member as Vertex); edge !== NONE; edge = this.next(edge)) {
          const to = representative(this.target(edge));
          if (to !== from && lastSource[to] !== from) result.add(from, to);
          lastSource[to] = from;
        }
      }
    }
    return result;
  }

  /**
   * Tarjan's strongly connected components over the edges that `follows` takes. Each vertex is reported with the root
   * of its component, and a component after all those that it leads to.
   */
  components(follows: (from: Vertex, to: Vertex) => boolean, report: (vertex: Vertex, root: Vertex) => void): void {
    const { vertexCount } = this;
    const done = vertexCount + 1;
    const [numbers, lowest, cursors] = [0, 0, 0].map(() => new Int32Array(vertexCount));
    const path = new IntVector<Vertex>();
    const open = new IntVector<Vertex>();
    let visited = 0;
    const enter = (vertex: Vertex): void => {
      numbers[vertex] = lowest[vertex] = ++visited;
      cursors[vertex] = this.first(vertex);
      path.push(vertex);
    };
    for (let start = 0 as Vertex; start < vertexCount; start++) {
      if (numbers[start] === 0) enter(start);
      while (path.length > 0) {
        const from = path.at(path.length - 1);
        const edge = cursors[from];
        if (edge !== NONE) {
          const to = this.target(edge);
          const isFollowed = follows(from, to);
          if (isFollowed && numbers[to] === 0) {
            enter(to);
          } else {
            if (isFollowed) lowest[from] = Math.min(lowest[from], lowest[to]);
            cursors[from] = this.next(edge);
          }
          continue;
        }
        path.length--;
        // Vertices wait in postorder, so that the reverse of the reports is a good order within a component too.
        open.push(from);
        if (lowest[from] < numbers[from]) continue;
        let first = open.length - 1;
        while (first > 0 && numbers[open.at(first - 1)] > numbers[from]) first--;
        for (let at = first; at < open.length; at++) {
          lowest[open.at(at)] = done;
          report(open.at(at), from);
        }
        open.length = first;
      }
    }
  }
}
