import { elementOf, isArray, OBJECT } from '../classfile/descriptors.js';
import type { FragmentBuilder } from './builder.js';
import { AfterParameters, type MethodDraft, type NodeDraft, NodeFlag, NodeKind, NONE } from './fragment.js';

type NamedLocals = MethodDraft['locals'];

const isMerge = (node: NodeDraft): boolean =>
  node.kind === NodeKind.Copy && node.type === undefined && !isResized(node);

/** Replaces each merge of a single value by that value, and infers the types of merges and array elements. */
export function simplify({ nodes }: FragmentBuilder, locals: NamedLocals): NamedLocals {
  const replacements = nodes.map((_, index) => index);
  const resolve = (value: number): number => {
    let root = value;
    while (root !== NONE && replacements[root] !== root) root = replacements[root];
    for (let at = value, next; at !== root; at = next) {
      next = replacements[at];
      replacements[at] = root;
    }
    return root;
  };
  let merges = replacements.filter((index) => isMerge(nodes[index]));
  const hadMerges = merges.length > 0;
  for (let before = 0; before !== merges.length; merges.reverse()) {
    before = merges.length;
    merges = merges.filter((merge) => {
      const sources = distinct(nodes[merge].operands.map(resolve), merge);
      nodes[merge].operands = sources.length > 1 ? sources : [];
      if (sources.length <= 1) replacements[merge] = sources[0] ?? NONE;
      return sources.length > 1;
    });
  }
  if (hadMerges) for (const node of nodes) node.operands = node.operands.map(resolve);
  inferTypes(nodes, [
    ...merges.map((merge) => nodes[merge]),
    ...nodes.filter((node) => isElementLoad(node) || isResized(node)),
  ]);
  return locals.map(([name, value]) => [name, resolve(value)]);
}

function isElementLoad(node: NodeDraft): boolean {
  return node.kind === NodeKind.GetElement;
}

function isResized(node: NodeDraft): boolean {
  return (node.flags & NodeFlag.Resized) !== 0;
}

function distinct(values: readonly number[], excluded: number): number[] {
  const others = values.filter((value) => value !== NONE && value !== excluded);
  if (others.length > 8) return [...new Set(others)];
  return others.filter((value, index) => others.indexOf(value) === index);
}

/** A fragment knows no other class, so values of two different types merge to `Object`. */
function inferTypes(nodes: readonly NodeDraft[], untyped: NodeDraft[]): void {
  for (let changed = untyped.length > 0; changed; untyped.reverse()) {
    changed = false;
    for (const node of untyped) {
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
  const canonical = nodes.map((_, index) => index);
  const firsts = new Map<string | number, number>();
  const share = (index: number, key: string | number): void => {
    canonical[index] = firsts.get(key) ?? index;
    firsts.set(key, canonical[index]);
  };
  const used = nodes.map((node, index) => index < bodyStart || isStatement(node));
  nodes.forEach((node, index) => {
    if (node.kind === NodeKind.Unknown) share(index, `${node.detail}${node.type}`);
  });
  nodes.forEach(({ kind, operands }, index) => {
    if (kind === NodeKind.PutElement && !operands.includes(NONE)) {
      share(index, canonical[operands[0]] * nodes.length + canonical[operands[1]]);
    }
    for (const operand of operands) if (operand !== NONE) used[canonical[operand]] = true;
  });
  for (const [, value] of locals) if (value !== NONE) used[canonical[value]] = true;

  const body = canonical.filter((first, index) => index >= bodyStart && first === index && used[index]);
  body.sort((a, b) => nodes[a].offset - nodes[b].offset);
  const order = canonical.slice(0, bodyStart).concat(body);
  const position = canonical.slice();
  order.forEach((old, index) => (position[old] = index));
  const renumber = (value: number): number => (value === NONE ? NONE : position[canonical[value]]);
  const kept = order.map((old) => nodes[old]);
  for (const node of kept) {
    for (let index = 0; index < node.operands.length; index++) node.operands[index] = renumber(node.operands[index]);
  }
  const { name, descriptor, access } = method;
  return { name, descriptor, access, nodes: kept, lines, locals: locals.map(([as, value]) => [as, renumber(value)]) };
}

function isStatement({ kind }: NodeDraft): boolean {
  return kind !== NodeKind.Copy && kind !== NodeKind.Unknown && kind !== NodeKind.Catch && kind !== NodeKind.GetStatic;
}

/** Finishes a method that has no bytecode of its own. */
export function finishSynthetic(builder: FragmentBuilder): MethodDraft {
  return compact(builder, simplify(builder, []), []);
}
