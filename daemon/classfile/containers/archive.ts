import { badInput } from '../../../protocol/errors.js';
import { imageRoots, isImage } from './image.js';
import { jarRoots } from './jar.js';
import { checkSize, MAX_RESOURCES_BYTES } from './limits.js';
import { classPathOf, manifestOf } from './manifest.js';
import { CLASS_SUFFIX, kindOf, type Member, type Root } from './root.js';
import { FileSource, type Source } from './source.js';
import { Zip } from './zip.js';
import { BASE_VERSION, zipRoot } from './zip-root.js';

export interface Resource {
  /** The path inside its own jar or module. */
  name: string;
  location: string;
  bytes: Buffer;
}

/** A jar, Spring Boot jar, war, jmod or JDK image. It holds its file open until it is closed. */
export interface Archive {
  /**
   * Internal class names (`java/lang/Object`) in a deterministic order, each once, as `java` of the chosen feature
   * version would see them. There is no `module-info`, and nothing from under `META-INF`.
   */
  readonly classNames: readonly string[];
  /** Throws `bad-input` with the path, the entry and the cause. Entries of ZIP files are checked against their CRC. */
  readClass(name: string): Buffer;
  /** Where a class lies, for messages: `app.jar!/BOOT-INF/lib/x.jar!/a/B.class`. */
  locationOf(name: string): string;
  /** The service lists, native-image metadata and `module-info.class` of every jar or module in the archive. */
  resources(): Resource[];
  /** The manifest's `Class-Path`, URL-decoded. Each path is absolute, or relative to the jar's folder. */
  readonly manifestClassPath: readonly string[];
  /** One line for each pair of nested jars that share classes, and for each `Class-Path` URL that is left out. */
  readonly warnings: readonly string[];
  close(): void;
}

/** Recognises the kind of archive by its content. `javaVersion` selects among the versions of a multi-release jar. */
export function openArchive(path: string, javaVersion: number): Archive {
  const file = FileSource.open(path);
  try {
    return new MergedRoots(file, contentsOf(file, javaVersion));
  } catch (error) {
    file.close();
    throw error;
  }
}

interface Contents {
  readonly roots: readonly Root[];
  readonly classPath?: ReturnType<typeof classPathOf>;
}

/** A jmod is a ZIP file behind these bytes: `JM` and the version 1.0. */
const JMOD_MAGIC = Buffer.from('JM\x01\x00', 'latin1');

function contentsOf(source: Source, javaVersion: number): Contents {
  const magic = source.read(0, Math.min(source.size, 4));
  if (isImage(magic)) return { roots: imageRoots(source) };
  const zip = new Zip(source);
  if (magic.equals(JMOD_MAGIC)) return { roots: [zipRoot(zip, 'classes/', BASE_VERSION)] };
  const manifest = manifestOf(zip);
  return { roots: jarRoots(zip, manifest, javaVersion), classPath: classPathOf(manifest) };
}

/** Searches its roots in order, as a class loader searches a class path. */
class MergedRoots implements Archive {
  readonly classNames: string[] = [];
  readonly manifestClassPath: readonly string[];
  readonly warnings: string[] = [];
  private readonly classes = new Map<string, { member: Member; root: Root }>();
  private readonly metadata: Member[] = [];

  constructor(
    private readonly file: FileSource,
    { roots, classPath }: Contents,
  ) {
    for (const root of roots) this.add(root);
    this.manifestClassPath = classPath?.paths ?? [];
    for (const url of classPath?.foreign ?? []) {
      this.warnings.push(`${file.location}: the Class-Path entry ${url} is not a local file and is ignored`);
    }
  }

  readClass(name: string): Buffer {
    const found = this.classes.get(name);
    if (!found) throw badInput(`${this.locationOf(name)}: no such entry`);
    return found.member.read();
  }

  locationOf(name: string): string {
    return this.classes.get(name)?.member.location ?? `${this.file.location}!/${name}${CLASS_SUFFIX}`;
  }

  resources(): Resource[] {
    let total = 0;
    return this.metadata.map((member) => {
      const bytes = member.read();
      total += bytes.length;
      checkSize(this.file.location, 'its metadata', total, MAX_RESOURCES_BYTES);
      return { name: member.name, location: member.location, bytes };
    });
  }

  close(): void {
    this.file.close();
  }

  private add(root: Root): void {
    const hiddenBy = new Map<Root, string[]>();
    for (const member of root.members) {
      const kind = kindOf(member.name);
      if (kind === 'resource') this.metadata.push(member);
      if (kind !== 'class') continue;

      const name = member.name.slice(0, -CLASS_SUFFIX.length);
      const winner = this.classes.get(name)?.root;
      if (!winner) {
        this.classes.set(name, { member, root });
        this.classNames.push(name);
      } else if (hiddenBy.has(winner)) hiddenBy.get(winner)!.push(name);
      else hiddenBy.set(winner, [name]);
    }
    for (const [winner, names] of hiddenBy) this.warnings.push(duplicateWarning(root, winner, names));
  }
}

function duplicateWarning(loser: Root, winner: Root, names: readonly string[]): string {
  const first = names[0].replaceAll('/', '.');
  const subject = names.length === 1 ? `${first} is` : `${names.length} classes, such as ${first}, are`;
  return `${loser.location}: ${subject} also in ${winner.location}, which comes first and is used`;
}
