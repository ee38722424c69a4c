import { DEFAULT_DAEMON_OPTIONS } from '../../protocol/world-options.js';
import { defaultStore } from '../../protocol/places.js';
import { Service } from '../../daemon/server/service.js';
import { FileMap } from '../../daemon/source/file-map.js';
import { isReference, type SourceExpression } from '../../daemon/source/outline.js';
import { nameOf, textOf, writtenExpressions } from '../../daemon/source/positions.js';
import { ptrOf } from '../../daemon/source/ptr-of.js';
import { attempt, Refusal } from '../../daemon/source/refusal.js';
import { sourceNameOf, Sources } from '../../daemon/source/sources.js';

export interface Subject {
  readonly classPath: string;
  readonly sourcePath: readonly string[];
  readonly jdk?: string;
  /** Only the source files whose names start like this count. By default those of the class path do. */
  readonly prefix?: string;
}

export interface Coverage {
  files: number;
  /** Those of a reference type. */
  expressions: number;
  mapped: number;
  /** The calls, accesses and allocations that mapped, and those of them that share an instruction with another. */
  events: number;
  widened: number;
  readonly refused: { readonly kind: Refusal['kind']; readonly message: string }[];
}

const FILES_PER_RUN = 64;

/** Maps every expression of a program. */
export async function coverageOf({ classPath, sourcePath, jdk, prefix }: Subject): Promise<Coverage> {
  const options = { classPath, cwd: process.cwd(), jdk, loaded: undefined, reflection: [], libraries: [] };
  const service = new Service({ ...options, store: defaultStore() }, DEFAULT_DAEMON_OPTIONS, false);
  const coverage: Coverage = { files: 0, expressions: 0, mapped: 0, events: 0, widened: 0, refused: [] };
  try {
    await service.ready;
    const { world } = service.engine;
    const units = [...(prefix === undefined ? world.units.ofApplication() : world.units.values())];
    const names = new Set(
      units.flatMap((unit) => (unit.name.startsWith(prefix ?? '') ? (sourceNameOf(unit) ?? []) : [])),
    );
    Sources.using(world, { ...options, sourcePath }, (sources) => {
      const files = [...names].sort().flatMap((name) => sources.find(name) ?? []);
      coverage.files = files.length;
      while (files.length > 0) {
        for (const map of sources.mapsOf(files.splice(0, FILES_PER_RUN))) {
          if (!(map instanceof FileMap)) throw map;
          for (const expression of writtenExpressions(map).filter(isReference)) count(coverage, map, expression);
        }
      }
    });
    return coverage;
  } finally {
    await service.close();
  }
}

function count(coverage: Coverage, map: FileMap, expression: SourceExpression): void {
  const result = attempt(() => ptrOf(map, expression));
  coverage.expressions++;
  if (result instanceof Refusal) {
    const message = `${nameOf(map, expression)} ${textOf(map, expression)}: ${result.message}`;
    return void coverage.refused.push({ kind: result.kind, message });
  }
  coverage.mapped++;
  const { event, region } = expression;
  if (event === undefined) return;
  coverage.events++;
  const isWidened = map.placementsOf(region).some(({ candidates, region: { steps } }) => {
    const own = candidates.get(event) ?? [];
    // Each copy of a finally block is one of its own.
    if (own.length > 1 && !JSON.stringify(steps).includes('apart')) return true;
    return (
      own.length > 1 &&
      [...candidates].some(([other, some]) => other !== event && some.some((one) => own.includes(one)))
    );
  });
  if (isWidened) coverage.widened++;
}
