import { engineWith } from '../support/memory-world.js';
import { Random, RandomProgram } from '../support/random-programs.js';

export function seeds(runs: number) {
  return Array.from({ length: Number(process.env.DEVIRT_RUNS ?? runs) }, (_, seed) => seed);
}

/** Some have reflection metadata, a class that is not loaded yet, or two definitions of one class. */
export function randomEngine(seed: number, { withMissingClass = false } = {}) {
  const random = new Random(seed);
  const program = new RandomProgram(random);
  const units = program.units();
  if (seed % 3 === 0) units.set('/metadata', program.metadata());
  if (seed % 7 === 3) units.set('rival', program.version(random.pick(program.names)));
  const dormant = seed % 5 === 4 ? [random.pick(program.names.slice(-4))] : [];
  for (const name of dormant) units.delete(name);
  if (withMissingClass) units.delete(random.pick(program.names));
  return engineWith(units, dormant);
}
