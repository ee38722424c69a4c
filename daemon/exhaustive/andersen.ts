import type { AnalysisOptions, AnalysisProgress } from '../../protocol/whole-program.js';
import { DevirtError } from '../../protocol/errors.js';
import type { TypeId } from '../program/symbols.js';
import type { World } from '../program/world.js';
import { Calls } from './calls.js';
import { Constraints } from './constraints.js';
import { EntryPoints, mainMethodsOf } from './entry-points.js';
import { Fields } from './fields.js';
import { Program } from './program.js';
import { Solution } from './solution.js';
import { Statements } from './statements.js';

/**
 * Andersen's analysis of the whole world, as `spec/andersen.lp` states it. `onProgress` is called many times a second,
 * and may throw to end the analysis.
 */
export function solve(
  world: World,
  options: AnalysisOptions,
  onProgress: (progress: AnalysisProgress) => void = () => undefined,
): Solution {
  let [methods, round] = [0, 0];
  const program = new Program(world, () => onProgress({ methods, round, edges: 0 }));
  const main = options.main === undefined ? undefined : mainClass(program, options.main);
  const constraints: Constraints = new Constraints(program, () =>
    onProgress({ methods, round, edges: flow.edgeCount }),
  );
  const { flow, frames, escapes } = constraints;
  const fields = new Fields(constraints, options.algorithm === 'andersen-fb');
  const calls = new Calls(constraints, fields, options.callGraph !== 'hierarchy');
  const statements = new Statements(constraints, fields, calls);
  const entryPoints = new EntryPoints(constraints);
  if (main === undefined) for (const method of program.methods) frames.reach(method);
  else entryPoints.start(main);

  for (let hasNews = true; hasNews || !flow.isSettled; round++) {
    for (; methods < frames.all.length; methods++) {
      statements.add(frames.all[methods]);
      if (main !== undefined) entryPoints.follow(frames.all[methods].method);
    }
    flow.propagate();
    hasNews = flow.notify();
    escapes.notify();
  }
  return new Solution(options, constraints, calls);
}

function mainClass(program: Program, name: string): TypeId {
  const type = program.lookups.symbols.types.intern(name.replaceAll('.', '/'));
  if (!program.lookups.isLoaded(type)) throw new DevirtError('no-match', `the main class ${name} is not loaded`);
  if (mainMethodsOf(program, type).length === 0) throw new DevirtError('no-match', `${name} has no main method`);
  return type;
}
