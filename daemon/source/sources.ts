import { basename } from 'node:path';
import { badInput, DevirtError } from '../../protocol/errors.js';
import { packageOf } from '../classfile/descriptors.js';
import { Index, keyOfText } from '../fragment/index-keys.js';
import type { Unit } from '../program/unit.js';
import type { World } from '../program/world.js';
import { FileMap } from './file-map.js';
import { type Compilation, outlinesOf } from './helper.js';
import { Refusal, unresolved, withoutLines } from './refusal.js';
import type { SourceFile } from './source-file.js';
import { SourcePath } from './source-path.js';

export interface SourceSetting extends Compilation {
  readonly sourcePath: readonly string[];
}

/** The source files whose maps are kept, for as long as their text and the world stay the same. */
const MAX_KEPT = 64;

const keptByWorld = new WeakMap<World, Map<string, FileMap>>();

/** `com/acme/Cart.java`, if the class file names a Java source. */
export function sourceNameOf({ name, body }: Unit): string | undefined {
  const file = body.sourceFile;
  return file?.endsWith('.java') && !/[/\\\0]/.test(file) ? packageOf(name) + file : undefined;
}

/** The sources of a world that does not change, for the time of one request. */
export class Sources {
  private readonly path: SourcePath;
  private readonly kept: Map<string, FileMap>;

  constructor(
    readonly world: World,
    private readonly setting: SourceSetting,
  ) {
    this.path = new SourcePath(setting.sourcePath);
    this.kept = keptByWorld.get(world) ?? new Map();
    keptByWorld.set(world, this.kept);
  }

  static using<T>(world: World, setting: SourceSetting, use: (sources: Sources) => T): T {
    const sources = new Sources(world, setting);
    try {
      return use(sources);
    } finally {
      sources.close();
    }
  }

  close(): void {
    this.path.close();
  }

  find(name: string): SourceFile | undefined {
    return this.path.find(name);
  }

  /** The file that a user means by `Cart.java`, `acme/Cart.java` or `src/com/acme/Cart.java`. */
  named(typed: string): SourceFile {
    const fits = (name: string): boolean => `/${typed}`.endsWith(`/${name}`) || `/${name}`.endsWith(`/${typed}`);
    const all = this.world.units
      .with(keyOfText(Index.Sources, basename(typed)))
      .filter((unit) => unit.body.sourceFile === basename(typed));
    const fitting = all.filter((unit) => fits(sourceNameOf(unit) ?? ''));
    // A file need not lie in the folder of its package.
    const units =
      fitting.length > 0
        ? fitting
        : all.filter((unit) => this.path.find(sourceNameOf(unit) ?? '', typed)?.location.endsWith(`/${typed}`));
    const own = units.filter(({ fromJdk }) => !fromJdk);
    const names = [...new Set((own.length > 0 ? own : units).flatMap((unit) => sourceNameOf(unit) ?? []))].sort();
    if (names.length === 0) throw this.withoutClasses(typed);
    // Of `Cart.java` in the unnamed package and `acme/Cart.java`, the one with more of the typed folders is meant.
    const longest = names
      .filter((name) => `/${typed}`.endsWith(`/${name}`))
      .sort((a, b) => b.length - a.length)
      .slice(0, 1);
    const files = (longest.length > 0 ? longest : names).flatMap((name) => this.path.find(name, typed) ?? []);
    if (files.length === 1) return files[0];
    if (files.length > 1) throw badInput(`${typed} could mean any of: ${files.map(({ name }) => name).join(', ')}`);
    throw badInput(`${names.join(' or ')} is not on the source path, ${this.path.roots.join(':')}`);
  }

  /** One result for each file. Those that are not known yet share one run of javac. */
  mapsOf(files: readonly SourceFile[]): (FileMap | Refusal)[] {
    const maps = new Map<string, FileMap | Refusal>();
    for (const { location, text } of files) {
      const known = this.kept.get(location);
      if (known?.file.text === text && known.outline.error === undefined) maps.set(location, known);
    }
    const fresh = [...new Map(files.map((file) => [file.location, file])).values()].filter(
      ({ location }) => !maps.has(location),
    );
    (fresh.length === 0 ? [] : outlinesOf(fresh, this.setting)).forEach((outline, at) => {
      const file = fresh[at];
      const units = this.unitsOf(file);
      const map =
        'problem' in outline
          ? unresolved(file.location, outline.problem)
          : (rivalsAmong(units) ?? new FileMap(this.world, file, outline, units));
      maps.set(file.location, map);
      if (map instanceof FileMap) this.kept.set(file.location, map);
    });
    for (const oldest of this.kept.keys()) if (this.kept.size > MAX_KEPT) this.kept.delete(oldest);
    return files.map(({ location }) => maps.get(location) as FileMap | Refusal);
  }

  /** One for each version of each class. The same bytes under another loader have the same nodes. */
  private unitsOf({ name }: SourceFile): Unit[] {
    const units = this.world.units
      .with(keyOfText(Index.Sources, basename(name)))
      .filter((unit) => sourceNameOf(unit) === name);
    return [...new Map(units.map((unit) => [unit.summary.id, unit])).values()];
  }

  private withoutClasses(typed: string): DevirtError {
    const { units, classes, symbols } = this.world;
    const stem = basename(typed, '.java');
    const namesakes = units.with(keyOfText(Index.SimpleNames, stem)).filter(({ name }) => basename(name) === stem);
    const stripped = namesakes.find(({ body }) => body.sourceFile === undefined);
    if (stripped) return withoutLines(stripped.label);
    const waiting = [...classes.availableTypes()].find((type) => basename(symbols.types.text(type)) === stem);
    const hint =
      waiting !== undefined
        ? ` The class ${symbols.printType(waiting)} is on the class path but is not loaded yet.`
        : namesakes.length > 0
          ? ` Nearest: ${namesakes
              .map((unit) => sourceNameOf(unit) ?? unit.label)
              .slice(0, 3)
              .join(', ')}`
          : '';
    return new DevirtError('no-match', `no loaded class was compiled from ${typed}.${hint}`);
  }
}

function rivalsAmong(units: readonly Unit[]): Refusal | undefined {
  const rival = units.find((unit) => units.some((other) => other !== unit && other.name === unit.name));
  return (
    rival &&
    new Refusal(
      'mismatch',
      `several versions of ${rival.label} are loaded, and one source cannot match them all. Names such as Cart.total@17 and Cart.total#item still work.`,
    )
  );
}
