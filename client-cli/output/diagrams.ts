import type { QuotedExplanation } from '../quoting.js';
import { describeStep, endOf, headingOf } from './explanations.js';
import { placeName, targetName } from './source-names.js';
import { printable } from './terminal.js';

interface Diagram {
  /** The lines of each box. */
  readonly boxes: readonly (readonly string[])[];
  readonly arrows: readonly (readonly [from: number, to: number])[];
}

/** Flows that share a step share its box. */
function diagramOf(explanations: readonly QuotedExplanation[]): Diagram {
  const boxes = new Map<string, { id: number; lines: string[] }>();
  const arrows = new Map<string, [number, number]>();
  const box = (site: string, ...lines: string[]): number => {
    const key = `${site}\n${lines.join('\n')}`;
    const known = boxes.get(key) ?? { id: boxes.size, lines: lines.map(printable) };
    boxes.set(key, known);
    return known.id;
  };
  const chain = (ids: readonly number[]): void =>
    ids.slice(1).forEach((to, at) => arrows.set(`${ids[at]} ${to}`, [ids[at], to]));
  for (const explanation of explanations) {
    const verdict = box('', headingOf(explanation));
    for (const target of explanation.declared) chain([verdict, box('', targetName(target))]);
    for (const flow of explanation.flows) {
      const end = endOf(explanation, flow);
      const steps = flow.steps.map((step) =>
        box(step.site, describeStep(flow, step), placeName(step.site, step.source)),
      );
      const last = flow.side ? [box(end.site, end.text, placeName(end.site, end.source))] : [];
      chain([...steps, ...last, verdict, ...(flow.target ? [box('', targetName(flow.target))] : [])]);
    }
  }
  return { boxes: [...boxes.values()].map(({ lines }) => lines), arrows: [...arrows.values()] };
}

export function asDot(explanations: readonly QuotedExplanation[]): string[] {
  const { boxes, arrows } = diagramOf(explanations);
  // Graphviz reads entities within labels too.
  const escape = (line: string): string => line.replace(/[\\"]/g, '\\$&').replaceAll('&', '&amp;');
  const nodes = boxes.map((lines, id) => `  n${id} [label="${lines.map(escape).join('\\n')}"];`);
  return [
    'digraph why {',
    '  node [shape=box];',
    ...nodes,
    ...arrows.map(([from, to]) => `  n${from} -> n${to};`),
    '}',
  ];
}

export function asMermaid(explanations: readonly QuotedExplanation[]): string[] {
  const { boxes, arrows } = diagramOf(explanations);
  const escape = (line: string): string => line.replace(/[^\p{L}\p{N} .,()]/gu, (char) => `#${char.codePointAt(0)};`);
  const nodes = boxes.map((lines, id) => `  n${id}["${lines.map(escape).join('<br>')}"]`);
  return ['flowchart TD', ...nodes, ...arrows.map(([from, to]) => `  n${from} --> n${to}`)];
}
