import { DevirtError } from '../../../protocol/errors.js';
import type { AnalysisProgress } from '../../../protocol/whole-program.js';
import type { Basis } from '../../ingest/basis.js';
import type { World } from '../../program/world.js';
import { awaiting, type Job } from '../scheduler.js';
import type { Part, Task } from './messages.js';
import { AnalysisThread } from './thread.js';

export interface Listener {
  /** Returns a promise if the next part should wait for that. */
  part(part: Part, revision: number): Promise<void> | undefined;
  progress(progress: AnalysisProgress): void;
}

/** Runs whole-program requests in a worker, which lives on with its solution for as long as its revision does. */
export class Analyses {
  private current: AnalysisThread | undefined;
  private readonly threads = new Set<AnalysisThread>();
  private lastId = 0;

  constructor(
    private readonly world: World,
    private readonly basis: () => Basis,
  ) {}

  /** The result holds for `revision`, which the world may have left behind in the meantime. */
  *run(task: Task, listener: Listener): Job<{ result: unknown; revision: number }> {
    const thread = this.acquire();
    const { revision } = thread;
    const id = ++this.lastId;
    try {
      yield* thread.prepare();
      for (let next = thread.step({ op: 'start', id, task }, listener.progress); ;) {
        const step = yield* awaiting(next);
        if ('result' in step) return { result: step.result, revision };
        if ('error' in step) {
          if (step.error.code === 'out-of-memory') this.retire(thread);
          throw new DevirtError(step.error.code, step.error.message);
        }
        yield listener.part(step.part, revision);
        next = thread.step({ op: 'next', id }, listener.progress);
      }
    } finally {
      thread.post({ op: 'drop', id });
      // If it is still at work, that is for clients who have gone.
      if (--thread.users === 0 && (thread.isBusy || thread !== this.current)) this.retire(thread);
    }
  }

  /** Gives back the memory of a solution that the world has left behind. */
  dropOutdated(): void {
    const { current } = this;
    if (current && (current.revision !== this.world.revision || current.hasCrashed)) this.retire(current);
  }

  async close(): Promise<void> {
    for (const thread of this.threads) thread.close();
    await Promise.all([...this.threads].map(({ ended }) => ended));
  }

  private acquire(): AnalysisThread {
    this.dropOutdated();
    if (!this.current) {
      const thread = (this.current = new AnalysisThread(this.world, this.basis()));
      this.threads.add(thread);
      void thread.ended.then(() => this.threads.delete(thread));
    }
    this.current.users++;
    return this.current;
  }

  private retire(thread: AnalysisThread): void {
    if (thread === this.current) this.current = undefined;
    if (thread.users === 0) thread.close();
  }
}
