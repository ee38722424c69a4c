import { ClassFormatError } from '../../../daemon/classfile/cursor.js';
import { solve } from '../../../daemon/exhaustive/andersen.js';
import { encodeUnit } from '../../../daemon/fragment/encode.js';
import type { UnitDraft } from '../../../daemon/fragment/fragment.js';
import { lowerClass } from '../../../daemon/fragment/lower.js';
import { type Engine, finish } from '../../../daemon/guards/engine.js';
import { ask, changeOf, engineWith, questionsIn } from '../../../test/support/memory-world.js';
import { IN_PLACE, mutated, type Mutation, RESIZING, withinClass } from '../mutations.js';
import type { Target } from '../target.js';

const STEPS = 200;

function lowered(bytes: Buffer): UnitDraft | undefined {
  try {
    return lowerClass(bytes);
  } catch (error) {
    if (error instanceof ClassFormatError) return undefined;
    throw error;
  }
}

function generator(classes: readonly Buffer[], blind: readonly Mutation[]): Target['generate'] {
  const seeds = classes.map((bytes) => ({ bytes, kinds: [withinClass(bytes), blind] }));
  return (random) => {
    const { bytes, kinds } = random.pick(seeds);
    return mutated(bytes, random.pick(kinds), random);
  };
}

/** Parsing, lowering and encoding. */
export function classTarget(classes: readonly Buffer[]): Target {
  return {
    generate: generator(classes, [...IN_PLACE, ...IN_PLACE, ...RESIZING]),
    accepts(input) {
      const unit = lowered(input);
      return unit !== undefined && encodeUnit(unit).body.length > 0;
    },
  };
}

function askAll(engine: Engine): void {
  for (const question of questionsIn(engine))
    ask(engine, question, { algorithm: 'auto', maxTargets: 1 }, { steps: STEPS });
}

/** devirt does not verify a class, so the analyses have to survive whatever the lowering lets through. */
export function worldTarget(classes: readonly Buffer[]): Target {
  const units = classes.map(lowerClass).map((unit): [string, UnitDraft] => [unit.name, unit]);
  return {
    generate: generator(classes, IN_PLACE),
    accepts(input) {
      const unit = lowered(input);
      if (!unit) return false;
      const engine = engineWith(units);
      askAll(engine);
      finish(engine.apply(changeOf([[unit.name, unit]])));
      askAll(engine);
      solve(engine.world, { algorithm: 'andersen' });
      return true;
    },
  };
}
