import { DevirtError } from '../../protocol/errors.js';
import type { QueryOptions } from '../../protocol/requests.js';
import type { Client } from '../client.js';
import { summariseInlining } from './inlining-summary.js';
import { Jit } from './jit.js';
import type { PrivateDaemon } from './private-daemon.js';
import { redundanciesFor } from './removals.js';
import type { Schedule } from './schedule.js';
import type { Simulation } from './simulation.js';

/** Plays the JVM to a daemon with nothing loaded, and drives two JITs beside each other, or three with inlining. */
export async function replay(
  { client, socket }: PrivateDaemon,
  { clock, steps }: Schedule,
  options: QueryOptions,
  onStep: (done: number, soFar: Simulation) => void,
  inlineDepth = 0,
): Promise<Simulation> {
  let now = 0;
  const analysis = await Jit.connect(socket, options, () => now);
  const baseline = await Jit.connect(socket, { ...options, algorithm: 'hierarchy' }, () => now);
  // The analysis goes first, so that it never finds fragments that the baseline has read for it.
  const inlining = inlineDepth > 0 ? await Jit.connect(socket, options, () => now, inlineDepth) : undefined;
  const jits = inlining ? [analysis, baseline, inlining] : [analysis, baseline];
  const loads: { at: number; name: string }[] = [];
  const missingClasses: string[] = [];
  const unmatched = new Set<string>();
  const soFar = {
    clock,
    loads,
    missingClasses,
    unmatchedNames: [],
    analysis: analysis.record,
    baseline: baseline.record,
  };
  try {
    for (const [index, { kind, name, at }] of steps.entries()) {
      now = at;
      if (kind === 'load') {
        if (await load(client, name)) loads.push({ at, name });
        else missingClasses.push(name);
        for (const jit of jits) await jit.recompile();
      } else {
        for (const jit of jits) {
          if (await jit.compile(name)) unmatched.delete(name);
          else unmatched.add(name);
        }
      }
      onStep(index + 1, soFar);
    }
    await analysis.refreshProofs();
    const gains = inlining && (await summariseInlining(client, inlining.record, inlineDepth));
    const redundancies = await redundanciesFor(client, analysis.record);
    return { ...soFar, unmatchedNames: [...unmatched], redundancies, inlining: gains };
  } finally {
    for (const jit of jits) jit.close();
  }
}

/**
 * Returns whether the daemon has the class. Each class is a request of its own, as in a JVM: in a joint one, a method
 * that two of them break would be deoptimised once, and one class would get the other's blame.
 */
async function load(client: Client, name: string): Promise<boolean> {
  const { loaded } = await client.load({ classes: [name], skipUnknown: true });
  if (loaded > 0) return true;
  // Either it came earlier as a supertype, or it is nowhere.
  try {
    await client.load({ classes: [name], dryRun: true });
    return true;
  } catch (error) {
    if (error instanceof DevirtError && error.code === 'no-match') return false;
    throw error;
  }
}
