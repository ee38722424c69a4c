import { AfterParameters, NodeFlag, NodeKind, NONE } from '../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from '../program/graph.js';
import type { Lookups } from '../program/lookups.js';
import { type MemberId, NO_TYPE } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { Access } from '../classfile/access.js';
import type { Operand } from './clients.js';

// A question holds names and no nodes, so it can be asked again after its class has been replaced.

export interface Site {
  readonly method: MemberId;
  readonly offset: number;
}

/** Nodes of one version of a method, by their positions in its fragment. `NONE` stands for null. */
export interface Pinned {
  readonly method: MemberId;
  /** The row in the store of the class that the positions hold for. */
  readonly unit: number;
  readonly nodes: readonly number[];
}

/**
 * An expression in the source. Its value is that of one of these nodes, and there may be more of them than it can
 * evaluate to. It exists only until one of its classes is replaced.
 */
export interface Expression {
  /** That of the first part. A field's initialiser has a part in each constructor. */
  readonly method: MemberId;
  readonly expression: string;
  readonly parts: readonly Pinned[];
}

/** A site, meaning its receiver or base, a local by its name, or an expression. */
export type Variable = Site | { readonly method: MemberId; readonly name: string } | Expression;

export type Question = Subject & {
  /** The calls through which the question's method is inlined, innermost first. */
  readonly inlinedInto?: readonly Site[];
};

type Subject =
  | { readonly kind: 'call'; readonly site: Site }
  | { readonly kind: 'alias'; readonly a: Variable; readonly b: Variable; readonly field?: string }
  /** With `at`, only as the instruction at that offset of its method finds the variable. */
  | { readonly kind: 'points-to'; readonly variable: Variable; readonly at?: number };

export function isVirtualSite(graph: Graph, node: NodeId): boolean {
  return graph.kind(node) === NodeKind.CallVirtual && !graph.has(node, NodeFlag.Synthetic);
}

export function isFieldSite(graph: Graph, node: NodeId): boolean {
  const kind = graph.kind(node);
  return (kind === NodeKind.GetField || kind === NodeKind.PutField) && !graph.has(node, NodeFlag.Synthetic);
}

/** Whether the node is an instruction with a receiver or a base. */
export function hasBase(graph: Graph, node: NodeId): boolean {
  const kind = graph.kind(node);
  const isElement = kind === NodeKind.GetElement || kind === NodeKind.PutElement;
  return isElement || isFieldSite(graph, node) || isVirtualSite(graph, node) || kind === NodeKind.CallSpecial;
}

/** The instruction at a site, in each definition that has one which `accepts` takes. */
export function nodesAt(lookups: Lookups, site: Site, accepts: (graph: Graph, node: NodeId) => boolean): NodeId[] {
  const { graph } = lookups;
  const nodes: NodeId[] = [];
  for (const method of lookups.declared(site.method)) {
    let node = graph.nodeFrom(method, site.offset);
    while (node < method.endNode && graph.offset(node) === site.offset && !accepts(graph, node)) node++;
    if (node < method.endNode && graph.offset(node) === site.offset) nodes.push(node);
  }
  return nodes;
}

/** The definitions of a variable. Empty if there is no such variable. */
export function operandsOf(lookups: Lookups, variable: Variable): Operand[] {
  const { graph, symbols } = lookups;
  const operand = (node: NodeId): Operand => {
    return { node, filter: graph.type(node) === NO_TYPE ? lookups.object : graph.type(node) };
  };
  if ('expression' in variable) return pinnedNodes(lookups, variable.parts).map(operand);
  if ('name' in variable) {
    return lookups.declared(variable.method).flatMap((method) => nodesNamed(graph, method, variable.name).map(operand));
  }
  return nodesAt(lookups, variable, hasBase).map((site) => {
    const kind = graph.kind(site);
    if (kind === NodeKind.GetElement || kind === NodeKind.PutElement) return operand(graph.base(site));
    return { node: graph.base(site), filter: symbols.ownerOf(graph.member(site)) };
  });
}

/** The names of a method's reference variables, each with its definitions. */
export function variablesOf(graph: Graph, method: Declaration): Map<string, NodeId[]> {
  const variables = new Map<string, NodeId[]>();
  const first = graph.firstNode(method);
  for (const [name, node] of method.definition?.unit.body.locals(method.ordinal) ?? []) {
    variables.set(name, [...(variables.get(name) ?? []), node === NONE ? NO_NODE : ((first + node) as NodeId)]);
  }
  const offer = (name: string, node: NodeId): void => {
    if (graph.type(node) !== NO_TYPE && !variables.has(name)) variables.set(name, [node]);
  };
  const receivers = method.is(Access.Static) ? 0 : 1;
  for (let position = 0; position < method.parameterCount; position++) {
    offer(position < receivers ? 'this' : `arg${position - receivers}`, graph.parameter(method, position));
  }
  offer('return', graph.afterParameters(method, AfterParameters.Return));
  return variables;
}

function nodesNamed(graph: Graph, method: Declaration, name: string): NodeId[] {
  return variablesOf(graph, method).get(name) ?? [];
}

function pinnedNodes(lookups: Lookups, parts: readonly Pinned[]): NodeId[] {
  const found: NodeId[] = [];
  for (const { method: member, unit, nodes } of parts) {
    const methods = lookups.declared(member);
    if (methods.length === 0 || methods.some(({ definition }) => definition?.unit.summary.id !== unit)) return [];
    for (const method of methods) {
      const first = lookups.graph.firstNode(method);
      for (const node of nodes) found.push(node === NONE ? NO_NODE : ((first + node) as NodeId));
    }
  }
  return found;
}
