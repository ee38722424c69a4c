// What `source-helper/` prints for a file. A number refers to a row of the outline's tables, and `NONE` to none.

/** The first and the last. */
export type Lines = readonly [from: number, to: number];

export interface Outline {
  readonly classes: readonly SourceClass[];
  readonly regions: readonly Region[];
  readonly events: readonly Event[];
  readonly expressions: readonly SourceExpression[];
  readonly locals: readonly Local[];
  /** The first error of attribution. It only matters to the regions that are unresolved. */
  readonly error?: string;
}

/** The file does not parse. */
export interface NoOutline {
  readonly problem: string;
}

/** An anonymous class or a lambda is found through the event that makes its object. */
interface Created {
  readonly creator?: number;
  readonly creatorRegion?: number;
}

export interface SourceClass extends Created {
  /** Compilers number local and anonymous classes as they like. */
  readonly name: string;
  readonly kind: 'class' | 'interface' | 'enum' | 'record' | 'annotation_type';
  /** Its constructors take an outer object, captured variables, or a name and an ordinal. */
  readonly hasHiddenParameters?: boolean;
  /** The region with its instance initialisers. */
  readonly initialisers: number;
}

/** Code that is compiled to one method. Instance initialisers go into each constructor that calls `super`. */
export interface Region extends Created {
  readonly kind: 'method' | 'constructor' | 'lambda' | 'instance' | 'static';
  readonly lines: Lines;
  readonly steps: readonly Step[];
  readonly class?: number;
  readonly name?: string;
  readonly descriptor?: string;
  readonly parameterCount?: number;
  /** A constructor that is not in the text. */
  readonly isImplicit?: boolean;
  readonly isUnresolved?: boolean;
  readonly hasRecordPatterns?: boolean;
}

/** The events of a region in the order of their instructions, as far as all compilers agree on it. */
export type Step =
  | number
  | 'initialisers'
  /** A loop's condition comes before its body or after it. */
  | { readonly condition: readonly Step[]; readonly body: readonly Step[] }
  /** They may be anywhere, as a `finally` block is copied to wherever its statement is left. */
  | { readonly apart: readonly Step[] };

/** A call, access or allocation in the source, which must have an instruction. */
export interface Event {
  /** `call add/1`, `get size`, `new com/acme/Cart`, and so on. `instructions.ts` gives instructions the same keys. */
  readonly key: string;
  /** Those of its statement. */
  readonly lines: Lines;
  /** The expressions that the instruction's first operands come from. */
  readonly operands: readonly number[];
  /** The operands hold only for an instruction with this many. */
  readonly arity?: number;
  /** The classes through which the instruction may name a static member. */
  readonly owners?: readonly string[];
  /** A compiler may have left it out. */
  readonly isOptional?: boolean;
}

/** One of the things that an expression can evaluate to. */
export type Term =
  | { readonly kind: 'event' | 'expression' | 'local'; readonly id: number }
  | { readonly kind: 'this' | 'null' | 'unknown' }
  /** Nothing more, but the value may have passed through an accessor. */
  | { readonly kind: 'relayed' }
  | { readonly kind: 'outer'; readonly type: string }
  /** The result of instructions on these lines that the source does not spell out. */
  | { readonly kind: 'string' | 'class' | 'box' | 'concatenation'; readonly lines: Lines };

/** The name in a variable's declaration counts as one too. */
export interface SourceExpression {
  /** Indexes into the text, or `NONE` if javac has made it up. */
  readonly start: number;
  readonly end: number;
  /** Where its statements or members begin, if it is a lambda or has a class body. */
  readonly body?: number;
  readonly region: number;
  /** The descriptor of its erased type. */
  readonly type: string;
  /** The paper's `PtrOf`: its value is the union of these. */
  readonly terms: readonly Term[];
  /** The call, access or allocation that it is, and the expression that this goes to. */
  readonly event?: number;
  readonly receiver?: number;
  /** A constant condition rules it out, so it is not compiled. */
  readonly isDropped?: boolean;
}

export interface Local {
  readonly name: string;
  readonly region: number;
  /** From its declaration to its last use. */
  readonly lines: Lines;
  /** Its position among the declared parameters. */
  readonly parameter?: number;
  readonly initialiser?: number;
  /** All that it is given. `NONE` is a value that is no expression's, such as a caught exception. */
  readonly assigned: readonly number[];
  /** By code that is sure to be compiled. */
  readonly isRead?: boolean;
  readonly isReassigned?: boolean;
}

export function isWithin(line: number | undefined, [from, to]: Lines): boolean {
  return line !== undefined && line >= from && line <= to;
}

/** Leaves out the numbers in the names of local and anonymous classes. */
export function unnumbered(text: string): string {
  return text.replace(/\$\d+/g, '$$#');
}

export function isReference({ type }: SourceExpression): boolean {
  return type.length > 1;
}
