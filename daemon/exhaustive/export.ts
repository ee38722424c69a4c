import { printableJson } from '../../protocol/printable.js';
import type { CallGraphEntry, ExportPart } from '../../protocol/whole-program.js';
import { compareTargets, compareText, describeTarget, present } from '../demand/describe.js';
import { isCall, NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { Declaration } from '../program/unit.js';
import { dotNode, methodName, plainText, quoted } from './names.js';
import { type Fact, RELATIONS } from './relations.js';
import type { Solution } from './solution.js';

const CHARACTERS_PER_PART = 1 << 16;

export function* factsForClingo(facts: Iterable<Fact>): Generator<string> {
  // Otherwise clingo warns of each relation that has no facts.
  for (const [relation, arity] of Object.entries(RELATIONS)) yield `#defined ${relation}/${arity}.`;
  for (const [relation, ...columns] of facts) {
    yield `${relation}(${columns.map((column) => (typeof column === 'number' ? column : quoted(column))).join()}).`;
  }
}

/** Soufflé wants a file for each input relation, so one without facts gets an empty part. */
export function* factsAsTsv(facts: Iterable<Fact>): Generator<ExportPart> {
  const texts = new Map(Object.keys(RELATIONS).map((relation) => [relation, '']));
  for (const [relation, ...columns] of facts) {
    const text = `${texts.get(relation)}${columns.map((column) => plainText(`${column}`)).join('\t')}\n`;
    texts.set(relation, text.length < CHARACTERS_PER_PART ? text : '');
    if (text.length >= CHARACTERS_PER_PART) yield { relation, text };
  }
  for (const [relation, text] of texts) yield { relation, text };
}

/** One line for each call in a reachable method. */
export function* callGraphAsJson(solution: Solution): Generator<string> {
  const { graph, lookups } = solution.program;
  for (const { name: caller, calls } of callers(solution)) {
    for (const call of calls) {
      const callees = [...solution.calleesOf(call)];
      const targets = callees.flatMap((callee) => (callee.isMissing ? [] : describeTarget(lookups.symbols, callee)));
      const missing = callees.flatMap((callee) => (callee.isMissing ? lookups.symbols.printType(callee.owner) : []));
      const kind = graph.kind(call);
      const entry: CallGraphEntry = present({
        caller,
        offset: graph.offset(call),
        kind: kind === NodeKind.CallVirtual ? 'virtual' : kind === NodeKind.CallSpecial ? 'special' : 'static',
        targets: targets.sort(compareTargets),
        missing: missing.length > 0 ? missing.sort() : undefined,
      });
      yield printableJson(entry);
    }
  }
}

/** A node for each reachable method, and an edge for each pair of a caller and a callee. */
export function* callGraphAsDot(solution: Solution): Generator<string> {
  yield* ['digraph calls {', '  node [shape=box];'];
  for (const { name, calls } of callers(solution)) {
    const callees = new Set<Declaration>(calls.flatMap((call) => [...solution.calleesOf(call)]));
    yield `  ${dotNode(name)};`;
    for (const callee of [...callees].map((method) => methodName(solution.program, method)).sort()) {
      yield `  ${dotNode(name)} -> ${dotNode(callee)};`;
    }
  }
  yield '}';
}

export function* inParts(lines: Iterable<string>): Generator<ExportPart> {
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < CHARACTERS_PER_PART) continue;
    yield { text };
    text = '';
  }
  yield { text };
}

function* callers({ program, reachableMethods }: Solution): Generator<{ name: string; calls: NodeId[] }> {
  const { graph } = program;
  const named = reachableMethods.map((method) => ({ method, name: methodName(program, method) }));
  for (const { method, name } of named.sort((a, b) => compareText(a.name, b.name))) {
    yield { name, calls: graph.nodesOf(method, (node) => isCall(graph.kind(node))) };
  }
}
