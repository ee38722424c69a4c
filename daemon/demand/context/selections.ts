import { NONE } from '../../fragment/fragment.js';
import type { PairMap } from '../../program/ints.js';
import type { Lookups } from '../../program/lookups.js';
import type { MemberId, TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { mayLeadTo } from './receivers.js';
import { NO_SELECTION } from './states.js';

interface Selection {
  readonly member: MemberId;
  readonly method: Declaration;
  readonly rest: number;
  readonly length: number;
}

/** Further calls on one path restrict it no further, since each combination is a visit of its own. */
const MAX_LENGTH = 2;
const FEW_TARGETS = 16;

/**
 * The thesis's `dispatch[t]` edges (§5.3.2.1). A path that goes from `this` to the receiver of a virtual call carries
 * on only those objects that select the method which it left. A selection is a list of such demands.
 */
export class Selections {
  private readonly all: Selection[] = [];

  constructor(
    private readonly lookups: Lookups,
    private readonly ids: PairMap,
  ) {}

  /** Adds the demand that a call of `member` runs `method`, unless every instance of its class meets that. */
  with(rest: number, member: MemberId, method: Declaration): number {
    const { lookups } = this;
    const length = rest === NO_SELECTION ? 1 : this.all[rest].length + 1;
    if (length > MAX_LENGTH || (length > 1 && this.all[rest].method === method)) return rest;
    if (lookups.targets(member, method.owner).at(1, lookups.pacer) === undefined) return rest;
    const known = this.ids.get(rest, method.firstNode, NONE);
    if (known !== NONE) return this.all[known].member === member ? known : rest;
    this.ids.set(rest, method.firstNode, this.all.length);
    return this.all.push({ member, method, rest, length }) - 1;
  }

  /** Whether some subtype of `type` may meet the demands. A long list of targets is not read to its end. */
  admitsSome(selection: number, type: TypeId): boolean {
    const { lookups } = this;
    if (selection === NO_SELECTION || lookups.isMissing(type)) return true;
    for (let at = selection; at !== NO_SELECTION; at = this.all[at].rest) {
      const { member, method } = this.all[at];
      const targets = lookups.targets(member, type);
      if (targets.at(FEW_TARGETS, lookups.pacer) !== undefined) continue;
      if (!targets.items.some((callee) => mayLeadTo(callee, method))) return false;
    }
    return true;
  }

  /** Whether an object of exactly this class meets the demands. */
  admits(selection: number, type: TypeId): boolean {
    for (let at = selection; at !== NO_SELECTION; at = this.all[at].rest) {
      const { member, method } = this.all[at];
      if (!this.lookups.select(type, member).items.some((callee) => mayLeadTo(callee, method))) return false;
    }
    return true;
  }
}
