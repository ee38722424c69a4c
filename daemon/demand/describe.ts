import type { Answer, AnswerBase, ObjectAnswer, Target } from '../../protocol/answers.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import type { Symbols } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { CallClient, SetClient } from './clients.js';
import type { Outcome } from './ladder.js';
import type { AbstractObject } from './objects.js';
import { isVirtualSite, nodesAt, type Question, type Variable } from './question.js';
import type { Search } from './search.js';

// Puts what a search found into the words of the protocol.

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

export function printVariable(symbols: Symbols, variable: Variable): string {
  if ('expression' in variable) return variable.expression;
  return symbols.printMember(variable.method) + ('name' in variable ? `#${variable.name}` : `@${variable.offset}`);
}

/** `Cart.java:42`, or as much of it as the class file has. */
export function sourceOf(method: Declaration | undefined, offset: number): string | undefined {
  const body = method?.definition?.unit.body;
  const file = body?.sourceFile;
  if (!method || file === undefined) return undefined;
  const line = body?.lineAt(method.ordinal, offset);
  return line === undefined ? file : `${file}:${line}`;
}

/** A node's site. Whatever a lambda's class does counts as done by the `invokedynamic` that makes it. */
export function placeOf({ graph, symbols }: Lookups, node: NodeId): { site: string; source: string | undefined } {
  const method = graph.method(node);
  const lambda = method.definition?.unit.body.lambda(method.definition.index);
  if (lambda) return { site: lambda.site, source: method.definition?.unit.body.sourceFile };
  return {
    site: `${symbols.printMember(method.member)}@${graph.offset(node)}`,
    source: sourceOf(method, graph.offset(node)),
  };
}

export function describeTarget(symbols: Symbols, { member, definition }: Declaration): Target {
  const lambda = definition?.index ? definition.unit.body.lambda(definition.index) : undefined;
  return lambda ? { method: lambda.implementation, lambda: lambda.site } : { method: symbols.printMember(member) };
}

export function compareTargets(a: Target, b: Target): number {
  return compareText(a.method, b.method) || compareText(a.lambda ?? '', b.lambda ?? '');
}

export function compareObjects(a: ObjectAnswer, b: ObjectAnswer): number {
  return compareText(a.type, b.type) || compareText(a.allocation ?? '', b.allocation ?? '');
}

/** The source position of a variable that is named by a site. */
export function sourceOfVariable(lookups: Lookups, variable: Variable): string | undefined {
  return 'offset' in variable ? sourceOf(lookups.declared(variable.method)[0], variable.offset) : undefined;
}

function describeTargets(symbols: Symbols, client: CallClient): Target[] {
  const targets: Target[] = [];
  for (const target of client.targets.keys()) targets.push(describeTarget(symbols, target));
  if (targets.length < 2) return targets;
  return targets.sort(compareTargets);
}

export function describeObject(lookups: Lookups, { node, type, unknown }: AbstractObject): ObjectAnswer {
  const name = lookups.symbols.printType(type);
  if (unknown) return { type: name, unknown };
  const { site, source } = placeOf(lookups, node);
  return present({ type: name, allocation: site, source });
}

/** The answer without its guard, and with a time of zero. */
export function describe(search: Search, question: Question, { client, rung, end, mustAlias }: Outcome): Answer {
  const { lookups } = search;
  const { symbols, graph } = lookups;
  const isMissing =
    end === 'unresolved' || (end === 'refuted' && client instanceof CallClient && !client.isPolymorphic);
  const reason = end === 'budget' ? 'budget' : isMissing ? 'missing-class' : undefined;
  const missing =
    search.missing.size > 0 ? [...search.missing].map((type) => symbols.printType(type)).sort() : undefined;
  const proof = end === 'proved' ? rung : undefined;
  const { steps } = search.clock;
  const inlinedInto = question.inlinedInto?.map((site) => printVariable(symbols, site));
  if (question.kind === 'call') {
    const targets = end === 'proved' && client instanceof CallClient ? describeTargets(symbols, client) : undefined;
    const isPolymorphic = !targets || targets.length > 1;
    const [call = NO_NODE] = nodesAt(lookups, question.site, isVirtualSite);
    // Every answer about a call has the same fields, so that V8 gives them one shape. Those without a value are not sent.
    const answer: Answer = {
      site: printVariable(symbols, question.site),
      verdict: reason ? 'unknown' : isPolymorphic ? 'polymorphic' : targets.length > 0 ? 'monomorphic' : 'unreached',
      targets,
      reason,
      proof,
      steps,
      micros: 0,
      missing,
      callee: symbols.printMember(graph.member(call)),
      source: sourceOf(graph.method(call), question.site.offset),
      guard: undefined,
      cached: undefined,
    };
    return inlinedInto ? { ...answer, inlinedInto } : answer;
  }
  const base: AnswerBase = { reason, proof, steps, micros: 0, missing, inlinedInto };
  if (question.kind === 'alias') {
    const { a, b, field } = question;
    const verdict = reason ? 'unknown' : mustAlias ? 'must-alias' : end === 'proved' ? 'no-alias' : 'may-alias';
    const names = { a: printVariable(symbols, a), b: printVariable(symbols, b) };
    return present({
      ...names,
      field,
      verdict,
      ...base,
      sourceA: sourceOfVariable(lookups, a),
      sourceB: sourceOfVariable(lookups, b),
    });
  }
  const found = end === 'proved' && client instanceof SetClient ? client.objects : undefined;
  const objects = found?.map((object) => describeObject(lookups, object));
  objects?.sort(compareObjects);
  return present({
    variable: printVariable(symbols, question.variable),
    at:
      question.at === undefined
        ? undefined
        : printVariable(symbols, { method: question.variable.method, offset: question.at }),
    verdict: reason ? 'unknown' : 'complete',
    objects,
    ...base,
  });
}

/** MessagePack has no `undefined`, so such fields are left out. */
export function present<const T extends object>(fields: T): T {
  const kept: Partial<T> = {};
  for (const name in fields) if (fields[name] !== undefined) kept[name] = fields[name];
  return kept as T;
}
