import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { causeOf, DevirtError } from '../../protocol/errors.js';
import type { GuardLost } from '../../protocol/events.js';
import type { Exposure } from '../../protocol/exposure.js';
import type { JvmActivity, WrongAnswer } from '../../protocol/live.js';
import type { QueryOptions } from '../../protocol/requests.js';
import type { Client } from '../client.js';
import { answersIn, Jit, type JitRecord } from '../simulate/jit.js';
import { questionOf } from '../simulate/questions.js';
import type { Simulation } from '../simulate/simulation.js';
import { Pacer } from './pacer.js';

/** The daemon sees the connection of a JVM that has ended close at once. One that is still open is a child's. */
const LAST_WORD_MILLIS = 1000;

/** Drives the simulator's two JITs by what a live JVM does, and keeps what the results need. */
export class Follower {
  readonly exposed: Exposure[] = [];
  readonly wrong: WrongAnswer[] = [];
  readonly warnings: string[] = [];
  /** Why the run was not followed to its end. */
  shortfall: string | undefined;
  private readonly jvms = new Map<number, JvmActivity>();
  private readonly loads: JvmActivity['loaded'][number][] = [];
  private readonly unmatched = new Set<string>();
  private readonly hot: string[] = [];
  private readonly pacer = new Pacer();
  private missing: readonly string[] = [];
  private jits: Jit[] = [];
  private startedAt: number | undefined;
  private work: Promise<void> = Promise.resolve();

  constructor(private readonly options: QueryOptions) {}

  get audited(): number {
    return [...this.jvms.values()].reduce((sum, { counts }) => sum + counts.audited, 0);
  }

  /** Absent if the daemon never came up. */
  get simulation(): Simulation | undefined {
    if (this.jits.length === 0) return undefined;
    const [analysis, baseline] = this.jits.map(({ record }) => withoutRevocations(record));
    const { loads, missing: missingClasses } = this;
    return { clock: 'uptime', loads, missingClasses, unmatchedNames: [...this.unmatched], analysis, baseline };
  }

  async start(client: Client, socket: string): Promise<void> {
    const now = (): number => Date.now() - (this.startedAt ?? Date.now());
    // The analysis goes first, so that it never finds fragments that the baseline has read for it.
    this.jits = await Promise.all(
      [this.options, { ...this.options, algorithm: 'hierarchy' as const }].map((options) =>
        Jit.connect(socket, options, now),
      ),
    );
    client.on('jvm', (activity) => this.take(activity)).on('warning', ({ message }) => this.warnings.push(message));
    await client.subscribe({ guards: false, jvms: true });
  }

  /** For when the program has ended. Compiles what is still waiting. */
  async finish(client: Client): Promise<void> {
    this.pacer.stop();
    this.missing = (await client.status()).missing;
    const late = sleep(LAST_WORD_MILLIS, 'late', { ref: false });
    while ([...this.jvms.values()].some(({ state }) => state === 'running')) {
      if ((await Promise.race([once(client, 'jvm'), late])) === 'late') break;
    }
    if (this.jvms.size === 0) this.shortfall ??= 'no JVM attached';
    await this.work;
    if (this.shortfall !== undefined) return;
    // The user is waiting, so only the proofs are looked at that the hierarchy is known to have lost.
    const [analysis, baseline] = this.jits;
    const upheld = new Set(answersIn(baseline.record).flatMap((answer) => (answer.proof ? questionOf(answer) : [])));
    await analysis.refreshProofs(({ answers }) =>
      answers.some((answer) => answer.proof === 'hierarchy' && !upheld.has(questionOf(answer))),
    );
  }

  private take(activity: JvmActivity): void {
    const delay = activity.startedAt - (this.startedAt ??= activity.startedAt);
    this.jvms.set(activity.jvm, activity);
    for (const { at, name } of activity.loaded)
      this.loads.push({ at: Math.max(at + delay, this.loads.at(-1)?.at ?? 0), name });
    for (const member of activity.exposed) this.exposed.push(member);
    for (const answer of activity.wrong) this.wrong.push(answer);
    for (const method of activity.hot) this.hot.push(method);
    if (activity.state === 'lost') this.shortfall ??= 'the JVM was killed, or its agent gave up';
    this.work = this.work
      .then(() => this.compile())
      .catch((error: unknown) => void (this.shortfall ??= causeOf(error)));
  }

  private async compile(): Promise<void> {
    for (const jit of this.jits) if (this.shortfall === undefined) await jit.recompile();
    for (const method of this.hot.splice(0)) {
      await this.pacer.turn();
      for (const jit of this.jits) {
        if (this.shortfall === undefined && !(await jit.compile(method).catch(unspellable))) this.unmatched.add(method);
      }
    }
  }
}

/** A class file allows names that no request can spell. */
function unspellable(error: unknown): false {
  if (error instanceof DevirtError && error.code === 'bad-input') return false;
  throw error;
}

/** The guards that end with the JVM cost nobody a recompilation. */
function withoutRevocations(record: JitRecord): JitRecord {
  const isRevoked = (loss: GuardLost): boolean => loss.event === 'evicted' && loss.reason === 'detached';
  return { ...record, deoptimisations: record.deoptimisations.filter(({ lost }) => !lost.every(isRevoked)) };
}
