import type { Exposure } from '../../protocol/exposure.js';
import type { FlowDraft } from './flow-layout.js';

/**
 * A fragment is a list of nodes. A node is a statement together with the value that it defines, and its operands are
 * the nodes whose values it uses.
 */
export const enum NodeKind {
  /** `this` counts as the first. */
  Parameter,
  /** Operands: every value that the method returns. */
  Return,
  /** What the calls and throws from `offset` up to `detail` may throw. */
  Catch,
  Allocation,
  /** An unknown object. `detail` is its `Origin`. */
  Unknown,
  /** A merge of definitions, or a cast. Operands: the sources. */
  Copy,
  /** Operands: the base. */
  GetField,
  /** Operands: the base and the value. */
  PutField,
  GetStatic,
  /** Operands: the value. */
  PutStatic,
  /** Operands: the array. */
  GetElement,
  /** Operands: the array and the value. */
  PutElement,
  /** Operands of a call: one for each `Parameter` of the callee. */
  CallVirtual,
  CallSpecial,
  CallStatic,
  /** Operands: the exception. */
  Throw,
  /** Operands: values that are handed to code that is not modelled. */
  Escape,
}

export const enum NodeFlag {
  /** No instruction spells this statement out, so it is not a site that can be asked about. */
  Synthetic = 1,
  /** The nodes beside this call say all that it does with its arguments. */
  Modelled = 2,
  /** An array of length zero. Only its copies can have elements. */
  Empty = 4,
  /** A `Copy` whose value is a new array, with the class and the elements of its operand and any length. */
  Resized = 8,
  /** A `Copy` whose value is another object than its operand's, though one abstract object stands for both. */
  Duplicate = 16,
}

export const enum Origin {
  Constant,
  Native,
  Bootstrap,
}

/** An operand that is null, primitive or in dead code, and any other absent index. */
export const NONE = -1;

/** Every fragment begins with its parameters. These two follow them, and the rest is in the order of offsets. */
export const enum AfterParameters {
  Return,
  /** A `Catch` over the whole method. */
  Thrown,
  Body,
}

export function isFieldAccess(kind: NodeKind): boolean {
  return kind >= NodeKind.GetField && kind <= NodeKind.PutStatic;
}

export function isCall(kind: NodeKind): boolean {
  return kind >= NodeKind.CallVirtual && kind <= NodeKind.CallStatic;
}

/** Flags of our own, above the 16 bits of `Access`. */
export const enum ClassFlag {
  Lambda = 1 << 16,
  /** Stands for classes that are generated at run time. Its one method stands for all of theirs. */
  Generated = 1 << 17,
  HasNatives = 1 << 18,
}

/** A name and a descriptor, joined by the one character that neither can contain (JVMS 4.2.2). */
export function selectorOf(name: string, descriptor: string): string {
  return `${name}.${descriptor}`;
}

export function splitSelector(selector: string): [name: string, descriptor: string] {
  const dot = selector.indexOf('.');
  return [selector.slice(0, dot), selector.slice(dot + 1)];
}

/** `com.acme.Cart.total(Ljava/util/List;)J`. */
export function printedMethod(owner: string, { name, descriptor }: { name: string; descriptor: string }): string {
  return `${owner.replaceAll('/', '.')}.${name}${descriptor}`;
}

export interface MemberDraft {
  readonly name: string;
  readonly descriptor: string;
  readonly access: number;
}

export interface NodeDraft {
  readonly kind: NodeKind;
  flags: number;
  /** The declared or inferred type of the value. Absent if there is none, or if it is primitive. */
  type: string | undefined;
  readonly offset: number;
  readonly member: { readonly owner: string; readonly name: string; readonly descriptor: string } | undefined;
  readonly detail: number;
  operands: number[];
  /** The text of a string constant or the name in a class constant. Only lowering sees it. */
  constant: string | undefined;
}

export interface MethodDraft extends MemberDraft {
  readonly nodes: readonly NodeDraft[];
  /** Pairs of a bytecode offset and the source line that begins there. */
  readonly lines: readonly number[];
  /** The definitions of each named local. */
  readonly locals: readonly (readonly [name: string, node: number])[];
  readonly flow?: FlowDraft;
}

export interface ClassHeader {
  readonly name: string;
  /** `Access` and `ClassFlag`. */
  readonly flags: number;
  readonly superName: string | undefined;
  readonly interfaces: readonly string[];
}

/** How a lambda's class is named in answers. */
export interface LambdaOrigin {
  /** The printed name of the `invokedynamic` site. */
  readonly site: string;
  /** The printed name of the method that it runs. */
  readonly implementation: string;
}

export interface ClassDraft extends ClassHeader {
  readonly fields: readonly MemberDraft[];
  readonly methods: readonly MethodDraft[];
  readonly lambda?: LambdaOrigin;
}

/** What is loaded and unloaded as a whole: a class file with its synthetic classes, or a metadata file. */
export class UnitDraft {
  readonly classes: ClassDraft[] = [];
  readonly exposures = new Map<string, Exposure>();
  /** For a type, the other types as which its values are used. This is all that is known of a missing class. */
  readonly conversions = new Map<string, Set<string>>();
  sourceFile: string | undefined;
  /** The class file's version, or 0 for metadata. */
  version = 0;

  /** `name` is the class that the class file defines, or empty for metadata. */
  constructor(readonly name: string) {}

  expose(exposure: Exposure): void {
    const { kind, owner, name, parameters, inherited } = exposure;
    this.exposures.set(`${kind}.${owner}.${name}.${parameters}.${inherited}`, exposure);
  }

  /** A name for the next synthetic class. */
  syntheticName(role: string, host: string = this.name): string {
    return `${host}$$${role}$${this.classes.length}`;
  }
}
