import { NodeFlag, NodeKind } from '../../fragment/fragment.js';
import { type Graph, NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { Declaration } from '../../program/unit.js';
import type { AliasClient } from '../clients.js';
import { operandsOf, type Question, type Variable } from '../question.js';
import type { Analysis } from './analysis.js';
import { Blocks } from './blocks.js';
import { obtain } from './contexts.js';
import type { Fact, Work } from './facts.js';
import { isDefinedOnce, reachingDefinitions } from './locals.js';
import { mustPointee, NOTHING, type Pointees, union } from './pointees.js';

function variablesIn(question: Question): Variable[] {
  if (question.kind === 'alias') return [question.a, question.b];
  return [question.kind === 'call' ? question.site : question.variable];
}

/** The method that all of a question is about, unless there are several, or several definitions of it. */
export function soleMethodOf(lookups: Lookups, question: Question): Declaration | undefined {
  const [first, ...others] = variablesIn(question);
  const methods = lookups.declared(first.method);
  return methods.length === 1 && others.every(({ method }) => method === first.method) ? methods[0] : undefined;
}

function withoutCasts(graph: Graph, node: NodeId): NodeId {
  while (graph.kind(node) === NodeKind.Copy && graph.operandCount(node) === 1 && !graph.has(node, NodeFlag.Duplicate)) {
    // Going only backwards ends any cycle.
    if (graph.operand(node, 0) === NO_NODE || graph.operand(node, 0) >= node) break;
    node = graph.operand(node, 0);
  }
  return node;
}

/** Whether both variables of a pair are one definition that runs at most once. That takes no analysis. */
export function areOneValue(graph: Graph, { operands }: AliasClient): boolean {
  const [a, b] = operands;
  if (a.length !== 1 || b.length !== 1 || a[0].node === NO_NODE || b[0].node === NO_NODE) return false;
  const node = withoutCasts(graph, a[0].node);
  if (node !== withoutCasts(graph, b[0].node)) return false;
  return graph.kind(node) === NodeKind.Parameter || isDefinedOnce(graph, new Blocks(graph, graph.method(node)), node);
}

/** The uses that a question makes live: the paper's `use x`. */
export class Seeds {
  /** For each variable, its definitions, each with its pairs. */
  private readonly sides: [node: NodeId, fact: Fact][][] = [];

  constructor(private readonly analysis: Analysis) {}

  /** Returns `false` if a variable has a definition in some other method. */
  *plant(question: Question): Work<boolean> {
    const { lookups, root } = this.analysis;
    for (const variable of variablesIn(question)) {
      const nodes = operandsOf(lookups, variable).flatMap(({ node }) => (node === NO_NODE ? [] : node));
      if (nodes.some((node) => lookups.graph.method(node) !== root.method)) return false;
      const at = question.kind === 'points-to' ? question.at : undefined;
      const slot = at !== undefined && 'name' in variable ? root.blocks.slotOf(variable.name, at) : undefined;
      if (at !== undefined && slot !== undefined) yield* this.plantSlot(nodes, slot, at);
      else {
        const offset = 'offset' in variable ? variable.offset : nodes.length === 1 ? at : undefined;
        this.sides.push(nodes.map((node) => [node, this.use(node, offset)]));
      }
    }
    return true;
  }

  /** Whether both variables have one single pointee, and the same. */
  get areOneObject(): boolean {
    const [a, b] = this.sides.map((side) =>
      mustPointee(side.reduce((all, [, fact]) => union(all, fact.value), NOTHING)),
    );
    return a !== undefined && a === b;
  }

  /** By the definitions that a client asks for. */
  pointees(): Map<NodeId, Pointees> {
    const byNode = new Map<NodeId, Pointees>();
    for (const [node, { value }] of this.sides.flat())
      byNode.set(
        node,
        union(
          obtain(byNode, node, () => NOTHING),
          value,
        ),
      );
    return byNode;
  }

  /** A client asks for all of a variable's definitions, so each gets the pairs of those that reach the point. */
  private *plantSlot(asked: readonly NodeId[], slot: number, offset: number): Work<void> {
    const { blocks } = this.analysis.root;
    const reaching = yield* reachingDefinitions(blocks, slot, offset);
    // One of several may be from an earlier round of a loop than the value that was tested.
    const facts = [...reaching].flatMap((node) => {
      if (node === NO_NODE) return [];
      return this.use(node, reaching.size === 1 || !blocks.repeats(node) ? offset : undefined);
    });
    this.sides.push(asked.flatMap((node) => facts.map((fact): [NodeId, Fact] => [node, fact])));
    this.analysis.noteGain(this, true);
  }

  private use(node: NodeId, offset: number | undefined): Fact {
    const { facts, locals, root } = this.analysis;
    // eslint-disable-next-line require-yield -- It only reads another fact.
    return facts.add(function* () {
      return offset === undefined ? locals.value(root, node) : locals.valueIn(root, node, root.blocks.at(offset));
    });
  }
}
