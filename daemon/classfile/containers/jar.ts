import { checkCount, MAX_NESTED_JARS, MAX_NESTING } from './limits.js';
import { isMultiRelease, manifestOf, type Manifest } from './manifest.js';
import { NestedJars } from './nested-jars.js';
import type { Root } from './root.js';
import type { Zip, ZipEntry } from './zip.js';
import { BASE_VERSION, zipRoot } from './zip-root.js';

/** Where an application that is packed with its dependencies keeps them. */
interface Layout {
  readonly classes: string;
  readonly libraries: readonly string[];
  readonly index: string;
}

const LAYOUTS: readonly Layout[] = [
  { classes: 'BOOT-INF/classes/', libraries: ['BOOT-INF/lib/'], index: 'BOOT-INF/classpath.idx' },
  { classes: 'WEB-INF/classes/', libraries: ['WEB-INF/lib/', 'WEB-INF/lib-provided/'], index: 'WEB-INF/classpath.idx' },
];

/** No package can have a hyphen in its name, so what lies here is never a class of the jar's top level. */
const LAYOUT_FOLDER = /^(BOOT|WEB)-INF\//;

/**
 * The roots of a plain jar, a Spring Boot jar or a war, in the order in which they are searched. The top level comes
 * first, because the launcher's class loader is the parent of the application's.
 */
export function jarRoots(zip: Zip, manifest: Manifest, javaVersion: number, depth = 0): Root[] {
  const release = isMultiRelease(manifest) ? javaVersion : BASE_VERSION;
  const top = zipRoot(zip, '', release);
  const roots: Root[] = [{ ...top, members: top.members.filter(({ name }) => !LAYOUT_FOLDER.test(name)) }];
  if (depth === MAX_NESTING) return roots;

  const nested = new NestedJars(zip);
  for (const layout of LAYOUTS) {
    roots.push(zipRoot(zip, layout.classes, release));
    for (const entry of librariesOf(zip, manifest, layout)) {
      const library = nested.open(entry);
      roots.push(...jarRoots(library, manifestOf(library), javaVersion, depth + 1));
    }
  }
  return roots;
}

/** First the jars that the class path index lists, in its order, then the others in the order of the archive. */
function librariesOf(zip: Zip, manifest: Manifest, layout: Layout): ZipEntry[] {
  const entries = [...zip.entries.values()];
  const jars = new Set(
    layout.libraries.flatMap((folder) => entries.filter(({ name }) => name.startsWith(folder) && /\.jar$/i.test(name))),
  );
  checkCount(zip.location, 'nested jars', jars.size, MAX_NESTED_JARS);
  const index = zip.entries.get(manifest.get('spring-boot-classpath-index') ?? layout.index);
  if (!index || jars.size === 0) return [...jars];

  const ordered = new Set<ZipEntry>();
  const text = zip.read(index).toString();
  for (const [, name] of text.matchAll(/^- "(.+)"/gm)) {
    // An index gives either the whole path or the file name alone.
    const entry = zip.entries.get(name) ?? zip.entries.get(layout.libraries[0] + name);
    if (entry && jars.has(entry)) ordered.add(entry);
  }
  return [...new Set([...ordered, ...jars])];
}
