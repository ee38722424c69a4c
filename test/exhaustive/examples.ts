import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { placeOf } from '../../daemon/demand/describe.js';
import { variablesOf } from '../../daemon/demand/question.js';
import { solve } from '../../daemon/exhaustive/andersen.js';
import type { Context } from '../../daemon/exhaustive/contexts/contexts.js';
import type { SetId } from '../../daemon/exhaustive/sets.js';
import { lowerClass } from '../../daemon/fragment/lower.js';
import type { NodeId } from '../../daemon/program/graph.js';
import type { PreAnalysis, WholeProgramAlgorithm } from '../../protocol/whole-program.js';
import { compile } from '../support/java.js';
import { engineWith } from '../support/memory-world.js';

const FOLDER = join(import.meta.dirname, 'thesis');

const sourceOf = (name: string) => readFileSync(join(FOLDER, `${name}.java`), 'utf8');

/** Each example gets a package of its own, on its first line, so that one run of javac does for all. */
export function compileExamples() {
  const names = readdirSync(FOLDER).map((file) => file.replace('.java', ''));
  return compile(Object.fromEntries(names.map((name) => [`${name}.java`, `package ${name}; ${sourceOf(name)}`])));
}

/**
 * Analyses an example from its class `Main`. The comment at the end of a line names the allocation or call there, a
 * context is written `[latest, earlier]`, and a variable `Class.method#name`.
 */
export function analyse(classes: string, name: string, algorithm: WholeProgramAlgorithm, ...select: PreAnalysis[]) {
  const files = readdirSync(join(classes, name));
  const { world } = engineWith(files.map((file) => [file, lowerClass(readFileSync(join(classes, name, file)))]));
  const solution = solve(world, { algorithm, select, main: `${name}.Main` });
  const { graph, lookups } = solution.program;
  const { frames, flow, heap, contexts, sets } = solution.constraints;
  const lines = sourceOf(name).split('\n');
  const labelOf = (node: number) => {
    const line = Number(placeOf(lookups, node as NodeId).source?.split(':')[1]);
    return /\/\/ (\w+)$/.exec(lines[line - 1])?.[1] ?? '?';
  };
  const printContext = (context: Context) => `[${contexts.elementsOf(context).map(labelOf).join(', ')}]`;
  const printObjects = (objects: SetId) =>
    heap
      .members(sets.difference(objects, heap.unknowns))
      .map((object) => labelOf(heap.siteOf(object)) + printContext(heap.contextOf(object)))
      .sort();
  const find = (variable: string) => {
    const [methodName, local] = variable.split('#');
    const method = solution.program.methods.find(({ member }) =>
      lookups.symbols.printMember(member).startsWith(`${name}.${methodName}(`),
    );
    const node = method && variablesOf(graph, method).get(local)?.[0];
    if (node === undefined) throw new Error(`${name} has no ${variable}`);
    return { method, node };
  };
  /** The thesis's PTS: the variable's objects in each of its contexts. */
  const table = (variable: string): Record<string, string[]> => {
    const { method, node } = find(variable);
    const rows = frames.of(method).map((frame) => {
      const context = frame.layout.isOwn(node) ? printContext(frame.context) : '[]';
      return [context, printObjects(flow.objectsIn(frame.cell(node)))];
    });
    return Object.fromEntries(rows);
  };
  const everyObject = () => printObjects(solution.constraints.filters.objectsOf(lookups.object));
  return {
    table,
    pointsTo: (variable: string) => solution.pointsTo(find(variable).node).allocations.map(labelOf).sort(),
    contextsOf: (variable: string) => Object.keys(table(variable)).sort(),
    heapContextsOf: (label: string) =>
      everyObject().flatMap((object) => (object.startsWith(`${label}[`) ? object.slice(label.length) : [])),
    selectedObjects: () => [...(solution.constraints.selection.objects ?? [])].map(labelOf).sort(),
  };
}
