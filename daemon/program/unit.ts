import type { Exposure } from '../../protocol/exposure.js';
import { Access } from '../classfile/access.js';
import { Body, Role } from '../fragment/body.js';
import { ClassFlag, NONE } from '../fragment/fragment.js';
import type { Shelf } from '../fragment/shelf.js';
import { conversionsOf, outlineOf, type Summary } from '../fragment/summary.js';
import { plainSummary, type Put } from './bundle.js';
import type { Listing } from './listing.js';
import type { Segment } from './segment.js';
import { type MemberId, NO_TYPE, type SelectorId, type Symbols, type TypeId } from './symbols.js';

/** What the units of one world share. */
export interface UnitContext {
  readonly symbols: Symbols;
  readonly shelf: Shelf;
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

let declarationsMade = 0;

/** A field or method of one definition. Without a definition, it stands for whatever a missing class declares. */
export class Declaration {
  /** Where its fragment lies in the graph, once it has been read. */
  firstNode: number = NONE;
  endNode: number = NONE;
  parameterCount = 0;
  /** The list that has only this. */
  alone: Listing<Declaration> | undefined;
  /** Tells it from every other, also from the same member of another definition. */
  readonly serial: number = declarationsMade++;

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

  /** Public or protected. */
  get isOpen(): boolean {
    return this.is(Access.Public) || this.is(Access.Protected);
  }

  lineAt(offset: number): number | undefined {
    return this.definition?.unit.body.lineAt(this.ordinal, offset);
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
  return a.rank - b.rank || compareSlots(a, b);
}

export function compareSlots(a: Pick<Unit, 'rank' | 'slot'>, b: Pick<Unit, 'rank' | 'slot'>): number {
  return a.rank - b.rank || (a.slot < b.slot ? -1 : Number(a.slot > b.slot));
}

/** A loaded class file or metadata file. Its fragments are read when a search first needs one. */
export class Unit implements Put {
  /** A later unit with the same slot replaces this one. */
  readonly slot: string;
  summary: Summary;
  readonly fromJdk: boolean;
  /** The class that it defines, or empty for metadata. */
  readonly name: string;
  readonly version: number;
  readonly definitions: readonly Definition[];
  /** It is part of a change that has not been made yet. */
  isStaged = false;
  /** How many nodes of the graph are its own. */
  nodesRead = 0;
  private readonly hasExposures: boolean;
  private cachedBody: Body | undefined;
  private declarations: (Declaration | undefined)[] | undefined;

  constructor(
    { slot, summary, fromJdk }: Put,
    readonly context: UnitContext,
    /** A hash of its slot, which is quicker to compare. */
    readonly rank: number,
    /** Where it lies, if it came in a bundle. */
    public segment: Segment | undefined,
    readonly number: number,
  ) {
    const outline = outlineOf(summary);
    const { types } = context.symbols;
    this.summary = summary;
    this.fromJdk = fromJdk;
    this.version = outline[1];
    this.hasExposures = outline[3].length > 0;
    this.definitions = outline[2].map((names, index) => {
      const supertypes = (names.slice(names[2] === null ? 3 : 2) as string[]).map((name) => types.intern(name));
      const superclass = names[2] === null ? NO_TYPE : supertypes[0];
      return { type: types.intern(names[0]), flags: names[1], superclass, supertypes, unit: this, index };
    });
    // One string serves for all three.
    this.name = outline[0] === '' ? '' : types.text(types.intern(outline[0]));
    this.slot = slot === this.name ? this.name : slot;
  }

  /** Few units are ever asked for these two, so they are not kept. */
  get exposures(): readonly Exposure[] {
    return this.hasExposures ? outlineOf(this.summary)[3] : [];
  }

  /** Each is a type, and then the other types as which the unit uses its values. */
  get conversions(): TypeId[][] {
    const { types } = this.context.symbols;
    return conversionsOf(this.summary).map((names) => names.map((name) => types.intern(name)));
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
    return (this.cachedBody ??= new Body(this.context.shelf, this.summary.id));
  }

  /** For when its segment no longer has it. It would otherwise keep the whole bundle in memory. */
  leaveBundle(): void {
    if (this.segment) this.summary = plainSummary(this.summary);
    this.segment = undefined;
  }

  declaration(ordinal: number): Declaration {
    const { body } = this;
    const declarations = (this.declarations ??= new Array<undefined>(body.declarationCount));
    const known = declarations[ordinal];
    if (known) return known;
    const { classIndex, selector: string, access, isMethod } = body.declaration(ordinal);
    const definition = this.definitions[classIndex];
    const selector = this.selector(string);
    return (declarations[ordinal] = new Declaration(
      definition.type,
      selector,
      this.context.symbols.member(definition.type, selector),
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
    return this.body.idOf(string, this.context.symbols.types, Role.Type);
  }

  member(index: number): MemberId {
    const { body } = this;
    const owner = this.type(body.ownerOfMember(index));
    return this.context.symbols.member(owner, this.selector(body.selectorOfMember(index)));
  }

  private selector(string: number): SelectorId {
    return this.body.idOf(string, this.context.symbols.selectors, Role.Selector);
  }
}
