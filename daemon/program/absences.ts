import { NONE } from '../fragment/fragment.js';
import { PairMap } from './ints.js';
import type { MemberId, SelectorId, TypeId } from './symbols.js';
import type { Declaration } from './unit.js';

/** What a new or changed class is asked, to learn which absences it ends. */
export interface Newcomer {
  isSubtypeOf(type: TypeId): boolean;
  /** What a virtual call runs on it. */
  select(member: MemberId): readonly Declaration[];
}

/**
 * What searches have learnt from the subtypes of a type. Every class is a subtype of `Object`, so if each load touched
 * all who have looked at its supertypes' subtypes, a load would cost more the more answers are held.
 *
 * A search that found a target or an overlap rests on the one subtype that had it, its witness. A search that found
 * no further one rests on that absence. A change checks each witness and absence once, however many answers share it.
 */
export class Absences {
  /** While a change is only supposed, nothing is added or ended. */
  isFrozen = false;
  private readonly rows = new PairMap();
  private rowCount = 0;
  private readonly witnesses = new PairMap();
  private readonly exhausted = new Set<TypeId>();
  private readonly disjoint = new Map<TypeId, Set<TypeId>>();
  private readonly targets = new Map<TypeId, Map<MemberId, readonly Declaration[]>>();

  overlapRow(type: TypeId, other: TypeId): number {
    return this.row(type, ~other);
  }

  targetRow(within: TypeId, member: MemberId): number {
    return this.row(within, member);
  }

  /** For the methods with this selector in the classes that have a missing supertype. */
  openRow(selector: SelectorId): number {
    return this.row(NONE, selector);
  }

  /** For the lists of statements that use the members of this type, once one of them has been read to its end. */
  statementRow(owner: TypeId): number {
    return this.row(~1, owner);
  }

  noOtherStatement(owner: TypeId): void {
    this.exhausted.add(owner);
  }

  reserve(rows: number): void {
    this.rows.reserve(rows);
    this.witnesses.reserve(rows);
  }

  witness(type: TypeId, subtype: TypeId): void {
    this.witnesses.set(type, subtype, 1);
  }

  /** Whether it has ever been one. */
  isWitness(type: TypeId, subtype: TypeId): boolean {
    return this.witnesses.get(type, subtype, 0) === 1;
  }

  noOverlap(type: TypeId, other: TypeId): void {
    if (!this.isFrozen && !this.disjoint.get(type)?.add(other)) this.disjoint.set(type, new Set([other]));
  }

  /** A list that is read in the pause of a change may have a target that the held answers have not heard of yet. */
  noOtherTarget(within: TypeId, member: MemberId, targets: readonly Declaration[]): void {
    if (this.isFrozen) return;
    const members = this.targets.get(within) ?? new Map<MemberId, readonly Declaration[]>();
    const earlier = members.has(member) ? new Set(members.get(member)) : undefined;
    this.targets.set(within, members.set(member, earlier ? targets.filter((one) => earlier.has(one)) : targets));
  }

  /** Reports the row of each absence among the subtypes of `supertype` that this new one ends. It yields often. */
  *admit(supertype: TypeId, newcomer: Newcomer, report: (row: number) => void): Generator<void, void> {
    const [disjoint, targets] = [this.disjoint.get(supertype), this.targets.get(supertype)];
    if (this.exhausted.has(supertype)) report(this.statementRow(supertype));
    for (const other of disjoint ?? []) {
      if (!newcomer.isSubtypeOf(other)) continue;
      report(this.overlapRow(supertype, other));
      if (!this.isFrozen) disjoint?.delete(other);
    }
    for (const [member, known] of targets ?? []) {
      yield;
      if (newcomer.select(member).every((target) => known.includes(target))) continue;
      report(this.targetRow(supertype, member));
      if (!this.isFrozen) targets?.delete(member);
    }
  }

  /** For when all who have looked at the type's subtypes are touched. */
  forget(type: TypeId): void {
    if (this.isFrozen) return;
    this.disjoint.delete(type);
    this.targets.delete(type);
  }

  private row(first: number, second: number): number {
    let row = this.rows.get(first, second, NONE);
    if (row === NONE) this.rows.set(first, second, (row = this.rowCount++));
    return row;
  }
}
