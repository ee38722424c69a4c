import { DEMAND_ALGORITHMS } from '../../protocol/answers.js';
import { printVariable } from '../demand/describe.js';
import type { Method } from '../demand/ladder.js';
import type { Question, Site, Variable } from '../demand/question.js';
import { Rows } from '../program/ints.js';
import type { Symbols } from '../program/symbols.js';

export type EntryId = number & { readonly brand: 'entry' };

export const NO_ENTRY = 0 as EntryId;

const enum Cell {
  Next,
  Method,
  /** The offset, the algorithm and the number of targets. */
  Detail,
  Entry,
  Size,
}

const MAX_PLAIN_TARGETS = 2 ** 10;
const FIRST_BUCKETS = 2 ** 8;
const GROWTH = 16;

/** From a question to the entry that answers it. A plain question about a call needs no string and no object. */
export class QuestionIndex {
  private buckets = new Int32Array(FIRST_BUCKETS);
  private readonly cells = new Rows<Cell>(Cell.Size);
  private plainCount = 0;
  private readonly others = new Map<string, EntryId>();

  constructor(private readonly symbols: Symbols) {}

  /** The site, if that is all there is to the question. */
  static plainSite(question: Question, { maxTargets }: Method): Site | undefined {
    return question.kind === 'call' && !question.inlinedInto && maxTargets < MAX_PLAIN_TARGETS
      ? question.site
      : undefined;
  }

  find(question: Question, method: Method): EntryId {
    const site = QuestionIndex.plainSite(question, method);
    if (!site) return this.others.get(this.keyOf(question, method)) ?? NO_ENTRY;
    const { cells } = this;
    const detail = detailOf(site, method);
    for (let cell = this.buckets[this.bucketOf(site.method, detail)]; cell !== 0; cell = cells.get(cell, Cell.Next)) {
      if (cells.get(cell, Cell.Method) === site.method && cells.get(cell, Cell.Detail) === detail) {
        return cells.get(cell, Cell.Entry) as EntryId;
      }
    }
    return NO_ENTRY;
  }

  /** The question must have no entry yet. */
  add(question: Question, method: Method, entry: EntryId): void {
    const site = QuestionIndex.plainSite(question, method);
    if (!site) return void this.others.set(this.keyOf(question, method), entry);
    const cell = this.cells.allocate();
    this.cells.set(cell, Cell.Method, site.method);
    this.cells.set(cell, Cell.Detail, detailOf(site, method));
    this.cells.set(cell, Cell.Entry, entry);
    this.chain(cell);
    if (++this.plainCount > 2 * this.buckets.length) this.grow();
  }

  /** The question must have an entry. */
  delete(question: Question, method: Method): void {
    const site = QuestionIndex.plainSite(question, method);
    if (!site) return void this.others.delete(this.keyOf(question, method));
    const { cells } = this;
    const detail = detailOf(site, method);
    const bucket = this.bucketOf(site.method, detail);
    let [previous, cell] = [0, this.buckets[bucket]];
    while (cells.get(cell, Cell.Method) !== site.method || cells.get(cell, Cell.Detail) !== detail) {
      previous = cell;
      cell = cells.get(cell, Cell.Next);
    }
    if (previous === 0) this.buckets[bucket] = cells.get(cell, Cell.Next);
    else cells.set(previous, Cell.Next, cells.get(cell, Cell.Next));
    cells.free(cell);
    this.plainCount--;
  }

  private chain(cell: number): void {
    const bucket = this.bucketOf(this.cells.get(cell, Cell.Method), this.cells.get(cell, Cell.Detail));
    this.cells.set(cell, Cell.Next, this.buckets[bucket]);
    this.buckets[bucket] = cell;
  }

  private grow(): void {
    const old = this.buckets;
    this.buckets = new Int32Array(old.length * GROWTH);
    for (let cell of old) {
      while (cell !== 0) {
        const next = this.cells.get(cell, Cell.Next);
        this.chain(cell);
        cell = next;
      }
    }
  }

  private bucketOf(method: number, detail: number): number {
    const hash = Math.imul(method ^ Math.imul(detail, 0x85ebca6b), 0x9e3779b1);
    return (hash ^ (hash >>> 15)) & (this.buckets.length - 1);
  }

  private keyOf(question: Question, { algorithm, maxTargets }: Method): string {
    const { symbols } = this;
    const path = question.inlinedInto?.map((site) => printVariable(symbols, site)) ?? [];
    // The text at a place in the source can change while its classes do not.
    const keyOfVariable = (variable: Variable): string =>
      'expression' in variable ? JSON.stringify(variable) : printVariable(symbols, variable);
    const subject =
      question.kind === 'call'
        ? [maxTargets, printVariable(symbols, question.site)]
        : question.kind === 'points-to'
          ? [keyOfVariable(question.variable), question.at]
          : [keyOfVariable(question.a), keyOfVariable(question.b), question.field];
    return [algorithm, question.kind, ...subject, ...path].join('\n');
  }
}

/** An offset has 16 bits. */
function detailOf({ offset }: Site, { algorithm, maxTargets }: Method): number {
  return offset | (DEMAND_ALGORITHMS.indexOf(algorithm) << 16) | (maxTargets << 20);
}
