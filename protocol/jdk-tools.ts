import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { causeOf, DevirtError } from './errors.js';
import { makeFolder } from './folders.js';
import { defaultStore } from './places.js';

export const OLDEST_JAVA = 17;

/** Concatenation through `invokedynamic` would define classes while the agent announces one. */
export const JAVAC_FLAGS: readonly string[] = [
  '--release',
  String(OLDEST_JAVA),
  '-encoding',
  'UTF-8',
  '-XDstringConcat=inline',
  '-nowarn',
];

/** For a JVM that runs for a second or two. */
export const QUICK_START: readonly string[] = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC'];

/** These could put an agent, even ours, into the compiler. */
const JVM_OPTION_VARIABLES = [
  'JAVA_TOOL_OPTIONS',
  '_JAVA_OPTIONS',
  'JDK_JAVA_OPTIONS',
  'JDK_JAVAC_OPTIONS',
  'CLASSPATH',
];

/** The environment in which to run one of a JDK's tools. */
export function toolEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !JVM_OPTION_VARIABLES.includes(name)));
}

/** The Java files under `root`, and the folder in the user's cache for what is built from this version of them. */
export function planBuild(name: string, root: string, recipe = ''): { sources: string[]; folder: string } {
  const files = readdirSync(root, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.java'));
  const sources = files.sort().map((file) => join(root, file));
  const hash = createHash('sha256').update(recipe + JAVAC_FLAGS.join(' '));
  for (const source of sources) hash.update(readFileSync(source));
  return { sources, folder: join(dirname(defaultStore()), `${name}-${hash.digest('hex').slice(0, 16)}`) };
}

/** A new folder in the user's cache to build in, beside the one that `planBuild` gave. */
export function makeDraft(folder: string): string {
  try {
    makeFolder(dirname(folder), 0o700);
    return mkdtempSync(`${folder}-draft-`);
  } catch (error) {
    throw new DevirtError(
      'unavailable',
      `${dirname(folder)}: cannot write to the cache folder: ${causeOf(error)}. Choose another with XDG_CACHE_HOME.`,
    );
  }
}
