import { NONE, splitSelector } from '../fragment/fragment.js';
import { hashText } from '../fragment/index-keys.js';
import { IntVector, PairMap } from './ints.js';

/** A class, interface or array type by name, whether it has no definition, one, or several. */
export type TypeId = number & { readonly brand: 'type' };
/** A member's name and descriptor. */
export type SelectorId = number & { readonly brand: 'selector' };
/** A type and a selector: a symbolic reference, or the identity of a declaration across its definitions. */
export type MemberId = number & { readonly brand: 'member' };

export const NO_TYPE = NONE as TypeId;

export class Interner<Id extends number> {
  private readonly ids = new Map<string, Id>();
  private readonly texts: string[] = [];
  private readonly hashes = new IntVector();

  get size(): number {
    return this.texts.length;
  }

  intern(text: string): Id {
    let id = this.ids.get(text);
    if (id === undefined) {
      this.ids.set(text, (id = this.hashes.push(hashText(text)) as Id));
      this.texts.push(text);
    }
    return id;
  }

  find(text: string): Id | undefined {
    return this.ids.get(text);
  }

  text(id: Id): string {
    return this.texts[id];
  }

  hash(id: Id): number {
    return this.hashes.at(id);
  }
}

/** Ids for names. They outlive the classes that they name, so a guard can refer to what is not loaded. */
export class Symbols {
  readonly types = new Interner<TypeId>();
  readonly selectors = new Interner<SelectorId>();
  private readonly members = new PairMap();
  private readonly owners = new IntVector<TypeId>();
  private readonly memberSelectors = new IntVector<SelectorId>();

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

  partsOf(member: MemberId): [name: string, descriptor: string] {
    return splitSelector(this.selectors.text(this.selectorOf(member)));
  }

  /** `com.acme.Cart`, or for an array `[Lcom.acme.Cart;`, as `Class.getName` has it. */
  printType(type: TypeId): string {
    return this.types.text(type).replaceAll('/', '.');
  }

  /** A method with its descriptor, a field without. */
  printMember(member: MemberId): string {
    const [name, descriptor] = this.partsOf(member);
    return `${this.printType(this.ownerOf(member))}.${name}${descriptor.startsWith('(') ? descriptor : ''}`;
  }
}
