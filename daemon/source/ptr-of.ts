import { CLASS, STRING, valueTypeOf } from '../classfile/descriptors.js';
import { NodeKind, NONE, Origin } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { NO_TYPE } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { type FileMap, leftOut } from './file-map.js';
import { BOXING, castAfter, CONCATENATION, type Instruction, resultOf } from './instructions.js';
import { isWithin, type Lines, type Local, type SourceExpression, type Term, unnumbered } from './outline.js';
import type { Placement } from './placement.js';
import { Refusal, unresolved, withoutLocals } from './refusal.js';

/** The paper's `PtrOf`: the nodes whose objects an expression can evaluate to, by method. `NO_NODE` is null. */
export function ptrOf(map: FileMap, expression: SourceExpression): Map<Declaration, Set<NodeId>> {
  const found = new Map<Declaration, Set<NodeId>>();
  if (expression.isDropped) throw leftOut();
  const placements = map.placementsOf(expression.region);
  if (placements.length === 0) throw folded();
  for (const placement of placements) {
    for (const node of new Evaluation(map, placement).of(expression)) {
      const method = node === NO_NODE ? placement.method : map.world.graph.method(node);
      // Its own method comes first even if it has none of the nodes, or two activations would be taken for one.
      if (method !== placement.method && !found.has(placement.method)) found.set(placement.method, new Set([NO_NODE]));
      found.set(method, (found.get(method) ?? new Set()).add(node));
    }
  }
  if (found.size === 0) throw leftOut();
  return found;
}

function folded(): Refusal {
  return new Refusal('no-code', 'the compiler has folded it into a constant, so no instruction yields it.');
}

/** The rules, in one of the methods that a region was compiled to. */
class Evaluation {
  constructor(
    private readonly map: FileMap,
    private readonly placement: Placement,
  ) {}

  of(expression: SourceExpression): NodeId[] {
    return expression.isDropped ? [] : expression.terms.flatMap((term) => this.ofTerm(term, expression));
  }

  private ofTerm(term: Term, { type }: SourceExpression): NodeId[] {
    const { outline, file, world } = this.map;
    switch (term.kind) {
      case 'null':
        return [NO_NODE];
      case 'relayed':
        return [];
      case 'expression':
        return this.of(outline.expressions[term.id]);
      case 'event':
        return (this.placement.candidates.get(term.id) ?? []).map((instruction) => {
          const result = this.resultOf(instruction);
          const cast = castAfter(world, instruction.node, result, valueTypeOf(type).reference ?? '');
          return cast === NO_NODE ? result : cast;
        });
      case 'local':
        return this.ofLocal(outline.locals[term.id]);
      case 'this':
        return this.required(this.placement.self, 'the method is static');
      case 'outer':
        return this.required(this.outerObjects(term.type), 'the class does not read its outer object');
      case 'box':
        return this.required(
          this.implicit(BOXING, term.lines),
          `line ${term.lines[0]} boxes a value, and the class does not`,
        );
      case 'concatenation': {
        const strings = [...this.unknowns(STRING, Origin.Bootstrap), ...this.implicit(CONCATENATION, term.lines)];
        return this.required(strings, `line ${term.lines[0]} joins strings, and the class does not`);
      }
      case 'string':
      case 'class': {
        // A constant that went into the recipe of a concatenation is no less an unknown string than the result.
        const constants = this.unknowns(term.kind === 'class' ? CLASS : STRING, Origin.Constant);
        if (constants.length === 0 && term.kind === 'string')
          constants.push(...this.unknowns(STRING, Origin.Bootstrap));
        if (constants.length === 0) throw folded();
        return constants;
      }
      case 'unknown':
        throw unresolved(file.location, outline.error);
    }
  }

  private required(nodes: NodeId[], difference: string): NodeId[] {
    if (nodes.length === 0) throw this.map.mismatch(this.placement.region, difference);
    return nodes;
  }

  private resultOf({ node, line }: Instruction): NodeId {
    const result = resultOf(this.map.world, node);
    if (result === undefined)
      throw this.map.mismatch(this.placement.region, `line ${line} yields no reference in the class`);
    return result;
  }

  /** Every use of a variable is the variable, with all its definitions. */
  private ofLocal(local: Local): NodeId[] {
    const { map, placement } = this;
    const own = placement.holds(local) ? placement.definitionsOf(local) : this.captured(local);
    if (own.length > 0) return own;
    const homes = map.placementsOf(local.region);
    if (!homes.includes(placement)) return homes.flatMap((home) => new Evaluation(map, home).ofLocal(local));
    // A variable that ends where it begins has no row in the table.
    if (!local.isRead && local.assigned.length > 0 && !local.assigned.includes(NONE))
      return local.assigned.flatMap((id) => this.of(map.outline.expressions[id]));
    const { definition, owner } = placement.method;
    const methods = definition?.unit.declarationsOf(definition).filter(({ isMethod }) => isMethod) ?? [];
    if (!methods.some(({ ordinal }) => definition?.unit.body.locals(ordinal).length))
      throw withoutLocals(map.world.symbols.printType(owner), local.name);
    if (!local.isRead)
      throw new Refusal('no-code', `${local.name} is never read, so the class file does not record it.`);
    throw map.mismatch(placement.region, `the class has no variable ${local.name} at line ${local.lines[0]}`);
  }

  /** A local or anonymous class keeps a copy in a field. Its constructors may use their parameter instead. */
  private captured({ name }: Local): NodeId[] {
    const { instructions, region } = this.placement;
    if (region.kind === 'constructor') return [];
    const isCopy = ({ keys }: Instruction): boolean =>
      keys.some((key) => key.replace(/\$+$/, '') === `get val$${name}`);
    return instructions.filter(isCopy).map((instruction) => this.resultOf(instruction));
  }

  private outerObjects(name: string): NodeId[] {
    const { graph, symbols } = this.map.world;
    const { instructions, method, region } = this.placement;
    const fields = instructions.filter(({ keys }) => keys.some((key) => key.startsWith('get this$')));
    const parameters = region.kind === 'constructor' && method.parameterCount > 1 ? [graph.parameter(method, 1)] : [];
    return [...fields.map(({ node }) => node), ...parameters].filter(
      (node) => graph.type(node) !== NO_TYPE && unnumbered(symbols.types.text(graph.type(node))) === unnumbered(name),
    );
  }

  /** The results of such instructions on these lines, but for those that are known to be written out. */
  private implicit(key: string, lines: Lines): NodeId[] {
    const { candidates, instructions } = this.placement;
    const { events } = this.map.outline;
    const isWritten = (instruction: Instruction): boolean =>
      instruction.owner !== undefined &&
      [...candidates].some(([id, some]) => !events[id].isOptional && some.length === 1 && some[0] === instruction);
    return instructions
      .filter((one) => one.keys.includes(key) && isWithin(one.line, lines) && !isWritten(one))
      .map((instruction) => this.resultOf(instruction));
  }

  /** A fragment has one node for all the unknown objects of a type and an origin. */
  private unknowns(type: string, origin: Origin): NodeId[] {
    const { graph, symbols } = this.map.world;
    const isMatch = (node: NodeId): boolean =>
      graph.kind(node) === NodeKind.Unknown &&
      graph.origin(node) === origin &&
      symbols.types.text(graph.type(node)) === type;
    return graph.nodesOf(this.placement.method, isMatch);
  }
}
