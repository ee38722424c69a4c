import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { badInput, causeOf, DevirtError } from '../../protocol/errors.js';
import { makeFolder, makeTemporaryFolder } from '../../protocol/folders.js';
import {
  JAVAC_FLAGS,
  makeDraft,
  OLDEST_JAVA,
  planBuild,
  QUICK_START,
  toolEnvironment,
} from '../../protocol/jdk-tools.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import { jarsIn, parseClassPath } from '../classfile/containers/class-path.js';
import { findJdk } from '../classfile/containers/jdk.js';
import type { NoOutline, Outline } from './outline.js';
import type { SourceFile } from './source-file.js';

/** What the sources are compiled against. */
export type Compilation = Pick<WorldOptions, 'classPath' | 'cwd' | 'jdk'>;

const SOURCES = fileURLToPath(new URL('../../../source-helper/devirt/source', import.meta.url));
const MAX_OUTPUT_BYTES = 2 ** 28;
const MAX_MILLIS = 300_000;

/** Has javac attribute the files, in one JVM that ends with the last. It blocks, so it is for a worker. */
export function outlinesOf(
  files: readonly SourceFile[],
  { classPath, cwd, jdk }: Compilation,
): (Outline | NoOutline)[] {
  const home = findCompiler(jdk);
  const entries = classPath === undefined ? [] : parseClassPath(classPath, cwd);
  const paths = entries.flatMap(({ path, wildcard }) => (wildcard ? jarsIn(path) : path));
  let copies: string | undefined;
  try {
    const helper = helperClasses(home);
    // javac must see the very text that the positions will be looked up in, whatever its encoding was.
    const folder = (copies = makeTemporaryFolder('the sources'));
    const requests = files.flatMap(({ name, text, root }, at) => {
      const copy = join(folder, String(at), name);
      if (!copy.startsWith(join(folder, String(at), '/'))) throw new Error(`${name} is not the name of a source file`);
      makeFolder(dirname(copy));
      fs.writeFileSync(copy, text);
      return [join(folder, String(at)), name, root];
    });
    const input = [paths.length, ...paths, ...requests].map((word) => `${word}\0`).join('');
    const output = run(home, 'java', [...QUICK_START, '-XX:-UsePerfData', '-cp', helper, 'devirt.source.Main'], input);
    // The JVM writes its own warnings to the same stream.
    const lines = output.split('\n').filter((line) => line.startsWith('{'));
    if (lines.length !== files.length) throw new Error('it ended early');
    return lines.map((line) => JSON.parse(line) as Outline | NoOutline);
  } catch (error) {
    if (error instanceof DevirtError) throw error;
    throw new DevirtError(
      'unavailable',
      `${files[0].location}: cannot read it with the javac in ${home}: ${causeOf(error)}`,
    );
  } finally {
    if (copies !== undefined) fs.rmSync(copies, { recursive: true, force: true });
  }
}

function run(home: string, tool: string, args: readonly string[], input?: string): string {
  // A JVM in the C locale cannot open a file whose name is not ASCII.
  const locale = process.env.LC_ALL ?? process.env.LC_CTYPE ?? process.env.LANG ?? '';
  const env = { ...toolEnvironment(), ...(/utf-?8/i.test(locale) ? {} : { LC_ALL: 'C.UTF-8' }) };
  const limits = { maxBuffer: MAX_OUTPUT_BYTES, timeout: MAX_MILLIS };
  return execFileSync(join(home, 'bin', tool), args, { ...limits, env, input, encoding: 'utf8', stdio: 'pipe' });
}

/** The world's own JDK if it will do, since its library is what the classes run on. */
function findCompiler(named: string | undefined): string {
  for (const choice of named === undefined || named === 'none' ? [undefined] : [named, undefined]) {
    try {
      const { home, version } = findJdk(choice);
      if (version >= OLDEST_JAVA && fs.existsSync(join(home, 'bin', 'javac'))) return home;
    } catch (error) {
      if (!(error instanceof DevirtError)) throw error;
    }
  }
  throw badInput(`reading source needs the javac of a JDK ${OLDEST_JAVA} or later. Name one with --jdk or JAVA_HOME.`);
}

/** The helper's classes in the user's cache, which are built if this version is not there. They appear all at once. */
function helperClasses(home: string): string {
  const { sources, folder } = planBuild('source-helper', SOURCES);
  if (fs.existsSync(folder)) return folder;
  const draft = makeDraft(folder);
  try {
    run(home, 'javac', [...QUICK_START.map((flag) => `-J${flag}`), ...JAVAC_FLAGS, '-d', draft, ...sources]);
    fs.renameSync(draft, folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(draft, { recursive: true, force: true });
  }
  return folder;
}
