import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { causeOf } from '../../protocol/errors.js';
import { table } from '../table.js';
import { failedRow } from './page.js';

export type Outcome<T> =
  { readonly value: T; readonly error?: undefined } | { readonly value?: undefined; error: string };

/** The name of a measurement, which carries the type of its result. */
export type Key<T> = string & { readonly result?: T };

/** The raw results of a run. Each is saved as soon as it is there. */
export class Results {
  private readonly outcomes = new Map<string, Outcome<unknown>>();
  /** Whether a result of an earlier run has stood in for one of this run. */
  hasReused = false;

  constructor(
    private readonly folder: string,
    private readonly mayReuse: boolean,
  ) {}

  /** A failure becomes the outcome, and the run goes on. */
  async measure<T>(key: Key<T>, measure: () => Promise<T>): Promise<void> {
    const startedAt = performance.now();
    const outcome: Outcome<T> = await measure().then(
      (value) => ({ value }),
      (error: unknown) => ({ error: causeOf(error) }),
    );
    this.outcomes.set(key, outcome);
    writeFileSync(this.fileOf(key), JSON.stringify(outcome));
    const seconds = ((performance.now() - startedAt) / 1000).toFixed(1);
    console.error(`${key}: ${seconds} s${outcome.error === undefined ? '' : `, failed: ${outcome.error}`}`);
  }

  get<T>(key: Key<T>): Outcome<T> {
    if (!this.outcomes.has(key) && this.mayReuse && existsSync(this.fileOf(key))) {
      this.outcomes.set(key, JSON.parse(readFileSync(this.fileOf(key), 'utf8')) as Outcome<T>);
      this.hasReused = true;
    }
    return (this.outcomes.get(key) as Outcome<T> | undefined) ?? { error: 'not run' };
  }

  private fileOf(key: string): string {
    return join(this.folder, `${key}.json`);
  }
}

export type Cells = readonly (string | number)[];

/** The cells that name a row, and then its figures or why there are none. */
export type Row = readonly [names: readonly string[], figures: Cells | string];

export function rowOf<T>(names: readonly string[], outcome: Outcome<T>, figures: (value: T) => Cells): Row {
  return [names, outcome.error === undefined ? figures(outcome.value) : outcome.error];
}

export function tableOf(header: readonly string[], rows: readonly Row[]): string {
  const cells = ([names, figures]: Row): Cells =>
    typeof figures === 'string' ? failedRow(names, figures, header.length) : [...names, ...figures];
  return table(header, rows.map(cells));
}
