import type { GuardLost } from '../../protocol/events.js';
import { codec } from '../../protocol/message-pack.js';

/** At least so many are kept. */
const KEPT = 10_000;
/** So few that packing them is no long pause. */
const PER_PAGE = 32;

/** An event with the revision that was settled when it was sent. */
type Entry = [after: number, event: GuardLost];

/** The guards that were lost lately, for subscribers that resume. As objects they would be a third of V8's heap. */
export class History {
  private readonly pages: { lastAfter: number; bytes: Uint8Array }[] = [];
  /** The newest, in pages that are not packed yet. */
  private readonly unpacked: Entry[][] = [[]];
  /** Nobody can resume from before this revision. */
  private horizon = 0;
  private isPacking = false;

  add(after: number, event: GuardLost): void {
    const { pages, unpacked } = this;
    if (unpacked[unpacked.length - 1].push([after, event]) < PER_PAGE) return;
    unpacked.push([]);
    if ((pages.length + unpacked.length - 2) * PER_PAGE >= KEPT)
      this.horizon = (pages.shift()?.lastAfter ?? lastAfterIn(unpacked.shift() ?? [])) + 1;
    if (!this.isPacking) this.packSoon();
  }

  /** Those that were lost since `revision` was settled, or `undefined` if that is too long ago to say. */
  since(revision: number): GuardLost[] | undefined {
    if (revision < this.horizon) return undefined;
    const older = this.pages
      .filter(({ lastAfter }) => lastAfter >= revision)
      .map(({ bytes }) => codec.unpack(bytes) as Entry[]);
    return [...older, ...this.unpacked].flatMap((page) =>
      page.flatMap(([after, event]) => (after >= revision ? event : [])),
    );
  }

  /** One page at a time, so that neither the load's reply nor a question waits for it. */
  private packSoon(): void {
    this.isPacking = this.unpacked.length > 1;
    if (!this.isPacking) return;
    setImmediate(() => {
      const page = this.unpacked.shift() ?? [];
      this.pages.push({ lastAfter: lastAfterIn(page), bytes: new Uint8Array(codec.pack(page)) });
      this.packSoon();
    });
  }
}

function lastAfterIn(page: readonly Entry[]): number {
  return page[page.length - 1][0];
}
