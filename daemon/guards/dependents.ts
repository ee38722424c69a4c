import { type Dependency, rowOf, tableOf } from '../program/dependency.js';
import { IntVector, Rows } from '../program/ints.js';

/** A link joins one entry to one row. It is in two chains: the row's, both ways, and the entry's. */
const enum Link {
  Sibling,
  Dependency,
  Entry,
  Previous,
  Next,
  Size,
}

export const BYTES_PER_LINK = 4 * Link.Size;
const ROWS_RESERVED = 2 ** 19;

/** The reverse index: from a row of the world's tables to the cached answers that have read it. */
export class Dependents<Entry extends number> {
  private readonly links = new Rows<Link>(Link.Size);
  /** For each table, the first link of each row, or 0. */
  private readonly heads: IntVector[] = [];

  /** Returns the first link of the entry's chain, or 0. */
  add(entry: Entry, dependencies: IntVector<Dependency>): number {
    const { links } = this;
    let chain = 0;
    for (let at = dependencies.length - 1; at >= 0; at--) {
      const dependency = dependencies.at(at);
      const heads = this.headsFor(dependency);
      const [link, next] = [links.allocate(), heads.at(rowOf(dependency))];
      links.set(link, Link.Sibling, chain);
      links.set(link, Link.Dependency, dependency);
      links.set(link, Link.Entry, entry);
      links.set(link, Link.Previous, 0);
      links.set(link, Link.Next, next);
      if (next !== 0) links.set(next, Link.Previous, link);
      heads.set(rowOf(dependency), link);
      chain = link;
    }
    return chain;
  }

  remove(chain: number): void {
    const { links } = this;
    while (chain !== 0) {
      const link = chain;
      const dependency = links.get(link, Link.Dependency) as Dependency;
      const [previous, next] = [links.get(link, Link.Previous), links.get(link, Link.Next)];
      if (next !== 0) links.set(next, Link.Previous, previous);
      if (previous !== 0) links.set(previous, Link.Next, next);
      else this.headsFor(dependency).set(rowOf(dependency), next);
      chain = links.get(link, Link.Sibling);
      links.free(link);
    }
  }

  dependenciesIn(chain: number): Dependency[] {
    const dependencies: Dependency[] = [];
    for (; chain !== 0; chain = this.links.get(chain, Link.Sibling)) {
      dependencies.push(this.links.get(chain, Link.Dependency) as Dependency);
    }
    return dependencies;
  }

  /** The first link of a row, or 0. */
  first(dependency: Dependency): number {
    const heads: IntVector | undefined = this.heads[tableOf(dependency)];
    return heads && rowOf(dependency) < heads.length ? heads.at(rowOf(dependency)) : 0;
  }

  next(link: number): number {
    return this.links.get(link, Link.Next);
  }

  entryAt(link: number): Entry {
    return this.links.get(link, Link.Entry) as Entry;
  }

  private headsFor(dependency: Dependency): IntVector {
    while (this.heads.length <= tableOf(dependency)) this.heads.push(new IntVector());
    const heads = this.heads[tableOf(dependency)];
    const row = rowOf(dependency);
    if (row >= heads.length) {
      if (row > ROWS_RESERVED >> 8) heads.reserve(ROWS_RESERVED);
      heads.extendTo(row + 1);
    }
    return heads;
  }
}
