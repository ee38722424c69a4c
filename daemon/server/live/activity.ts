import type { Exposure } from '../../../protocol/exposure.js';
import type { AttachParams, ClassDefinition, JvmActivity, ReportParams, WrongAnswer } from '../../../protocol/live.js';

/** What one JVM has done, and how much of that the subscribers have heard. */
export class Activity {
  state: JvmActivity['state'] = 'running';
  isExiting = false;
  private readonly startedAt: number;
  private readonly loaded: JvmActivity['loaded'][number][] = [];
  private readonly exposed: Exposure[] = [];
  private readonly hot: string[] = [];
  private readonly wrong: WrongAnswer[] = [];
  private readonly known = new Set<string>();
  private audited = 0;

  constructor(
    readonly jvm: number,
    readonly params: AttachParams,
  ) {
    this.startedAt = Date.now() - Math.round(params.uptime ?? 0);
  }

  /** A further version of a class is not a further class. */
  defined({ name, loader, hidden }: ClassDefinition): void {
    if (!hidden && this.known.size === this.known.add(`${name};${loader}`).size) return;
    this.loaded.push({ at: Date.now() - this.startedAt, name: name.replaceAll('/', '.') });
  }

  reflected(members: readonly Exposure[]): void {
    for (const member of members) this.exposed.push(member);
  }

  reported({ hot = [], audited = this.audited, wrong = [], exiting }: ReportParams): void {
    for (const method of hot) this.hot.push(method);
    for (const answer of wrong) this.wrong.push(answer);
    this.audited = audited;
    this.isExiting ||= exiting === true;
  }

  /** What has happened since the event that had the counts `before`, or else since the start. */
  since(before: JvmActivity['counts'] | undefined, proofs: number): JvmActivity {
    const { jvm, params, state, startedAt, loaded, exposed, hot, wrong, audited } = this;
    return {
      event: 'jvm',
      jvm,
      pid: params.pid,
      name: params.name,
      state,
      startedAt,
      counts: {
        classes: loaded.length,
        exposed: exposed.length,
        hot: hot.length,
        proofs,
        audited,
        wrong: wrong.length,
      },
      loaded: loaded.slice(before?.classes),
      exposed: exposed.slice(before?.exposed),
      hot: hot.slice(before?.hot),
      wrong: wrong.slice(before?.wrong),
    };
  }
}
