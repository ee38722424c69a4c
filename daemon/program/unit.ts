import type { Exposure } from '../../protocol/exposure.js';
import { Access } from '../classfile/access.js';
import { Body } from '../fragment/body.js';
import { ClassFlag, NONE } from '../fragment/fragment.js';
import { hashText } from '../fragment/index-keys.js';
import { conversionsOf, outlineOf, type Summary } from '../fragment/summary.js';
import { type MemberId, NO_TYPE, type SelectorId, type Symbols, type TypeId } from './symbols.js';

/** Where fragments come from. In the daemon, this is the store. */
export interface BodySource {
  bodyOf(id: number): Uint8Array;
}

/** One definition of a class. */
export interface Definition {
  readonly type: TypeId;
  readonly flags: number;
  readonly superclass: TypeId;
  /** The superclass and the interfaces. */
  readonly supertypes: readonly TypeId[];
  readonly unit: Unit;
  readonly index: number;
}

/** A field or method of one definition. Without a definition, it stands for whatever a missing class declares. */
export class Declaration {
  /** Where its fragment lies in the graph, once it has been read. */
  firstNode: number = NONE;
  endNode: number = NONE;
  parameterCount = 0;

  constructor(
    readonly owner: TypeId,
    readonly selector: SelectorId,
    readonly member: MemberId,
    readonly access: number,
    readonly isMethod: boolean,
    readonly definition: Definition | undefined,
    readonly ordinal: number,
  ) {}

  get isMissing(): boolean {
    return this.definition === undefined;
  }

  get isGenerated(): boolean {
    return ((this.definition?.flags ?? 0) & ClassFlag.Generated) !== 0;
  }

  is(access: Access): boolean {
    return (this.access & access) !== 0;
  }

  /** Whether a call that resolves to it needs no receiver to select it. */
  get isSealed(): boolean {
    return this.is(Access.Private) || this.is(Access.Final);
  }
}

/**
 * The order of every list that a search walks. It does not depend on the order of loading, so neither do the steps
 * that a search takes, nor what it finds within a limit.
 */
export function compareUnits(a: Unit, b: Unit): number {
  return a.rank - b.rank || (a.slot < b.slot ? -1 : Number(a.slot > b.slot));
}

export function compareDefinitions(a: Definition, b: Definition): number {
  return compareUnits(a.unit, b.unit) || a.index - b.index;
}

/** A loaded class file or metadata file. Its fragments are read when a search first needs one. */
export class Unit {
  /** The class that it defines, or empty for metadata. */
  readonly name: string;
  readonly version: number;
  /** A hash of its slot, which is quicker to compare. */
  readonly rank: number;
  readonly keys: Int32Array;
  readonly definitions: readonly Definition[];
  readonly exposures: readonly Exposure[];
  readonly conversions: readonly (readonly TypeId[])[];
  /** Its number in the key index, while it is loaded. */
  number: number = NONE;
  /** How many nodes of the graph are its own. */
  nodesRead = 0;
  private cached: { body: Body; types: TypeId[]; members: MemberId[] } | undefined;
  private declarations: Declaration[] | undefined;

  constructor(
    /** A later unit with the same slot replaces this one. */
    readonly slot: string,
    readonly summary: Summary,
    readonly fromJdk: boolean,
    private readonly symbols: Symbols,
    private readonly source: BodySource,
  ) {
    const [name, version, classes, exposures] = outlineOf(summary);
    const intern = (type: string): TypeId => symbols.types.intern(type);
    this.name = name;
    this.version = version;
    this.rank = hashText(slot) >> 2;
    this.keys = summary.keys;
    this.exposures = exposures;
    this.conversions = conversionsOf(summary).map((types) => types.map(intern));
    this.definitions = classes.map(([type, flags, superName, ...interfaces], index) => {
      const superclass = superName === null ? NO_TYPE : intern(superName);
      const supertypes = superName === null ? interfaces.map(intern) : [superclass, ...interfaces.map(intern)];
      return { type: intern(type), flags, superclass, supertypes, unit: this, index };
    });
  }

  /** The class, or the metadata file, for people. */
  get label(): string {
    return this.name === '' ? this.slot : this.name.replaceAll('/', '.');
  }

  /** The class loader that its slot names. Empty for the class path and the JVM's built-in loaders. */
  get loader(): string {
    return this.slot.split(';')[1] ?? '';
  }

  get body(): Body {
    return this.read().body;
  }

  declaration(ordinal: number): Declaration {
    const declarations = (this.declarations ??= new Array<Declaration>(this.body.declarationCount));
    if (declarations[ordinal]) return declarations[ordinal];
    const { classIndex, selector: text, access, isMethod } = this.body.declaration(ordinal);
    const definition = this.definitions[classIndex];
    const selector = this.symbols.selectors.intern(text);
    const member = this.symbols.member(definition.type, selector);
    return (declarations[ordinal] = new Declaration(
      definition.type,
      selector,
      member,
      access,
      isMethod,
      definition,
      ordinal,
    ));
  }

  declarationsOf(definition: Definition): Declaration[] {
    const all = Array.from({ length: this.body.declarationCount }, (_, ordinal) => this.declaration(ordinal));
    return all.filter((declaration) => declaration.definition === definition);
  }

  /** The type that one of the body's strings names. */
  type(string: number): TypeId {
    const { body, types } = this.read();
    return (types[string] ??= this.symbols.types.intern(body.string(string)));
  }

  member(index: number): MemberId {
    const { body, members } = this.read();
    return (members[index] ??= this.symbols.member(
      this.type(body.ownerOfMember(index)),
      this.symbols.selectors.intern(body.selectorOfMember(index)),
    ));
  }

  private read(): NonNullable<Unit['cached']> {
    return (this.cached ??= { body: new Body(this.source.bodyOf(this.summary.id)), types: [], members: [] });
  }
}
