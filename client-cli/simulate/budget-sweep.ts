import type { Client } from '../client.js';
import type { JitRecord } from './jit.js';
import { askAgain, isCall, methodOf } from './questions.js';

/** How many of the compiled methods' questions get a guard when each may take this many steps. */
export interface SweepPoint {
  readonly steps: number;
  readonly calls: number;
  readonly pairs: number;
}

const STEP_BUDGETS = [1, 3, 10, 30, 100, 300, 1000, 3000, 10_000];

/**
 * Asks every question again under each budget, about the classes loaded now. The budgets are in steps, because a step
 * budget's answer depends neither on the machine nor on what is cached, and a second question under a time budget would
 * be answered from the cache.
 */
export async function sweepBudgets(
  client: Client,
  { code, options }: JitRecord,
  onMethod: (done: number, total: number) => void,
): Promise<SweepPoint[]> {
  const points = STEP_BUDGETS.map((steps) => ({ steps, calls: 0, pairs: 0 }));
  for (const [index, compiled] of [...code.values()].entries()) {
    let [calls, pairs, isOpen] = [0, 0, true];
    for (const point of points) {
      // Once no search runs out of steps, more of them change nothing.
      if (isOpen) {
        const all = await askAgain(client, compiled, { ...options, budget: { steps: point.steps }, hold: false });
        const answers = all.filter((answer) => methodOf(answer) === compiled.method);
        const proofs = answers.filter(({ guard }) => guard !== undefined);
        calls = proofs.filter(isCall).length;
        pairs = proofs.length - calls;
        isOpen = answers.some(({ reason, steps }) => reason === 'budget' || steps >= point.steps);
      }
      point.calls += calls;
      point.pairs += pairs;
    }
    onMethod(index + 1, code.size);
  }
  return points;
}
