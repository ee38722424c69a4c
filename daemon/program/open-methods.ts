import { Access } from '../classfile/access.js';
import { ClassFlag } from '../fragment/fragment.js';
import type { ClassTable } from './class-table.js';
import { IntVector, PairMap } from './ints.js';
import type { SelectorId, Symbols, TypeId } from './symbols.js';
import type { Definition } from './unit.js';

const NO_TYPES: readonly TypeId[] = [];
const CANNOT_OVERRIDE = Access.Private | Access.Static | Access.Abstract;

/** A generated class has every method. */
const enum Kind {
  Selector,
  Generated,
}

/**
 * The classes with a missing supertype, by the selectors of their methods. Any of them may be a target of a call, and a
 * real class path has thousands. Like an index key, this only nominates: a class stays listed when it changes.
 */
export class OpenMethods {
  private readonly listed = new WeakSet<Definition>();
  /** Chains of types. A link is a place in the two vectors plus one. */
  private readonly heads = new PairMap();
  private readonly types = new IntVector<TypeId>();
  private readonly links = new IntVector();

  constructor(
    private readonly symbols: Symbols,
    private readonly classes: ClassTable,
  ) {}

  /** To be called for each class that has become open or has changed. */
  list(type: TypeId): void {
    for (const definition of this.classes.definitionsOf(type)) {
      if (this.listed.has(definition)) continue;
      this.listed.add(definition);
      if (definition.flags & ClassFlag.Generated) this.add(Kind.Generated, 0, type);
      const { body } = definition.unit;
      for (let ordinal = 0, count = body.declarationCount; ordinal < count; ordinal++) {
        const { classIndex, selector, access, isMethod } = body.declaration(ordinal);
        const mayOverride = isMethod && classIndex === definition.index && !(access & CANNOT_OVERRIDE);
        if (mayOverride) this.add(Kind.Selector, body.hashOf(selector), type);
      }
    }
  }

  /** The open classes that may have such a method. Their order follows from their names. */
  declarersOf(selector: SelectorId): readonly TypeId[] {
    const { types, selectors } = this.symbols;
    if (this.classes.open.size === 0) return NO_TYPES;
    const found = new Set<TypeId>();
    for (const head of [
      this.heads.get(Kind.Selector, selectors.hash(selector), 0),
      this.heads.get(Kind.Generated, 0, 0),
    ]) {
      for (let link = head; link !== 0; link = this.links.at(link - 1)) {
        if (this.classes.open.has(this.types.at(link - 1))) found.add(this.types.at(link - 1));
      }
    }
    return [...found].sort((a, b) => types.hash(a) - types.hash(b) || (types.text(a) < types.text(b) ? -1 : 1));
  }

  private add(kind: Kind, hash: number, type: TypeId): void {
    const head = this.heads.get(kind, hash, 0);
    if (head !== 0 && this.types.at(head - 1) === type) return;
    this.links.push(head);
    this.heads.set(kind, hash, this.types.push(type) + 1);
  }
}
