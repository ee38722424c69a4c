/**
 * A unit's fragments as they are stored. Nothing has to be parsed before one method can be read.
 *
 *     header   32-bit values, by `Header`
 *     keys     32-bit index keys, sorted; `Header.Ordinals` gives the declaration behind each
 *     words    16 bits each if every value fits, otherwise 32
 *     text     all strings in a row, in Latin-1 if they fit, otherwise in UTF-16
 *
 * A word that can be absent holds its value plus one.
 */
export const enum Header {
  KeyCount,
  WordCount,
  BytesPerWord,
  BytesPerCharacter,
  /** The rest are the positions of tables among the words. */
  Strings,
  /** An owner and a selector each. */
  Members,
  Declarations,
  /** For each class, a lambda's site and implementation. Then the source file. */
  Classes,
  Ordinals,
  Size,
}

/** The words of a field's or method's entry. */
export const enum DeclarationWord {
  Class,
  Selector,
  Access,
  /** Where the fragment begins. Absent for a field. */
  Fragment,
  Size,
}

/** The words at the start of a fragment. The lines, the named locals, the nodes and the control flow follow. */
export const enum FragmentWord {
  NodeCount,
  LineCount,
  LocalCount,
  /** Where its control flow begins, as `flow-layout.ts` describes it. Absent if it has none. */
  Flow,
  Size,
}

/** The words at the start of a node. The operands follow. */
export const enum NodeWord {
  KindAndFlags,
  Type,
  Offset,
  /** The member, if the kind has one. */
  Detail,
  OperandCount,
  Size,
}

export const FLAGS_SHIFT = 8;
