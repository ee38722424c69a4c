import { NONE, splitSelector } from '../fragment/fragment.js';
import { Interner } from './interner.js';
import { IntVector, PairMap } from './ints.js';

/** A class, interface or array type by name, whether it has no definition, one, or several. */
export type TypeId = number & { readonly brand: 'type' };
/** A member's name and descriptor. */
export type SelectorId = number & { readonly brand: 'selector' };
/** A type and a selector: a symbolic reference, or the identity of a declaration across its definitions. */
export type MemberId = number & { readonly brand: 'member' };

export const NO_TYPE = NONE as TypeId;

/** Ids for names. They outlive the classes that they name, so a guard can refer to what is not loaded. */
export class Symbols {
  readonly types = new Interner<TypeId>();
  readonly selectors = new Interner<SelectorId>();
  private readonly members = new PairMap();
  private readonly owners = new IntVector<TypeId>();
  private readonly memberSelectors = new IntVector<SelectorId>();
  private readonly printedMembers = new Map<MemberId, string>();
  private readonly printedMethods = new Map<string, MemberId>();

  /** Makes room for the names that searches over this many classes meet. */
  reserve(classes: number): void {
    this.types.reserve(classes);
    this.selectors.reserve(2 * classes);
    this.members.reserve(2 * classes);
    this.owners.reserve(16 * classes);
    this.memberSelectors.reserve(16 * classes);
  }

  member(owner: TypeId, selector: SelectorId): MemberId {
    let id = this.members.get(owner, selector, NONE);
    if (id === NONE) {
      this.members.set(owner, selector, (id = this.owners.push(owner)));
      this.memberSelectors.push(selector);
    }
    return id as MemberId;
  }

  ownerOf(member: MemberId): TypeId {
    return this.owners.at(member);
  }

  selectorOf(member: MemberId): SelectorId {
    return this.memberSelectors.at(member);
  }

  isConstructor(selector: SelectorId): boolean {
    return this.selectors.startsWith(selector, '<init>.');
  }

  partsOf(member: MemberId): [name: string, descriptor: string] {
    return splitSelector(this.selectors.peek(this.selectorOf(member)));
  }

  /** `com.acme.Cart`, or for an array `[Lcom.acme.Cart;`, as `Class.getName` has it. */
  printType(type: TypeId): string {
    return this.types.text(type).replaceAll('/', '.');
  }

  /** A method with its descriptor, a field without. */
  printMember(member: MemberId): string {
    let printed = this.printedMembers.get(member);
    if (printed === undefined) {
      const [name, descriptor] = this.partsOf(member);
      const isMethod = descriptor.startsWith('(');
      // Joining gives one flat string, where `+` would keep all the pieces alive.
      printed = [this.printType(this.ownerOf(member)), '.', name, isMethod ? descriptor : ''].join('');
      this.printedMembers.set(member, printed);
      if (isMethod) this.printedMethods.set(printed, member);
    }
    return printed;
  }

  forgetPrinted(member: MemberId): void {
    this.printedMethods.delete(this.printMember(member));
    this.printedMembers.delete(member);
  }

  /** The method for which `printMember` has given this name. */
  printedMethod(printed: string): MemberId | undefined {
    return this.printedMethods.get(printed);
  }
}
