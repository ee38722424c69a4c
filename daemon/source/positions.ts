import { badInput, DevirtError } from '../../protocol/errors.js';
import type { ExpressionName, Point } from '../../protocol/source.js';
import { NONE } from '../fragment/fragment.js';
import type { FileMap } from './file-map.js';
import type { SourceExpression } from './outline.js';

// Between the expressions of a file and their names. `a.b().c` has three that start in one column, so a column names
// the innermost expression that has its character: `a`, `b` and `c` tell them apart.

const MAX_TEXT = 80;
const SUGGESTIONS = 3;
const FILLER = /[\s.]|\/\*[^]*?\*\/|\/\/.*/y;

type Mapped = Pick<FileMap, 'file' | 'outline'>;

export function writtenExpressions({ outline }: Mapped): SourceExpression[] {
  return outline.expressions.filter(({ start }) => start !== NONE);
}

/** On one line, and cut short if it is long. */
export function textOf({ file }: Mapped, { start, end, body }: SourceExpression): string {
  const head =
    body === undefined ? file.text.slice(start, end) : `${file.text.slice(start, body).replace(/\{\s*$/, '')} {...}`;
  const characters = [...head.slice(0, 20 * MAX_TEXT).replace(/\s+/g, ' ')];
  return characters.length > MAX_TEXT ? `${characters.slice(0, MAX_TEXT - 3).join('')}...` : characters.join('');
}

/** For each character of a file, the innermost expression that has it. */
const ownersByFile = new WeakMap<Mapped['outline'], (SourceExpression | undefined)[]>();

function ownersOf(map: Mapped): (SourceExpression | undefined)[] {
  let owners = ownersByFile.get(map.outline);
  if (owners) return owners;
  ownersByFile.set(map.outline, (owners = new Array<undefined>(map.file.text.length).fill(undefined)));
  for (const expression of writtenExpressions(map).sort((a, b) => b.end - b.start - (a.end - a.start))) {
    const { start, end, body = end } = expression;
    owners.fill(expression, start, body).fill(undefined, body, end);
  }
  return owners;
}

/** The name that leads to this expression and no other: its first character that is not in a smaller one. */
export function nameOf(map: Mapped, expression: SourceExpression): string {
  const { file } = map;
  const owners = ownersOf(map);
  const spell = ({ line, column }: Point): string => `${line}:${column}`;
  for (let index = expression.start; index < expression.end; index++) {
    if (owners[index] !== expression) continue;
    FILLER.lastIndex = index;
    if (!FILLER.test(file.text)) return `${file.name}:${spell(file.pointAt(index))}`;
    index = FILLER.lastIndex - 1;
  }
  return `${file.name}:${spell(file.pointAt(expression.start))}-${spell(file.pointAt(expression.end - 1))}`;
}

/** What a name points at, and then the larger expressions that start in the same column. */
export function expressionsAt(map: Mapped, typed: string, { first, last }: ExpressionName): SourceExpression[] {
  const { file } = map;
  const indexOf = (point: Point): number => {
    const index = file.indexOf(point);
    if (index !== undefined) return index;
    const size =
      point.line >= 1 && point.line <= file.lineCount
        ? `line ${point.line} has ${[...file.line(point.line)].length} columns`
        : `${file.location} has ${file.lineCount} lines`;
    throw badInput(`${typed}: ${size}, counted from 1.`);
  };
  const start = indexOf(first);
  const end = last && indexOf(last) + ([...file.line(last.line)][last.column - 1]?.length ?? 1);
  const starting = writtenExpressions(map)
    .filter((expression) => expression.start === start && (end ?? expression.end) === expression.end)
    .sort((a, b) => a.end - b.end);
  const innermost = last ? undefined : ownersOf(map)[start];
  const found = [...new Set([...(innermost ? [innermost] : []), ...starting])];
  if (found.length > 0) return found;
  throw new DevirtError('no-match', `there is no expression at ${typed}.${nearest(map, first, () => true)}`);
}

/** ` Nearest: ...`, or nothing. */
export function nearest(
  map: Mapped,
  { line, column }: Point,
  accepts: (expression: SourceExpression) => boolean,
): string {
  const ranked = writtenExpressions(map)
    .filter(accepts)
    .map((expression) => ({ expression, point: map.file.pointAt(expression.start) }))
    .sort(
      ({ point: a }, { point: b }) =>
        Math.abs(a.line - line) - Math.abs(b.line - line) || Math.abs(a.column - column) - Math.abs(b.column - column),
    );
  const names = ranked
    .slice(0, SUGGESTIONS)
    .map(({ expression }) => `${nameOf(map, expression).replace(/^.*\//, '')} (${textOf(map, expression)})`);
  return names.length > 0 ? ` Nearest: ${names.join(', ')}` : '';
}
