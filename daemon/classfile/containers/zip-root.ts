import { kindOf, type Member, type Root } from './root.js';
import type { Zip, ZipEntry } from './zip.js';

const VERSIONED = /^META-INF\/versions\/([1-9]\d*)\/(.+)$/;
/** The last Java without multi-release jars. Later ones do look into `versions/8`, but into nothing older. */
export const BASE_VERSION = 8;

class ZipMember implements Member {
  constructor(
    readonly name: string,
    /** The release that this copy is for, or 0 for the unversioned one. */
    readonly version: number,
    private readonly zip: Zip,
    private readonly entry: ZipEntry,
  ) {}

  get location(): string {
    return this.zip.locationOf(this.entry.name);
  }

  read(): Buffer {
    return this.zip.read(this.entry);
  }
}

/**
 * The classes and metadata below `folder`, which is empty or ends in a slash, each in its newest version up to
 * `release` (JAR File Specification, "Multi-release JAR files").
 */
export function zipRoot(zip: Zip, folder: string, release: number): Root {
  const members = new Map<string, ZipMember>();
  for (const entry of zip.entries.values()) {
    if (!entry.name.startsWith(folder)) continue;
    const path = entry.name.slice(folder.length);
    const { name, version } = versionedName(path, release) ?? { name: path, version: 0 };
    if (kindOf(name) && version > (members.get(name)?.version ?? -1)) {
      zip.totals.addContent(entry.size);
      members.set(name, new ZipMember(name, version, zip, entry));
    }
  }
  return { location: folder ? zip.locationOf(folder.slice(0, -1)) : zip.location, members: [...members.values()] };
}

function versionedName(path: string, release: number): { name: string; version: number } | undefined {
  const match = release > BASE_VERSION ? VERSIONED.exec(path) : null;
  if (!match) return undefined;
  const [version, name] = [Number(match[1]), match[2]];
  // Resources under META-INF cannot be versioned.
  return version >= BASE_VERSION && version <= release && !name.startsWith('META-INF/') ? { name, version } : undefined;
}
