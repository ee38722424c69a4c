import type { Answer } from '../../protocol/answers.js';
import type { Budget } from '../../protocol/budget.js';
import type { Method } from '../demand/ladder.js';
import type { Question } from '../demand/question.js';
import type { Dependency } from '../program/dependency.js';

/** A cached answer. If the answer has a `guard`, the entry is that guard. */
export interface Entry {
  readonly key: string;
  readonly question: Question;
  readonly method: Method;
  /** What it was proved within, from which the allowance for proving it again follows. */
  readonly budget: Budget;
  answer: Answer;
  dependencies: readonly Dependency[];
}

/** Rough costs on V8's heap, in bytes. */
const ENTRY_COST = 900;
const DEPENDENCY_COST = 48;
const ITEM_COST = 250;

function costOf({ answer, dependencies }: Entry): number {
  const items = 'objects' in answer ? answer.objects : 'targets' in answer ? answer.targets : undefined;
  return ENTRY_COST + dependencies.length * DEPENDENCY_COST + (items?.length ?? 0) * ITEM_COST;
}

/** The cached answers, and the reverse index from what they looked up. */
export class AnswerCache {
  bytes = 0;
  /** Least recently used first. */
  private readonly entries = new Set<Entry>();
  /** The entries that are the current answer to their question. Others only live on as guards. */
  private readonly current = new Map<string, Entry>();
  private readonly dependents = new Map<Dependency, Set<Entry>>();

  constructor(readonly maxBytes: number) {}

  get size(): number {
    return this.entries.size;
  }

  has(entry: Entry): boolean {
    return this.entries.has(entry);
  }

  /** Counts as a use of the entry. */
  find(key: string): Entry | undefined {
    const entry = this.current.get(key);
    if (entry && this.entries.delete(entry)) this.entries.add(entry);
    return entry;
  }

  dependentsOf(dependency: Dependency): Iterable<Entry> {
    return this.dependents.get(dependency) ?? [];
  }

  add(entry: Entry): void {
    this.entries.add(entry);
    this.bytes += costOf(entry);
    for (const dependency of entry.dependencies) {
      const dependents = this.dependents.get(dependency);
      if (dependents) dependents.add(entry);
      else this.dependents.set(dependency, new Set([entry]));
    }
  }

  /** Has the entry answer its question from now on, unless another does. */
  offer(entry: Entry): void {
    if (!this.current.has(entry.key)) this.current.set(entry.key, entry);
  }

  withhold(entry: Entry): void {
    if (this.current.get(entry.key) === entry) this.current.delete(entry.key);
  }

  remove(entry: Entry): void {
    if (!this.entries.delete(entry)) return;
    this.withhold(entry);
    this.bytes -= costOf(entry);
    for (const dependency of entry.dependencies) {
      const dependents = this.dependents.get(dependency);
      if (dependents?.delete(entry) && dependents.size === 0) this.dependents.delete(dependency);
    }
  }

  /** Returns the entries that there were. */
  clear(): Entry[] {
    const entries = [...this.entries];
    for (const entry of entries) this.remove(entry);
    return entries;
  }

  /** Evicts the least recently used entries until the cache fits, but never `kept`. */
  trim(kept: Entry): Entry[] {
    const evicted: Entry[] = [];
    if (this.bytes <= this.maxBytes) return evicted;
    // Finding a set's first element takes longer the more were deleted before it, so entries go in batches.
    for (const entry of this.entries) {
      if (this.bytes <= this.maxBytes * 0.98 || entry === kept) break;
      this.remove(entry);
      evicted.push(entry);
    }
    return evicted;
  }
}
