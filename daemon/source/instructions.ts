import { Access } from '../classfile/access.js';
import { isArray, signatureOf, STRING } from '../classfile/descriptors.js';
import { FragmentBuilder } from '../fragment/builder.js';
import { isCall, isFieldAccess, NodeFlag, NodeKind, NONE } from '../fragment/fragment.js';
import { lowerCall } from '../fragment/models/calls.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { World } from '../program/world.js';
import { isWithin, type Lines, unnumbered } from './outline.js';
import { notLoaded } from './refusal.js';

/** A call, access or allocation in a fragment. */
export interface Instruction {
  readonly node: NodeId;
  readonly line: number | undefined;
  /** The line that the table of lines goes on with. */
  readonly nextLine: number | undefined;
  /** What it does, in the words of `Event.key`. A call of an accessor does all that the accessor does. */
  readonly keys: readonly string[];
  /** The class through which it names a member, unless it goes through an accessor. */
  readonly owner?: string;
}

export const BOXING = 'box';
export const CONCATENATION = 'concatenation';

const BOX = /^java\/lang\/(?:Boolean|Character|Byte|Short|Integer|Long|Float|Double)$/;
const BUILDER = /^java\/lang\/StringBu(?:ilder|ffer)$/;
const ACCESSOR = /^access\$\d+$/;

/** What javac and ecj emit for boxing, concatenation, loops, switches, resources, assertions, enums and nesting. */
const IMPLICIT = new RegExp(
  `^(?:${[
    BOXING,
    CONCATENATION,
    'element',
    'array',
    String.raw`new \[.*`,
    '(?:new|init) java/lang/(?:StringBuilder|StringBuffer|AssertionError|MatchException|IncompatibleClassChangeError)',
    'call (?:boolean|char|byte|short|int|long|float|double)Value/0',
    'call (?:toString|iterator|hasNext|next|getClass|ordinal|hashCode|close|desiredAssertionStatus)/0',
    'call (?:valueOf|append|requireNonNull|equals|addSuppressed)/1',
    'call checkIndex/2',
    String.raw`call (?:\$.*|class\$/1)`,
    String.raw`(?:get|put) (?:this|val)\$.*`,
    String.raw`(?:get|put)static (?:\$.*|ENUM\$VALUES|(?:class|array)\$.*)`,
  ].join('|')})$`,
);

/** Whether a compiler may emit it where the source has no such call, access or allocation. */
export function mayBeImplicit({ keys }: Instruction): boolean {
  return keys.every((key) => IMPLICIT.test(key));
}

/** ecj notes a statement's line only after an array that it begins with, so such an instruction may be a line early. */
export function liesOn(instruction: Instruction, lines: Lines): boolean {
  return (
    isWithin(instruction.line, lines) || (isWithin(instruction.nextLine, lines) && instruction.keys.includes('array'))
  );
}

/** In the order of offsets. */
export function instructionsOf(world: World, method: Declaration): Instruction[] {
  const { graph } = world;
  const starts = [...(method.definition?.unit.body.lineStarts(method.ordinal) ?? [])].sort((a, b) => a - b);
  return graph
    .nodesOf(method, (node) => !graph.has(node, NodeFlag.Synthetic))
    .flatMap((node) => {
      const description = describe(world, node);
      if (!description) return [];
      const offset = graph.offset(node);
      const next = starts.find((start) => start > offset) ?? offset;
      return { node, line: method.lineAt(offset), nextLine: method.lineAt(next), ...description };
    });
}

function describe(world: World, node: NodeId): Pick<Instruction, 'keys' | 'owner'> | undefined {
  const { graph, symbols, dispatch } = world;
  const kind = graph.kind(node);
  if (kind === NodeKind.GetElement) return { keys: ['element'] };
  if (kind === NodeKind.Allocation) {
    const lambda = lambdaOf(world, node);
    if (lambda !== undefined) return { keys: lambda.includes('.lambda$') ? ['lambda', 'reference'] : ['reference'] };
    const type = symbols.types.text(graph.type(node));
    return { keys: [`new ${unnumbered(type)}`, ...(isArray(type) ? ['array'] : [])] };
  }
  if (!isCall(kind) && !isFieldAccess(kind)) return undefined;
  const member = graph.member(node);
  const owner = symbols.types.text(symbols.ownerOf(member));
  const [name, descriptor] = symbols.partsOf(member);
  if (!isCall(kind))
    return { owner, keys: [`${['get', 'put', 'getstatic', 'putstatic'][kind - NodeKind.GetField]} ${name}`] };
  if (name === '<init>') return { owner, keys: [`init ${unnumbered(owner)}`] };
  if (kind === NodeKind.CallStatic && ACCESSOR.test(name)) {
    const [accessor] = dispatch.declared(symbols.ownerOf(member), symbols.selectorOf(member));
    if (!accessor) throw notLoaded(owner);
    if (accessor !== graph.method(node))
      return { keys: bodyOfAccessor(world, accessor).flatMap((inner) => describe(world, inner)?.keys ?? []) };
  }
  const keys = [`call ${name}/${signatureOf(descriptor).parameters.length}`];
  if (name === 'valueOf' && BOX.test(owner) && descriptor[2] === ')') keys.push(BOXING);
  if (name === 'toString' && BUILDER.test(owner)) keys.push(CONCATENATION);
  return { owner, keys };
}

/** No compiler's accessor calls another, so such a call is left out, and cannot lead round in a circle. */
function bodyOfAccessor({ graph, symbols }: World, accessor: Declaration): NodeId[] {
  const callsAccessor = (node: NodeId): boolean =>
    isCall(graph.kind(node)) && ACCESSOR.test(symbols.partsOf(graph.member(node))[0]);
  return graph.nodesOf(accessor, (node) => !graph.has(node, NodeFlag.Synthetic) && !callsAccessor(node));
}

/** The printed name of the method that an allocation's object runs, if it is a lambda or a method reference. */
export function lambdaOf({ graph }: World, allocation: NodeId): string | undefined {
  const unit = graph.method(allocation).definition?.unit;
  const made = unit?.definitions.find(({ type, index }) => index > 0 && type === graph.type(allocation));
  return made && unit?.body.lambda(made.index)?.implementation;
}

/** The node that stands for an instruction's result. A call that is modelled yields one of its operands, or a copy. */
export function resultOf({ graph, symbols }: World, node: NodeId): NodeId | undefined {
  const kind = graph.kind(node);
  if (graph.type(node) !== NO_TYPE) return node;
  if (kind !== NodeKind.CallVirtual && kind !== NodeKind.CallSpecial && kind !== NodeKind.CallStatic) return undefined;
  const { owner, definition } = graph.method(node);
  const superName = definition && definition.superclass !== NO_TYPE ? symbols.types.text(definition.superclass) : '';
  const header = { name: symbols.types.text(owner), flags: 0, superName, interfaces: [] };
  const builder = new FragmentBuilder(header, { name: '', descriptor: '()V', access: Access.Static });
  const operands = Array.from({ length: graph.operandCount(node) }, () => builder.allocate(STRING));
  const [name, descriptor] = symbols.partsOf(graph.member(node));
  const callee = { owner: symbols.types.text(symbols.ownerOf(graph.member(node))), name, descriptor };
  const result = lowerCall(builder, kind, callee, [...operands]);
  if (operands.includes(result)) return graph.operand(node, operands.indexOf(result));
  if (result === NONE || !(builder.nodes[result].flags & NodeFlag.Duplicate)) return undefined;
  const next = (node + 1) as NodeId;
  const isCopy =
    next < graph.method(node).endNode &&
    graph.offset(next) === graph.offset(node) &&
    graph.has(next, NodeFlag.Duplicate);
  return isCopy ? next : graph.base(node) === NO_NODE ? NO_NODE : undefined;
}

/** The cast to `type` that the very next instruction makes of `value`, as it does where a generic type was erased. */
export function castAfter(world: World, node: NodeId, value: NodeId, type: string): NodeId {
  const { graph, symbols } = world;
  const next = graph.offset(node) + lengthOf(world, node);
  const method = graph.method(node);
  for (let cast = graph.nodeFrom(method, next); cast < method.endNode && graph.offset(cast) === next; cast++) {
    const isCast = graph.kind(cast) === NodeKind.Copy && graph.operandCount(cast) === 1 && graph.base(cast) === value;
    if (isCast && graph.type(cast) !== NO_TYPE && symbols.types.text(graph.type(cast)) === type) return cast;
  }
  return NO_NODE;
}

function lengthOf({ graph, symbols, classes }: World, node: NodeId): number {
  if (graph.kind(node) === NodeKind.GetElement) return 1;
  if (graph.kind(node) !== NodeKind.CallVirtual) return 3;
  const owner = symbols.ownerOf(graph.member(node));
  const [definition] = isArray(symbols.types.text(owner)) ? [] : classes.definitionsOf(owner);
  return definition && definition.flags & Access.Interface ? 5 : 3;
}
