import { CLASS, elementOf, isArray, OBJECT, STRING } from '../classfile/descriptors.js';
import type { FragmentBuilder } from './builder.js';
import { spend } from './effort.js';
import { AfterParameters, type MethodDraft, type NodeDraft, NodeFlag, NodeKind, NONE } from './fragment.js';

type NamedLocals = MethodDraft['locals'];

const isMerge = (node: NodeDraft): boolean =>
  node.kind === NodeKind.Copy && node.type === undefined && !isDuplicate(node);

/** Integers for each node of one method at a time, since new arrays would cost more than small methods do. */
class Scratch {
  private values = new Int32Array(1024);

  /** Each value is its own index. */
  identity(length: number): Int32Array {
    if (length > this.values.length) this.values = new Int32Array(2 * length);
    for (let index = 0; index < length; index++) this.values[index] = index;
    return this.values;
  }
}

const [representatives, places] = [new Scratch(), new Scratch()];

function resolve(replacements: Int32Array, value: number): number {
  let root = value;
  while (root !== NONE && replacements[root] !== root) root = replacements[root];
  for (let at = value, next; at !== root; at = next) {
    next = replacements[at];
    replacements[at] = root;
  }
  return root;
}

/** Replaces each merge of a single value by that value, and infers the types of merges and array elements. */
export function simplify({ nodes, flow }: FragmentBuilder, locals: NamedLocals): NamedLocals {
  let merges: number[] = [];
  const derived: NodeDraft[] = [];
  for (let index = 0; index < nodes.length; index++) {
    if (isMerge(nodes[index])) merges.push(index);
    else if (isElementLoad(nodes[index]) || isDuplicate(nodes[index])) derived.push(nodes[index]);
  }
  if (merges.length === 0) {
    inferTypes(nodes, derived);
    return locals;
  }
  const replacements = representatives.identity(nodes.length);
  for (let before = 0; before !== merges.length; merges.reverse()) {
    before = merges.length;
    const remaining: number[] = [];
    for (const merge of merges) {
      const sources = sourcesOfMerge(replacements, nodes[merge].operands, merge);
      if (sources.length > 1) remaining.push(merge);
      else replacements[merge] = sources.pop() ?? NONE;
      nodes[merge].operands = sources;
    }
    merges = remaining;
  }
  for (const { operands } of nodes) {
    for (let at = 0; at < operands.length; at++) operands[at] = resolve(replacements, operands[at]);
  }
  flow?.simplified((value) => resolve(replacements, value));
  inferTypes(nodes, merges.map((merge) => nodes[merge]).concat(derived));
  return locals.map(([name, value]) => [name, resolve(replacements, value)]);
}

function isElementLoad(node: NodeDraft): boolean {
  return node.kind === NodeKind.GetElement;
}

function isDuplicate(node: NodeDraft): boolean {
  return (node.flags & NodeFlag.Duplicate) !== 0;
}

function sourcesOfMerge(replacements: Int32Array, operands: readonly number[], merge: number): number[] {
  const sources: number[] = [];
  spend(1 + operands.length);
  const isShort = operands.length <= 16;
  for (const operand of operands) {
    const value = resolve(replacements, operand);
    if (value !== NONE && value !== merge && !(isShort && sources.includes(value))) sources.push(value);
  }
  return isShort ? sources : [...new Set(sources)];
}

/** A fragment knows no other class, so values of two different types merge to `Object`. */
function inferTypes(nodes: readonly NodeDraft[], untyped: NodeDraft[]): void {
  for (let changed = untyped.length > 0; changed; untyped.reverse()) {
    changed = false;
    for (const node of untyped) {
      spend(1 + node.operands.length);
      for (const operand of node.operands) {
        let type = operand === NONE ? undefined : nodes[operand].type;
        if (type !== undefined && isElementLoad(node)) type = isArray(type) ? elementOf(type) : OBJECT;
        if (type === undefined || type === node.type || node.type === OBJECT) continue;
        node.type = node.type === undefined ? type : OBJECT;
        changed = true;
      }
    }
  }
}

/** Drops the values that nothing uses and the statements that repeat another, and sorts the rest by offset. */
export function compact(builder: FragmentBuilder, locals: NamedLocals, lines: readonly number[]): MethodDraft {
  const { nodes, method } = builder;
  const bodyStart = builder.parameterCount + AfterParameters.Body;
  const canonical = firstOfEach(nodes);
  const position = places.identity(nodes.length);
  for (let index = bodyStart; index < nodes.length; index++) if (!isStatement(nodes[index])) position[index] = NONE;
  for (const { operands } of nodes) {
    for (const operand of operands) if (operand !== NONE) position[canonical[operand]] = canonical[operand];
  }
  for (const [, value] of locals) if (value !== NONE) position[canonical[value]] = canonical[value];

  const body: number[] = [];
  let isSorted = true;
  for (let index = bodyStart, offset = 0; index < nodes.length; index++) {
    if (canonical[index] !== index || position[index] === NONE) continue;
    isSorted &&= nodes[index].offset >= offset;
    offset = nodes[index].offset;
    body.push(index);
  }
  if (!isSorted) body.sort((a, b) => nodes[a].offset - nodes[b].offset);
  const kept = nodes.slice(0, bodyStart);
  for (const old of body) position[old] = kept.push(nodes[old]) - 1;
  for (const { operands } of kept) {
    for (let at = 0; at < operands.length; at++)
      if (operands[at] !== NONE) operands[at] = position[canonical[operands[at]]];
  }
  const place = (value: number): number => (value === NONE ? NONE : position[canonical[value]]);
  const named = locals.map(([as, value]): [string, number] => [as, place(value)]);
  const { name, descriptor, access } = method;
  return { name, descriptor, access, nodes: kept, lines, locals: named, flow: builder.flow?.finish(kept, place) };
}

/** For each node, the first that says the same: an unknown object of one origin and type, or a store of an element. */
function firstOfEach(nodes: readonly NodeDraft[]): Int32Array {
  const canonical = representatives.identity(nodes.length);
  let unknowns: Map<string | undefined, number[]> | undefined;
  let hasElements = false;
  for (let index = 0; index < nodes.length; index++) {
    const { kind, type, detail } = nodes[index];
    hasElements ||= kind === NodeKind.PutElement;
    if (kind !== NodeKind.Unknown) continue;
    const byOrigin = (unknowns ??= new Map<string | undefined, number[]>()).get(type) ?? [];
    if (byOrigin.length === 0) unknowns.set(type, byOrigin);
    canonical[index] = byOrigin[detail] ??= index;
  }
  if (!hasElements) return canonical;
  const stores = new Map<number, number>();
  nodes.forEach(({ kind, operands }, index) => {
    if (kind !== NodeKind.PutElement || operands.includes(NONE)) return;
    const key = canonical[operands[0]] * nodes.length + canonical[operands[1]];
    if (!stores.has(key)) stores.set(key, index);
    canonical[index] = stores.get(key) ?? index;
  });
  return canonical;
}

/** A constant, a static field or a clone that is only compared has no use, but it can be named as an expression in the source. */
function isStatement({ kind, type, flags }: NodeDraft): boolean {
  if (kind === NodeKind.Unknown) return type === STRING || type === CLASS;
  return kind === NodeKind.Copy ? (flags & NodeFlag.Duplicate) !== 0 : kind !== NodeKind.Catch;
}

/** Finishes a method that has no bytecode of its own. */
export function finishSynthetic(builder: FragmentBuilder): MethodDraft {
  return compact(builder, simplify(builder, []), []);
}
