import { type Answer, DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import type { Budget } from '../../protocol/budget.js';
import type { Method } from '../demand/ladder.js';
import type { Question, Site } from '../demand/question.js';
import { NONE } from '../fragment/fragment.js';
import type { Dependency } from '../program/dependency.js';
import { type IntVector, Rows } from '../program/ints.js';
import type { MemberId, Symbols } from '../program/symbols.js';
import { BYTES_PER_LINK, Dependents } from './dependents.js';
import { CallColumn, PackedCalls } from './packed-calls.js';
import { type EntryId, NO_ENTRY, QuestionIndex } from './question-index.js';

/** A cached answer. If the answer has a `guard`, the entry is that guard. */
export interface Entry {
  readonly question: Question;
  readonly method: Method;
  /** What it was proved within, from which the allowance for proving it again follows. */
  readonly budget: Budget;
  readonly answer: Answer;
  readonly dependencies: readonly Dependency[];
}

/** Which questions an entry answers. */
export const enum Use {
  /** None. It only lives on as a guard. */
  Guard,
  /** Those with no more budget than it had, since the search stopped for want of more. */
  Provisional,
  Final,
}

const enum Column {
  /** The site of an answer that is packed. */
  Method = CallColumn.Size,
  Offset,
  Algorithm,
  MaxTargets,
  Steps,
  /** 0 for no guard. */
  GuardLow,
  GuardHigh,
  /** `NONE` for no limit. */
  BudgetMicros,
  BudgetSteps,
  Use,
  /** The entries in the order of their last use. */
  Older,
  Newer,
  Links,
  /** 0 once it has been removed. */
  Bytes,
  Size,
}

const GUARD_BASE = 2 ** 30;
const LARGEST = 2 ** 31 - 1;
/** Rough costs in bytes: of a row with its place in the index and its holder's, and of objects on V8's heap. */
const ROW_COST = 4 * Column.Size + 64;
const OBJECT_COST = 700;
const ITEM_COST = 250;

/** The cached answers, and the reverse index from what they looked up. */
export class AnswerCache {
  size = 0;
  bytes = 0;
  readonly dependents = new Dependents<EntryId>();
  private readonly rows = new Rows<Column>(Column.Size);
  private readonly calls: PackedCalls;
  /** What does not fit into a row. */
  private readonly objects = new Map<EntryId, Pick<Entry, 'question' | 'method' | 'answer'>>();
  private readonly current: QuestionIndex;
  private oldest = NO_ENTRY;
  private newest = NO_ENTRY;

  constructor(
    symbols: Symbols,
    readonly maxBytes: number,
  ) {
    this.calls = new PackedCalls(symbols, this.rows);
    this.current = new QuestionIndex(symbols);
  }

  /**
   * The entry that answers the question, which counts as a use of it. A step budget gives the same answer whatever was
   * asked before, so it gets none that took more steps.
   */
  find(question: Question, method: Method, { micros = Infinity, steps = Infinity }: Budget): EntryId {
    const id = this.current.find(question, method);
    if (id === NO_ENTRY || this.rows.get(id, Column.Steps) > steps) return NO_ENTRY;
    if (this.rows.get(id, Column.Use) === (Use.Provisional as number)) {
      const had = this.budgetOf(id);
      if (micros > (had.micros ?? Infinity) || steps > (had.steps ?? Infinity)) return NO_ENTRY;
    }
    this.unlink(id);
    this.link(id);
    return id;
  }

  /** 0 if it has none, or has been removed. No later entry with the same id has the same guard. */
  guardOf(id: EntryId): number {
    const { rows } = this;
    if (rows.get(id, Column.Bytes) === 0) return 0;
    return rows.get(id, Column.GuardHigh) * GUARD_BASE + rows.get(id, Column.GuardLow);
  }

  /** A copy, which the caller may change. */
  answerOf(id: EntryId): Answer {
    if (this.rows.get(id, Column.Method) === NONE) return { ...this.objectsOf(id).answer };
    return this.calls.unpack(id, this.siteOf(id), this.rows.get(id, Column.Steps), this.guardOf(id) || undefined);
  }

  read(id: EntryId): Entry {
    const dependencies = this.dependents.dependenciesIn(this.rows.get(id, Column.Links));
    return { ...this.askedOf(id), budget: this.budgetOf(id), answer: this.answerOf(id), dependencies };
  }

  /** The entry answers its question from now on, as far as `use` says, unless a final one does. */
  add(entry: Omit<Entry, 'dependencies'>, dependencies: IntVector<Dependency>, use: Use): EntryId {
    const { rows } = this;
    const { question, method, budget, answer } = entry;
    const id = rows.allocate() as EntryId;
    const site = QuestionIndex.plainSite(question, method);
    let bytes = ROW_COST + dependencies.length * BYTES_PER_LINK;
    if (site && this.calls.pack(id, answer)) {
      rows.set(id, Column.Method, site.method);
      rows.set(id, Column.Offset, site.offset);
      rows.set(id, Column.Algorithm, DEMAND_ALGORITHMS.indexOf(method.algorithm));
      rows.set(id, Column.MaxTargets, method.maxTargets);
    } else {
      rows.set(id, Column.Method, NONE);
      this.objects.set(id, { question, method, answer: { ...answer } });
      const items = 'objects' in answer ? answer.objects : 'targets' in answer ? answer.targets : undefined;
      bytes += OBJECT_COST + (items?.length ?? 0) * ITEM_COST;
    }
    rows.set(id, Column.Steps, answer.steps);
    rows.set(id, Column.GuardLow, (answer.guard ?? 0) % GUARD_BASE);
    rows.set(id, Column.GuardHigh, Math.floor((answer.guard ?? 0) / GUARD_BASE));
    rows.set(id, Column.BudgetMicros, budget.micros === undefined ? NONE : Math.min(Math.ceil(budget.micros), LARGEST));
    rows.set(id, Column.BudgetSteps, budget.steps === undefined ? NONE : Math.min(budget.steps, LARGEST));
    rows.set(id, Column.Links, this.dependents.add(id, dependencies));
    rows.set(id, Column.Bytes, bytes);
    rows.set(id, Column.Use, Use.Guard);
    this.link(id);
    this.size++;
    this.bytes += bytes;
    if (use !== Use.Guard) this.offer(id, question, method, use);
    return id;
  }

  /** It no longer answers its question, and without a guard it goes. */
  withhold(id: EntryId): void {
    if (this.guardOf(id) === 0) this.remove(id);
    else this.unlist(id);
  }

  remove(id: EntryId): void {
    const { rows } = this;
    if (rows.get(id, Column.Bytes) === 0) return;
    this.unlist(id);
    this.unlink(id);
    this.dependents.remove(rows.get(id, Column.Links));
    this.objects.delete(id);
    this.size--;
    this.bytes -= rows.get(id, Column.Bytes);
    rows.set(id, Column.Bytes, 0);
    rows.free(id);
  }

  /** Returns the answers that there were. */
  clear(): Pick<Entry, 'answer'>[] {
    const answers: Pick<Entry, 'answer'>[] = [];
    while (this.oldest !== NO_ENTRY) answers.push({ answer: this.evict() });
    return answers;
  }

  /** Whether it is over its bound. It keeps the newest entry in any case. */
  get isOverfull(): boolean {
    return this.bytes > this.maxBytes && this.size > 1;
  }

  /** Removes the entry that was used longest ago, and returns its answer. */
  evict(): Answer {
    const answer = this.answerOf(this.oldest);
    this.remove(this.oldest);
    return answer;
  }

  private offer(id: EntryId, question: Question, method: Method, use: Use): void {
    const rival = this.current.find(question, method);
    if (rival !== NO_ENTRY) {
      if (this.rows.get(rival, Column.Use) === (Use.Final as number)) return;
      this.withhold(rival);
    }
    this.rows.set(id, Column.Use, use);
    this.current.add(question, method, id);
  }

  private unlist(id: EntryId): void {
    if (this.rows.get(id, Column.Use) === (Use.Guard as number)) return;
    this.rows.set(id, Column.Use, Use.Guard);
    const { question, method } = this.askedOf(id);
    this.current.delete(question, method);
  }

  private askedOf(id: EntryId): Pick<Entry, 'question' | 'method'> {
    const { rows } = this;
    if (rows.get(id, Column.Method) === NONE) return this.objectsOf(id);
    const [algorithm, maxTargets] = [
      DEMAND_ALGORITHMS[rows.get(id, Column.Algorithm)],
      rows.get(id, Column.MaxTargets),
    ];
    return { question: { kind: 'call', site: this.siteOf(id) }, method: { algorithm, maxTargets } };
  }

  private objectsOf(id: EntryId): Pick<Entry, 'question' | 'method' | 'answer'> {
    const objects = this.objects.get(id);
    if (!objects) throw new Error('the entry has been removed');
    return objects;
  }

  private siteOf(id: EntryId): Site {
    return { method: this.rows.get(id, Column.Method) as MemberId, offset: this.rows.get(id, Column.Offset) };
  }

  private budgetOf(id: EntryId): Budget {
    const [micros, steps] = [this.rows.get(id, Column.BudgetMicros), this.rows.get(id, Column.BudgetSteps)];
    return { micros: micros === NONE ? undefined : micros, steps: steps === NONE ? undefined : steps };
  }

  private link(id: EntryId): void {
    this.rows.set(id, Column.Older, this.newest);
    this.rows.set(id, Column.Newer, NO_ENTRY);
    if (this.newest === NO_ENTRY) this.oldest = id;
    else this.rows.set(this.newest, Column.Newer, id);
    this.newest = id;
  }

  private unlink(id: EntryId): void {
    const [older, newer] = [this.rows.get(id, Column.Older) as EntryId, this.rows.get(id, Column.Newer) as EntryId];
    if (older === NO_ENTRY) this.oldest = newer;
    else this.rows.set(older, Column.Newer, newer);
    if (newer === NO_ENTRY) this.newest = older;
    else this.rows.set(newer, Column.Older, older);
  }
}
