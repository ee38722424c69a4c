import { distance } from 'fastest-levenshtein';
import { DevirtError } from '../../protocol/errors.js';
import { compareText } from '../demand/describe.js';
import { finish } from '../program/world.js';

const SUGGESTIONS = 3;
const MAX_EXTRA_DISTANCE = 2;
/** A comparison takes time for each character of the one with each of the other. */
const MAX_COMPARED = 200;

/** A name that matches nothing. Finding the nearest ones can take long, so it is left to whoever reports the error. */
export class NoMatch extends DevirtError {
  private text: string | undefined;

  constructor(private readonly wording: Generator<void, string>) {
    super('no-match', '');
    Object.defineProperty(this, 'message', { get: () => finish(this.word()) });
  }

  /** Works out the message, with a pause after each small piece of work. */
  *word(): Generator<void, string> {
    return (this.text ??= yield* this.wording);
  }
}

/** Keeps the few names that cost least. Among equals, those of a lower rank come first, and then the alphabet. */
export class Shortlist {
  private readonly best: { name: string; cost: number; rank: number }[] = [];

  get names(): string[] {
    return this.best.map(({ name }) => name);
  }

  offer(name: string, cost: number, rank = 0): void {
    const { best } = this;
    if (best.length === SUGGESTIONS && cost > best[SUGGESTIONS - 1].cost) return;
    if (best.some((known) => known.name === name)) return;
    best.push({ name, cost, rank });
    best.sort((a, b) => a.cost - b.cost || a.rank - b.rank || compareText(a.name, b.name));
    best.length = Math.min(best.length, SUGGESTIONS);
  }

  /** Those that cost little more than the first. */
  within(margin: number): string[] {
    return this.best.filter(({ cost }) => cost <= this.best[0].cost + margin).map(({ name }) => name);
  }
}

/** The names that are spelt most like one that was wanted. */
export class Nearest {
  private readonly list = new Shortlist();
  private readonly wanted: string;

  constructor(wanted: string) {
    this.wanted = comparable(wanted);
  }

  get names(): string[] {
    return this.list.within(MAX_EXTRA_DISTANCE);
  }

  /** `spelling` is the part of the name to compare. */
  offer(name: string, spelling = name, rank = 0): void {
    this.list.offer(name, distance(this.wanted, comparable(spelling)), rank);
  }
}

function comparable(name: string): string {
  return name.slice(-MAX_COMPARED).toLowerCase();
}
