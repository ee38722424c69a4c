import { copyFileSync, existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import SQLite from 'better-sqlite3';
import { connectWhenUp } from '../../client-cli/engines.js';
import type { CallAnswer } from '../../protocol/answers.js';
import { causeOf } from '../../protocol/errors.js';
import { filesSetAside } from '../../store/damage.js';
import { scratchFolder } from '../folders.js';
import { Random } from '../fuzz/mutations.js';
import type { Started } from '../processes.js';
import { cart, claimOf, type ClassFile, items, jarOf, type Kind, range, resalt, truthOf } from './cells.js';
import { startDevirt } from './command.js';

export interface KillPlan {
  readonly kills: number;
  readonly seed: number;
  /** Each is four classes. From 400 on the store takes them in several transactions, and from 1,000 on threads lower them. */
  readonly cells: number;
}

export interface KillReport {
  /** For each kind of work, how many kills came before its end. */
  readonly kills: Record<string, number>;
  readonly findings: string[];
}

/** A process at work. */
interface Victim {
  readonly process: Started;
  /** Resolves when the part of its work begins in which it may be killed. */
  readonly begun?: Promise<unknown>;
  /** Resolves if it gets to the end of its work. */
  readonly done: Promise<unknown>;
}

const PARTS = 8;
const kindOf = (cell: number): Kind => (cell % 3 === 0 ? 'Lamp' : 'Book');

/** Kills devirt at random moments of its writing, and each time checks what is left. */
export class Kills {
  private readonly folder = scratchFolder();
  private readonly store = join(this.folder, 'cache', 'store.db');
  private readonly socket = join(this.folder, 'socket');
  private readonly jars = range(0, PARTS).map((part) => join(this.folder, `part-${part}.jar`));
  private readonly whole = join(this.folder, 'whole.jar');
  private readonly world = ['--jdk', 'none', '--store', this.store];
  private readonly random: Random;
  private readonly classes: ClassFile[];
  private salt = 0;
  /** How many classes the killed daemon had said that it had loaded. */
  private acknowledged = 0;

  private readonly works: Record<string, () => Victim> = {
    'a command that indexes into no store': () => {
      rmSync(dirname(this.store), { recursive: true, force: true });
      return this.running(this.question());
    },
    'a command that indexes a new build': () => this.running(this.question()),
    'a daemon that loads jars': () => this.loading(),
    'a prune': () => this.running(['cache', 'prune', '--store', this.store]),
  };

  constructor(private readonly plan: KillPlan) {
    this.random = new Random(plan.seed, 0);
    this.classes = range(0, plan.cells).flatMap((cell) => [...items(cell, 0), cart(cell, kindOf(cell), 0)]);
  }

  async run(onKill: (count: number) => void = () => undefined): Promise<KillReport> {
    const { random, plan } = this;
    const names = Object.keys(this.works);
    const report: KillReport = { kills: Object.fromEntries(names.map((name) => [name, 0])), findings: [] };
    this.rebuild();
    const startedAt = performance.now();
    const fresh = await this.answers();
    // The moments are spread over the time that the work takes, which is learnt on the way.
    const millis = names.map(() => performance.now() - startedAt);
    const wrong = fresh.filter((answer) => {
      const cell = parseInt(answer.site.slice(1), 10);
      return claimOf(answer) !== truthOf(cell, { kind: kindOf(cell), hasGift: false });
    });
    if (fresh.length !== plan.cells || wrong.length > 0) throw new Error('a fresh store gives wrong answers');
    for (let count = 0; count < plan.kills;) {
      const at = count % names.length;
      const isPrune = at === names.length - 1;
      // A prune gets the rows of earlier builds to delete, and those of this build to keep.
      if (!isPrune) this.rebuild();
      const before = at === 0 || isPrune ? 0 : this.inspect().ids.length;
      const moment = (millis[at] * random.below(1000)) / 1000;
      const took = await this.kill(this.works[names[at]](), moment);
      millis[at] = took ?? 1.02 * millis[at];
      const problem = await this.check(before + this.acknowledged, isPrune, fresh).catch(causeOf);
      if (problem) {
        report.findings.push(`${names[at]}, killed after ${Math.round(moment)} ms: ${problem}`);
        rmSync(dirname(this.store), { recursive: true, force: true });
        await this.answers();
      }
      if (took === undefined) {
        report.kills[names[at]]++;
        onKill(++count);
      } else if (isPrune) {
        this.rebuild();
        await this.answers();
      }
    }
    return report;
  }

  /** Returns how long the work took, if it was done before the moment. */
  private async kill({ process, begun, done }: Victim, moment: number): Promise<number | undefined> {
    try {
      done.catch(() => undefined);
      await begun;
      const startedAt = performance.now();
      return await Promise.race([sleep(moment, undefined), done.then(() => performance.now() - startedAt)]);
    } finally {
      await process.kill();
    }
  }

  private async check(leastUnits: number, isPrune: boolean, fresh: readonly CallAnswer[]): Promise<string | undefined> {
    // The next command is the first to open what the kill has left, as it would be for a user.
    const lastId = this.lastUnitAfterRecovery();
    const answers = await this.answers();
    const { integrity, ids } = this.inspect();
    const kept = ids.filter((id) => id <= lastId).length;
    this.acknowledged = 0;
    if (integrity !== 'ok') return `SQLite finds the store damaged: ${integrity}`;
    if (filesSetAside(this.store).length > 0) return 'the store was set aside';
    if (kept < leastUnits) return `${leastUnits - kept} stored classes were lost`;
    // The stand-in for `Object` comes from no file, so a prune does not keep it.
    if (isPrune && kept + 1 < ids.length) return `${ids.length - kept} classes that were to be kept were lost`;
    return JSON.stringify(answers) === JSON.stringify(fresh) ? undefined : 'the answers differ from a fresh store';
  }

  /** It looks at a copy, so that the log is still there to be recovered. */
  private lastUnitAfterRecovery(): number {
    const copy = join(this.folder, 'copy', 'store.db');
    rmSync(dirname(copy), { recursive: true, force: true });
    mkdirSync(dirname(copy));
    for (const suffix of ['', '-wal', '-journal'])
      if (existsSync(this.store + suffix)) copyFileSync(this.store + suffix, copy + suffix);
    return this.inspect(copy).ids.at(-1) ?? 0;
  }

  private inspect(path = this.store): { integrity: unknown; ids: number[] } {
    if (!existsSync(path)) return { integrity: 'ok', ids: [] };
    const database = new SQLite(path);
    try {
      const hasTables = database.pragma('user_version', { simple: true }) !== 0;
      const ids = hasTables ? (database.prepare('SELECT id FROM units ORDER BY id').pluck().all() as number[]) : [];
      return { integrity: database.pragma('integrity_check', { simple: true }), ids };
    } finally {
      database.close();
    }
  }

  /** Writes the program with bytes that no store has seen. */
  private rebuild(): void {
    this.salt++;
    for (const file of this.classes) resalt(file, this.salt);
    writeFileSync(this.whole, jarOf(this.classes));
  }

  private question(): string[] {
    const sites = range(0, this.plan.cells).map((cell) => `c${cell}.Cart.total`);
    return ['calls', ...sites, '-cp', this.whole, ...this.world, '--budget', 'none', '--json'];
  }

  private async answers(): Promise<CallAnswer[]> {
    const lines = await startDevirt(this.question()).ended;
    return lines.map(({ text }) => ({ ...(JSON.parse(text) as CallAnswer), micros: 0 }));
  }

  private running(args: readonly string[]): Victim {
    const process = startDevirt(args);
    return { process, done: process.ended };
  }

  /** Every daemon but the first also finds the socket of one that was killed. */
  private loading(): Victim {
    this.jars.forEach((jar, part) => writeFileSync(jar, jarOf(this.classes.filter((_, at) => at % PARTS === part))));
    const process = startDevirt(['serve', ...this.world, '--socket', this.socket]);
    const begun = process.first.then(() => connectWhenUp(this.socket, () => true));
    const done = begun.then(async (client) => {
      for (const jar of this.jars) {
        const { loaded } = await client.load({ files: [jar] });
        this.acknowledged += loaded;
      }
    });
    return { process, begun, done };
  }
}
