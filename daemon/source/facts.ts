import { nodeName } from '../exhaustive/names.js';
import type { Program } from '../exhaustive/program.js';
import type { Fact } from '../exhaustive/relations.js';
import { NO_NODE } from '../program/graph.js';
import { allocationsIn } from './allocations.js';
import { FileMap } from './file-map.js';
import { isReference } from './outline.js';
import { Placement } from './placement.js';
import { nameOf, textOf, writtenExpressions } from './positions.js';
import { ptrOf } from './ptr-of.js';
import { attempt, Refusal } from './refusal.js';
import { sourceNameOf, Sources, type SourceSetting } from './sources.js';

/** Enough to make up for the start of a JVM, and few enough for their outlines to fit in memory. */
const FILES_PER_RUN = 48;

/** The source path is opened first, so that a fault in it ends an export before anything is written. */
export function* withSourceFacts(
  facts: Iterable<Fact>,
  program: Program,
  setting: SourceSetting,
  pulse: () => void,
): Generator<Fact> {
  const sources = new Sources(program.world, setting);
  try {
    yield* facts;
    yield* sourceFacts(sources, program, pulse);
  } finally {
    sources.close();
  }
}

/** The facts about the expressions in each source file that a loaded class of the application was compiled from. */
function* sourceFacts(sources: Sources, program: Program, pulse: () => void): Generator<Fact> {
  const names = [...new Set([...sources.world.units.ofApplication()].flatMap((unit) => sourceNameOf(unit) ?? []))];
  const files = names.sort().flatMap((name) => sources.find(name) ?? []);
  while (files.length > 0) {
    pulse();
    const some = files.splice(0, FILES_PER_RUN);
    for (const [at, map] of sources.mapsOf(some).entries()) {
      if (map instanceof FileMap) yield* factsOf(map, program);
      else yield ['unmapped', some[at].name, map.kind];
    }
  }
}

function* factsOf(map: FileMap, program: Program): Generator<Fact> {
  for (const expression of writtenExpressions(map).filter(isReference)) {
    const name = nameOf(map, expression);
    const nodes = attempt(() => ptrOf(map, expression));
    yield ['expression', name, textOf(map, expression)];
    if (nodes instanceof Refusal) yield ['unmapped', name, nodes.kind];
    else {
      const held = [...nodes.values()].flatMap((some) => [...some]).filter((node) => node !== NO_NODE);
      for (const node of held) yield ['ptr_of', name, nodeName(program, node)];
    }
  }
  for (const placement of map.placeAll().filter((result) => result instanceof Placement)) {
    for (const [node, expression] of allocationsIn(map, placement))
      yield ['object_of', nameOf(map, expression), nodeName(program, node)];
  }
}
