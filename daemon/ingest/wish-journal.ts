import type { Loaded, Wishes } from './selection.js';

/** A page of the journal. One that `isWhole` takes the place of all before it. */
export interface JournalPage {
  readonly isWhole: boolean;
  readonly text: string;
}

type Line = [
  slot: string,
  isListed: boolean,
  isUnloaded: boolean,
  announced?: [name: string, origin: string, hides: number | null],
];

/** The journal may grow by this much, or by its own size, before it is written anew. */
const MIN_SLACK = 2 ** 16;

/**
 * What clients have loaded and unloaded, which is all that the ingestion worker knows and nobody else does. The query
 * thread keeps the pages unread, for the worker's successor.
 */
export class WishJournal {
  private changed: readonly string[] | 'all' = [];
  private slack = MIN_SLACK;

  note(slots: readonly string[] | 'all'): void {
    this.changed = slots === 'all' || this.changed === 'all' ? 'all' : this.changed.concat(slots);
  }

  /** What has changed since the last page. */
  nextPage({ listed, unloaded, announced }: Wishes): JournalPage | undefined {
    const { changed } = this;
    if (changed.length === 0) return undefined;
    const isWhole = changed === 'all' || this.slack < 0;
    const slots = isWhole ? new Set([...(listed ?? []), ...unloaded, ...announced.keys()]) : changed;
    const lines = [...slots].map((slot): Line => {
      const unit = announced.get(slot);
      const line: Line = [slot, listed?.has(slot) ?? false, unloaded.has(slot)];
      if (unit) line[3] = [unit.name, unit.origin, unit.hides ?? null];
      return line;
    });
    const text = JSON.stringify(lines);
    this.slack = isWhole ? Math.max(MIN_SLACK, text.length) : this.slack - text.length;
    this.changed = [];
    return { isWhole, text };
  }
}

/** Makes the first wishes what the pages say. `current` has the unit of every announced slot. */
export function replay(pages: readonly JournalPage[], wishes: Wishes, current: ReadonlyMap<string, Loaded>): void {
  const { listed, unloaded, announced } = wishes;
  for (const { isWhole, text } of pages) {
    if (isWhole) for (const collection of [listed, unloaded, announced]) collection?.clear();
    for (const [slot, isListed, isUnloaded, unit] of JSON.parse(text) as Line[]) {
      listed?.[isListed ? 'add' : 'delete'](slot);
      unloaded[isUnloaded ? 'add' : 'delete'](slot);
      const loaded = current.get(slot);
      if (unit && loaded)
        announced.set(slot, { ...loaded, name: unit[0], origin: unit[1], hides: unit[2] ?? undefined });
      else announced.delete(slot);
    }
  }
}
