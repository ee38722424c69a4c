import { Access } from '../classfile/access.js';
import { packageOf } from '../classfile/descriptors.js';
import { ClassFlag, NONE, selectorOf, splitSelector } from '../fragment/fragment.js';
import { Index, indexKey } from '../fragment/index-keys.js';
import type { ClassTable } from './class-table.js';
import type { Hierarchy } from './hierarchy.js';
import { Listing, type Source } from './listing.js';
import type { OpenMethods } from './open-methods.js';
import { type MemberId, NO_TYPE, type SelectorId, type Symbols, type TypeId } from './symbols.js';
import { Declaration, type Definition } from './unit.js';
import type { Units } from './units.js';

/** JVMS 2.9.3. */
const SIGNATURE_POLYMORPHIC = new Set(['java/lang/invoke/MethodHandle', 'java/lang/invoke/VarHandle']);
const POLYMORPHIC_RESULTS = ['Ljava/lang/Object;', 'V', 'Z'];

/** Whether a method is the one that is looked for. With `perhaps`, the search takes it and goes on. */
type Match = boolean | 'perhaps';

const NO_DECLARATIONS: readonly Declaration[] = [];

/** Most lists have one declaration, and many have the same. */
function listingOf(declarations: Declaration[]): Listing<Declaration> {
  return declarations.length === 1 ? (declarations[0].alone ??= Listing.of(declarations)) : Listing.of(declarations);
}

/**
 * Resolution and selection: JVMS 5.4.3 and 5.4.6. A result is a list, since a name can have several definitions. Where
 * a missing class is in the way, the list holds a declaration that stands for that class.
 */
export class Dispatch {
  /** Goes up whenever a class with a missing supertype changes. */
  openVersion = 0;
  private readonly standIns = new Map<TypeId, Declaration>();

  constructor(
    private readonly symbols: Symbols,
    private readonly classes: ClassTable,
    private readonly hierarchy: Hierarchy,
    private readonly units: Units,
    private readonly openMethods: OpenMethods,
  ) {}

  /** What the definitions of `type` themselves declare. No class is read that does not declare it. */
  declared(type: TypeId, selector: SelectorId): readonly Declaration[] {
    const key = indexKey(Index.Declarations, this.symbols.types.hash(type), this.symbols.selectors.hash(selector));
    let found = NO_DECLARATIONS;
    for (let unit = this.units.next(key); unit; unit = this.units.next(key, unit)) {
      for (const ordinal of unit.body.ordinalsUnder(key)) {
        const member = unit.declaration(ordinal);
        if (member.owner === type && member.selector === selector) found = found.concat(member);
      }
    }
    return found;
  }

  /** The field or method that a symbolic reference names. Nothing, if its class is not loaded yet. */
  resolve(owner: TypeId, selector: SelectorId): Listing<Declaration> {
    const ancestry = this.hierarchy.ancestry(owner);
    let resolved = ancestry.resolved?.get(selector);
    if (!resolved) {
      const isMethod = this.symbols.selectors.peek(selector).includes('.(');
      const found = ancestry.isDormant
        ? []
        : isMethod
          ? this.findMethod(owner, selector)
          : this.findField(owner, selector);
      if (!this.symbols.isConstructor(selector)) this.addHidden(owner, selector, found);
      (ancestry.resolved ??= new Map()).set(selector, (resolved = listingOf(found)));
    }
    return resolved;
  }

  /** The callee of an `invokespecial` in the class `caller`. */
  special(caller: Definition, member: MemberId): Listing<Declaration> {
    const [owner, selector] = [this.symbols.ownerOf(member), this.symbols.selectorOf(member)];
    const resolved = this.resolve(owner, selector);
    const { isInterface, missing } = this.hierarchy.ancestry(owner);
    // Unlike resolution, this picks the most specific method, which a missing superinterface may have.
    if (isInterface && missing.length > 0 && this.declared(owner, selector).length === 0) {
      return Listing.of([...new Set([...resolved.items, ...missing.map((type) => this.standIn(type))])]);
    }
    if (owner === caller.type || owner === caller.superclass || caller.superclass === NO_TYPE) return resolved;
    if (this.symbols.isConstructor(selector) || isInterface) return resolved;
    const isKnown = this.hierarchy.isSubtype(caller.superclass, owner);
    if (!isKnown && !this.hierarchy.mayHide(caller.superclass, owner)) return resolved;
    // A call to a superclass's method starts at the direct superclass, whichever one it names.
    const nearest = this.resolve(caller.superclass, selector);
    const isHidden = nearest.items.some((method) => method.is(Access.Private) || method.is(Access.Static));
    return isHidden || !isKnown ? Listing.of([...nearest.items, ...resolved.items]) : nearest;
  }

  /** What a virtual call runs on an instance of exactly `receiver`. */
  select(receiver: TypeId, member: MemberId): Listing<Declaration> {
    const ancestry = this.hierarchy.ancestry(receiver);
    let selected = ancestry.selected?.get(member);
    if (!selected) {
      selected = listingOf(this.findSelected(receiver, member));
      // Otherwise the result depends on a class whose change does not drop this ancestry.
      if (this.hierarchy.isSubtype(receiver, this.symbols.ownerOf(member))) {
        (ancestry.selected ??= new Map()).set(member, selected);
      }
    }
    return selected;
  }

  /** What a virtual call runs on the subtypes of `within` that are also subtypes of the class that it names. */
  targets(member: MemberId, within: TypeId): Listing<Declaration> {
    const cone = this.hierarchy.cone(within);
    if (cone.openVersion !== this.openVersion) cone.targets = undefined;
    const targets = (cone.targets ??= new Map<MemberId, Listing<Declaration>>());
    cone.openVersion = this.openVersion;
    let listing = targets.get(member);
    if (!listing) targets.set(member, (listing = Listing.from(this.findTargets(member, within))));
    return listing;
  }

  /** As `select`, but keeps nothing, for walks over many types. */
  findSelected(receiver: TypeId, member: MemberId): Declaration[] {
    if (!this.hierarchy.ancestry(receiver).isInstantiable) return [];
    const selector = this.symbols.selectorOf(member);
    const resolved = this.resolve(this.symbols.ownerOf(member), selector).items;
    const selected = resolved.flatMap((method): Declaration[] => {
      if (method.is(Access.Static)) return [];
      if (method.isSealed) return [method];
      const generated = this.classes.definitionsOf(receiver).filter(({ flags }) => flags & ClassFlag.Generated);
      if (generated.length > 0) return generated.flatMap((type) => type.unit.declarationsOf(type)).slice(0, 1);
      const found: Declaration[] = [];
      const unanswered = this.searchSuperclasses(receiver, selector, found, (other) => this.overrides(other, method));
      if (unanswered) found.push(...this.maximallySpecific(receiver, selector));
      this.addHidden(receiver, selector, found);
      return found.filter((other) => !other.is(Access.Static));
    });
    return [...new Set(selected)].filter((method) => !method.is(Access.Abstract));
  }

  private *findTargets(member: MemberId, within: TypeId): Source<Declaration> {
    const owner = this.symbols.ownerOf(member);
    const seen = new Set<Declaration>();
    for (const type of this.hierarchy.cone(within).types.walk()) {
      if (type !== undefined && this.hierarchy.isSubtype(type, owner)) {
        for (const method of this.findSelected(type, member)) {
          if (seen.size === seen.add(method).size) continue;
          this.hierarchy.absences.witness(within, type);
          yield method;
        }
      }
      yield undefined;
    }
    this.hierarchy.absences.noOtherTarget(within, member, [...seen].slice());
    if (this.classes.open.size > 0) yield* this.findOpenTargets(member, within, seen);
  }

  /** A class that has the method and a missing supertype may well be overriding it through that supertype. */
  private *findOpenTargets(
    member: MemberId,
    within: TypeId,
    seen: Set<Declaration>,
  ): Generator<Declaration | undefined, void> {
    const { hierarchy, classes } = this;
    const [owner, selector] = [this.symbols.ownerOf(member), this.symbols.selectorOf(member)];
    const mayBe = (type: TypeId, other: TypeId): boolean =>
      hierarchy.isSubtype(type, other) || hierarchy.mayHide(type, other);
    // A method that needs no selection runs on any receiver, whatever that declares.
    const isAnyReceiver = this.resolve(owner, selector).items.some((method) => method.isSealed);
    for (const declarer of isAnyReceiver ? classes.open : this.openMethods.declarersOf(selector)) {
      const isAlone = isAnyReceiver || !classes.hasChildren(declarer);
      for (const type of isAlone ? [declarer] : hierarchy.cone(declarer).types.walk()) {
        const fits = type !== undefined && classes.open.has(type) && mayBe(type, within) && mayBe(type, owner);
        for (const method of fits ? this.findSelected(type, member) : NO_DECLARATIONS) {
          const isOwn = !method.isMissing && classes.open.has(method.owner);
          if (isOwn && seen.size < seen.add(method).size) yield method;
        }
        yield undefined;
      }
    }
  }

  private findMethod(owner: TypeId, selector: SelectorId): Declaration[] {
    if (this.symbols.isConstructor(selector) && !this.classes.isMissing(owner))
      return [...this.declared(owner, selector)];
    const found: Declaration[] = [];
    if (SIGNATURE_POLYMORPHIC.has(this.symbols.types.text(owner))) {
      const [name] = splitSelector(this.symbols.selectors.text(selector));
      for (const result of POLYMORPHIC_RESULTS) {
        const generic = this.symbols.selectors.intern(selectorOf(name, `([Ljava/lang/Object;)${result}`));
        found.push(...this.declared(owner, generic).filter((method) => method.is(Access.Native)));
      }
      if (found.length > 0) return found;
    }
    const { isInterface } = this.hierarchy.ancestry(owner);
    // An interface gets only the public instance methods of `Object`: JVMS 5.4.3.4.
    const isVisible = (method: Declaration): boolean =>
      !isInterface || method.owner !== this.hierarchy.object || (method.is(Access.Public) && !method.is(Access.Static));
    if (this.searchSuperclasses(owner, selector, found, isVisible)) {
      const inherited = this.maximallySpecific(owner, selector);
      // Any one of them would do, since selection looks at none but to see that it is public.
      const known = inherited.filter((method) => !method.isMissing);
      found.push(...(this.hierarchy.ancestry(owner).isInterface && known.length > 0 ? known : inherited));
    }
    return found;
  }

  /** JVMS 5.4.3.2: the class, then its interfaces, then its superclass. */
  private findField(type: TypeId, selector: SelectorId, seen = new Set<TypeId>()): Declaration[] {
    if (seen.size === seen.add(type).size) return [];
    if (this.classes.isMissing(type)) return [this.standIn(type)];
    const declared = this.declared(type, selector);
    return this.classes.definitionsOf(type).flatMap((definition) => {
      const own = declared.filter((field) => field.definition === definition);
      if (own.length > 0) return own;
      const { supertypes, superclass } = definition;
      const constants = supertypes.flatMap((other) =>
        other === superclass ? [] : this.findField(other, selector, seen),
      );
      if (constants.some((field) => !field.isMissing)) return constants;
      const inherited = superclass === NO_TYPE ? [] : this.findField(superclass, selector, seen);
      // A missing interface can only have static fields.
      return inherited.some((field) => !field.isMissing && !field.is(Access.Static))
        ? inherited
        : [...constants, ...inherited];
    });
  }

  /**
   * Adds the first method that `accepts` takes on each way up from `start`. Returns whether there is a way to the top
   * on which nothing was found.
   */
  private searchSuperclasses(
    start: TypeId,
    selector: SelectorId,
    found: Declaration[],
    accepts: (method: Declaration) => Match,
  ): boolean {
    let reachedTop = false;
    const types = new Set<TypeId>().add(this.hierarchy.ancestry(start).isArray ? this.hierarchy.object : start);
    for (const type of types) {
      if (this.classes.isMissing(type)) found.push(this.standIn(type));
      const declared = this.declared(type, selector);
      for (const definition of this.classes.definitionsOf(type)) {
        const method = declared.find((candidate) => candidate.definition === definition && accepts(candidate));
        if (method) found.push(method);
        if (method && accepts(method) === true) continue;
        if (definition.superclass === NO_TYPE) reachedTop = true;
        else types.add(definition.superclass);
      }
    }
    return reachedTop;
  }

  /**
   * A missing superclass need not declare the member. Then the search goes on to the supertypes behind it, whose
   * parameters and fields get the values of a caller that is in plain sight.
   */
  private addHidden(type: TypeId, selector: SelectorId, found: Declaration[]): void {
    const { types, hasMissingSuperclass } = this.hierarchy.ancestry(type);
    if (!hasMissingSuperclass || !found.some((member) => member.isMissing)) return;
    for (const member of types.flatMap((ancestor) => this.declared(ancestor, selector))) {
      if (!member.is(Access.Private) && !found.includes(member)) found.push(member);
    }
  }

  /** JVMS 5.4.3.3. A missing interface may have a more specific method than any that is known. */
  private maximallySpecific(type: TypeId, selector: SelectorId): Declaration[] {
    const { types, missing } = this.hierarchy.ancestry(type);
    const candidates = types
      .filter((ancestor) => this.hierarchy.ancestry(ancestor).isInterface)
      .flatMap((ancestor) => this.declared(ancestor, selector))
      .filter((method) => !method.is(Access.Private) && !method.is(Access.Static));
    const isCertain = missing.length === 0 && types.every((other) => this.classes.definitionsOf(other).length <= 1);
    const isShadowed = ({ owner }: Declaration): boolean =>
      candidates.some((other) => other.owner !== owner && this.hierarchy.isSubtype(other.owner, owner));
    const methods = isCertain ? candidates.filter((method) => !isShadowed(method)) : candidates;
    return [...methods, ...missing.map((ancestor) => this.standIn(ancestor))];
  }

  /**
   * JVMS 5.4.5. A run-time package is a name and a loader. The world does not know to which of a name's definitions
   * a class was linked, nor whether two of its names for loaders mean one, so across loaders both outcomes count.
   */
  private overrides(method: Declaration, resolved: Declaration): Match {
    if (method.is(Access.Private) || method.is(Access.Static)) return false;
    if (resolved.isOpen) return true;
    const home = packageOf(this.symbols.types.text(resolved.owner));
    const isAtHome = (type: TypeId): boolean => packageOf(this.symbols.types.text(type)) === home;
    // A class of the same package in between can open a package-private method to other packages.
    const opensIt = (between: TypeId): boolean =>
      isAtHome(between) &&
      this.hierarchy.isSubtype(between, resolved.owner) &&
      this.declared(between, resolved.selector).some((other) => other.isOpen && !other.is(Access.Static));
    const openers = isAtHome(method.owner)
      ? [method.owner]
      : this.hierarchy.ancestry(method.owner).types.filter(opensIt);
    if (openers.length === 0) return false;
    const loader = resolved.definition?.unit.loader;
    const sharesLoader = (type: TypeId): boolean =>
      this.classes.definitionsOf(type).every(({ unit }) => unit.loader === loader);
    return method === resolved || openers.some(sharesLoader) || 'perhaps';
  }

  private standIn(missing: TypeId): Declaration {
    let standIn = this.standIns.get(missing);
    if (!standIn) {
      const selector = this.symbols.selectors.intern(selectorOf('<missing>', ''));
      const member = this.symbols.member(missing, selector);
      standIn = new Declaration(missing, selector, member, Access.Public, false, undefined, NONE);
      this.standIns.set(missing, standIn);
    }
    return standIn;
  }
}
