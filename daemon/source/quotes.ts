import { parseExpressionName, type Quote, type Quotes } from '../../protocol/source.js';
import { Index, keyOfText } from '../fragment/index-keys.js';
import type { NodeId } from '../program/graph.js';
import { allocationsIn } from './allocations.js';
import { FileMap } from './file-map.js';
import { referenceAt } from './locate.js';
import { Placement } from './placement.js';
import { nameOf, textOf } from './positions.js';
import { Refusal, withoutLines } from './refusal.js';
import type { SourceFile } from './source-file.js';
import { sourceNameOf, type Sources } from './sources.js';

/** javac takes some tens of milliseconds for each. */
const MAX_FILES = 64;
const SITE = /^(([^(]*)\.[^.]*\(.*)@(\d{1,5})$/s;

/** The source at each place, which is a printed site or an expression. A line is quoted only if its method matches. */
export function quote(sources: Sources, places: readonly string[]): Quotes {
  const warnings = new Set<string>();
  const files = new Map<string, SourceFile | undefined>();
  const byFile = new Map<SourceFile, string[]>();
  for (const place of new Set(places)) {
    const typed = parseExpressionName(place)?.file;
    const name = typed ?? sourceOfSite(sources, place, warnings);
    if (name === undefined) continue;
    if (!files.has(name)) files.set(name, typed === undefined ? sources.find(name) : sources.named(typed));
    const file = files.get(name);
    if (file && !byFile.get(file)?.push(place)) byFile.set(file, [place]);
  }
  if (byFile.size > MAX_FILES) warnings.add(`only ${MAX_FILES} of ${byFile.size} source files are quoted`);
  const wanted = [...byFile].slice(0, MAX_FILES);
  const quotes = sources.mapsOf(wanted.map(([file]) => file)).flatMap((map, at) => {
    if (map instanceof FileMap) return quoteFile(map, wanted[at][1], warnings);
    warnings.add(map.message);
    return [];
  });
  return { quotes, warnings: [...warnings] };
}

function sourceOfSite(sources: Sources, place: string, warnings: Set<string>): string | undefined {
  const name = SITE.exec(place)?.[2].replaceAll('.', '/') ?? '';
  const unit = sources.world.units.with(keyOfText(Index.Definitions, name)).find((other) => other.name === name);
  if (!unit) return undefined;
  const isStripped = unit.body.sourceFile === undefined && sources.find(`${name.replace(/\$[^/]*$/, '')}.java`);
  if (isStripped) warnings.add(withoutLines(unit.label).message);
  return sourceNameOf(unit);
}

function quoteFile(map: FileMap, places: readonly string[], warnings: Set<string>): Quote[] {
  const { file, world } = map;
  const results = map.placeAll();
  const placements = results.filter((result) => result instanceof Placement);
  const refusal = results
    .filter((result) => result instanceof Refusal)
    .find(({ kind }) => kind !== 'no-code' && kind !== 'not-loaded');
  return places.flatMap((place): Quote | [] => {
    const name = parseExpressionName(place);
    if (name) {
      const expression = referenceAt(map, place, name);
      return {
        place,
        line: file.line(name.first.line).trim(),
        expression: nameOf(map, expression),
        text: textOf(map, expression),
      };
    }
    const [, printed, , offset] = SITE.exec(place) ?? [];
    const matching = placements.filter(({ method }) => world.symbols.printMember(method.member) === printed);
    // Without a refusal, it is in a method that the compiler has made.
    if (matching.length === 0 && refusal) warnings.add(refusal.message);
    if (matching.length === 0) return [];
    const line = file.line(matching[0].method.lineAt(Number(offset)) ?? 0).trim();
    const isThere = ([node]: [NodeId, unknown]): boolean => world.graph.offset(node) === Number(offset);
    const made = new Set(matching.map((placement) => [...allocationsIn(map, placement)].find(isThere)?.[1]));
    const [expression] = made.size === 1 ? made : [];
    return expression
      ? { place, line, expression: nameOf(map, expression), text: textOf(map, expression) }
      : { place, line };
  });
}
