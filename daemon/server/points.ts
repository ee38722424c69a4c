import { badInput, DevirtError } from '../../protocol/errors.js';
import { parseName } from '../../protocol/names.js';
import { printVariable } from '../demand/describe.js';
import { isFieldSite, isVirtualSite, type Variable } from '../demand/question.js';
import type { Declaration } from '../program/unit.js';
import type { World } from '../program/world.js';
import type { Resolver } from './resolver.js';

const MAX_LISTED = 3;

/** The offset in a named variable's method that `points-to --at` means. */
export function pointOf(world: World, resolver: Resolver, variable: Variable, text: string): number {
  const { symbols } = world;
  const name = parseName(text);
  const printed = printVariable(symbols, variable);
  if (!('name' in variable))
    throw badInput(`${printed} is at one point already. A point goes with a variable such as Cart.total#item.`);
  if (name.kind !== 'site' && name.kind !== 'line')
    throw badInput(`${text} is not a point. Write a site, as Cart.total@17 or Cart.java:42.`);
  const methods = [...resolver.methodsFor(name)].flat();
  const method = methods.find(({ member }) => member === variable.method);
  if (methods.length === 0) throw resolver.noMatch(text, name, { noun: 'statement', accepts: () => true });
  if (!method) throw badInput(`${text} is not in the method of ${printed}`);

  const placeOf = (offset: number): number => (name.kind === 'site' ? offset : (method.lineAt(offset) ?? Infinity));
  const wanted = name.kind === 'site' ? name.offset : name.line;
  const points = pointsIn(world, method);
  const point = points.find((offset) => placeOf(offset) === wanted);
  if (point !== undefined) return point;
  const places = [...new Set(points.map(placeOf))].filter(Number.isFinite);
  const near = places.sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted)).slice(0, MAX_LISTED);
  const hint = near.map((place) => (name.kind === 'site' ? `@${place}` : `line ${place}`)).join(', ');
  throw new DevirtError(
    'no-match',
    `the method of ${printed} has no statement at ${text}.${hint && ` Nearest: ${hint}`}`,
  );
}

/** The calls and accesses come first, since a line stands for its first such site if it has one. */
function pointsIn({ graph }: World, method: Declaration): number[] {
  const nodes = graph.nodesOf(method, () => true);
  const sites = nodes.filter((node) => isVirtualSite(graph, node) || isFieldSite(graph, node));
  const others = [
    ...(method.definition?.unit.body.lineStarts(method.ordinal) ?? []),
    ...nodes.map((node) => graph.offset(node)),
  ];
  return [...sites.map((node) => graph.offset(node)), ...others.sort((a, b) => a - b)];
}
