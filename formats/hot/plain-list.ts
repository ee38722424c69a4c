import { isClassName, isIdentifier } from '../../protocol/java-types.js';
import { tryParseName } from '../../protocol/names.js';
import { isHidden } from '../hidden-classes.js';
import { bareItem } from '../lists.js';
import { type HotMethods, Tally } from './tally.js';

/** One name to a line, in any spelling. */
export function parsePlainList(lines: readonly string[]): HotMethods {
  const tally = new Tally();
  let skippedLines = 0;
  for (const line of lines) {
    const item = bareItem(line);
    if (isName(item)) tally.note(item);
    else if (!isHidden(item)) skippedLines++;
  }
  return tally.result('list of names', skippedLines);
}

/** The JVM would allow nearly any sentence as a name, so an odd one counts only where the spelling marks a method. */
function isName(item: string): boolean {
  const name = tryParseName(item);
  if (!name) return false;
  if (name.kind === 'line') return !/\s/.test(name.file) || name.file.includes('/');
  const { path, member } = name.methods;
  if (path === '') return true;
  const dot = path.lastIndexOf('.');
  if (dot < 0) return isClassName(path);
  const last = path.slice(dot + 1);
  return isClassName(path.slice(0, dot)) && (member || isIdentifier(last));
}
