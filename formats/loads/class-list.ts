import { isClassName } from '../../protocol/java-types.js';
import { isHidden } from '../hidden-classes.js';
import { bareItem, contentLines, isListOfNames } from '../lists.js';

/**
 * One class to a line, with dots or slashes. A CDS class list is such a list with more on the line, and with
 * directives that start with `@`:
 *
 *     com/acme/Cart id: 412 super: 0 source: /app/cart.jar
 */
export function parseClassList(text: string): string[] {
  const names: string[] = [];
  let skippedLines = 0;
  for (const line of contentLines(text)) {
    if (line.startsWith('@') || isHidden(line)) continue;
    const found = namesOn(line);
    if (found.length === 0) skippedLines++;
    for (const name of found) names.push(name);
  }
  return isListOfNames(text, names, skippedLines) ? names : [];
}

function namesOn(line: string): string[] {
  const id = line.search(/\sid:\s*\d/);
  const entry = id < 0 ? line : line.slice(0, id).trimEnd();
  if (isClassName(entry) && !/[\s,]|\.class$/.test(entry)) return [entry];
  const several = entry.split(/[\s,;]+/).flatMap((item) => (item === '' ? [] : [className(item)]));
  if (several.every((name) => isClassName(name) && (several.length === 1 || /[./]/.test(name)))) return several;
  const name = className(entry);
  return isClassName(name) ? [name] : [];
}

/** Also from the path of a class file, as `jar tf` and `find` list them. */
function className(item: string): string {
  return bareItem(item)
    .replaceAll('\\', '/')
    .replace(/^\.\/|\.class$/g, '');
}
