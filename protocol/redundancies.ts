/** A field access that a compiler could remove, given the right answers about its pairs. */
export interface Redundancy {
  readonly site: string;
  readonly kind: 'load' | 'store';
  /**
   * Accesses to the same field, nearest first: for a load the stores before it, and for a store all that come after it.
   * Nothing else lies between them that could read or write the field.
   */
  readonly others: readonly { readonly site: string; readonly kind: 'load' | 'store' }[];
}
