/** A table that a search can look into, and that a change of the world can alter. */
export const enum Table {
  /** By type: its definitions and those of its supertypes, or their absence. */
  Class,
  /** By type: its subtypes and their definitions. */
  Subtypes,
  /** By method: the calls that can reach it. */
  Callers,
  /** By field. */
  Stores,
  /** By field. */
  Loads,
  /** By member name: who reaches it from outside the bytecode. */
  Exposures,
  /** By type: those of its subtypes that are witnesses in `Absences`. */
  Cones,
  /** By a row of `Absences`: something that none of a type's subtypes has. */
  Absences,
}

/** One row of one table. */
export type Dependency = number & { readonly brand: 'dependency' };

const TABLE_BITS = 3;

export function dependencyOn(table: Table, row: number): Dependency {
  return ((row << TABLE_BITS) | table) as Dependency;
}

export function tableOf(dependency: Dependency): Table {
  return dependency & ((1 << TABLE_BITS) - 1);
}

export function rowOf<Id extends number>(dependency: Dependency): Id {
  return (dependency >> TABLE_BITS) as Id;
}
