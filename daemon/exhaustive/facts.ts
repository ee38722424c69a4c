import type { AnalysisOptions } from '../../protocol/whole-program.js';
import { AfterParameters, isCall, isFieldAccess, NodeFlag, NodeKind } from '../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import { getterLoad, setterStore } from '../program/accessors.js';
import { escapesAtBirth } from '../program/escape.js';
import { isVisibleOutside } from '../program/exposed.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import { type MemberId, NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import { methodName, nodeName } from './names.js';
import type { Program } from './program.js';
import type { Fact } from './relations.js';
import { hasPlainUnknown, unknownClasses } from './unknown-classes.js';

/** One access for each base type, among the loads and among the stores of a field. */
interface Examples {
  readonly loads: Map<TypeId, NodeId>;
  readonly stores: Map<TypeId, NodeId>;
}

/** The input of `spec/andersen.lp`. It comes from the fragments and the hierarchy, and owes nothing to the solver. */
export class Facts implements Iterable<Fact> {
  private readonly classes: ReadonlySet<TypeId>;
  private readonly mentioned = new Set<TypeId>();
  /** A virtual call for each method reference. */
  private readonly references = new Map<MemberId, NodeId>();
  private readonly targets = new Map<MemberId, Set<Declaration>>();
  private readonly examples = new Map<MemberId, Examples>();

  constructor(
    private readonly program: Program,
    private readonly options: AnalysisOptions,
  ) {
    this.classes = new Set(unknownClasses(program));
  }

  *[Symbol.iterator](): Generator<Fact> {
    const { program, options } = this;
    yield ['option', options.algorithm === 'andersen-fb' ? 'field-based' : 'field-sensitive'];
    yield ['option', options.callGraph ?? 'on-the-fly'];
    for (const name of RAISED_BY_THE_JVM) yield ['raised', this.type(program.lookups.symbols.types.intern(name))];
    for (const method of program.methods) yield* this.ofMethod(method);
    yield* this.ofMatches();
    yield* this.ofObjects();
    yield* this.ofHierarchy();
  }

  private *ofMethod(method: Declaration): Generator<Fact> {
    const { program } = this;
    const { graph, lookups } = program;
    const name = methodName(program, method);
    const result = graph.afterParameters(method, AfterParameters.Return);
    const [load, store] = [getterLoad(graph, method), setterStore(graph, method)];
    const isExposed = program.isExposed(method);
    if (isExposed) yield ['exposed', name];
    if (load !== NO_NODE || store !== NO_NODE) yield ['accessor', name, this.type(method.owner)];
    if (graph.type(result) !== NO_TYPE) {
      if (load === NO_NODE) yield ['result', name, this.node(result)];
      else yield ['getter', name, this.node(load), this.type(graph.type(result))];
      if (isVisibleOutside(lookups, method)) yield ['handed_out', this.node(result)];
    }
    const value = store === NO_NODE ? NO_NODE : graph.storedValue(store);
    if (graph.type(value) !== NO_TYPE) {
      yield ['setter', name, this.node(store), graph.position(value), this.type(graph.type(value))];
    }
    yield ['thrown', name, this.node(graph.afterParameters(method, AfterParameters.Thrown))];
    const catches = program.catchesIn(method);
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      const kind = graph.kind(node);
      if (graph.type(node) !== NO_TYPE) yield ['variable', this.node(node), this.type(graph.type(node))];
      if (isCall(kind) || kind === NodeKind.Throw) {
        for (const handler of program.handlersOf(node, catches)) yield ['catches', this.node(handler), this.node(node)];
      }
      if (isCall(kind)) yield* this.ofCall(node);
      else if (!isFieldAccess(kind)) yield* this.ofStatement(node, name);
      else yield* this.ofAccess(node, node !== store || isExposed);
    }
  }

  private *ofStatement(node: NodeId, method: string): Generator<Fact> {
    const { program } = this;
    const { graph, lookups } = program;
    const name = this.node(node);
    const type = graph.type(node);
    const operands = program.operandsOf(node).flatMap((operand) => (operand === NO_NODE ? [] : this.node(operand)));
    const isComplete = operands.length === graph.operandCount(node);
    switch (graph.kind(node)) {
      case NodeKind.Parameter:
        return yield ['parameter', method, graph.position(node), name];
      case NodeKind.Allocation:
        if (!this.classes.has(type)) return;
        return yield lookups.isMissing(type) ? ['unknown_value', name] : ['allocation', name, this.type(type)];
      case NodeKind.Unknown:
        return yield ['unknown_value', name];
      case NodeKind.Catch:
        return yield ['handler', name];
      case NodeKind.Copy:
        for (const from of program.openlyCast(node)) yield ['open_cast', name, this.node(from)];
        return yield* operands.map((from): Fact => ['assign', name, from]);
      case NodeKind.Return:
        return yield* operands.map((from): Fact => ['assign', name, from]);
      case NodeKind.GetElement:
        return isComplete ? yield ['get_element', name, ...operands] : undefined;
      case NodeKind.PutElement:
        return isComplete ? yield ['put_element', ...operands] : undefined;
      case NodeKind.Throw:
        return yield* operands.map((exception): Fact => ['throw', name, exception]);
      case NodeKind.Escape:
        return yield* operands.map((value): Fact => ['handed_out', value]);
    }
  }

  /** The store of a setter that is not exposed is described for the sake of its copies, but is not in force. */
  private *ofAccess(access: NodeId, isInForce: boolean): Generator<Fact> {
    const { program } = this;
    const { graph, lookups } = program;
    const kind = graph.kind(access);
    const isLoad = kind === NodeKind.GetField || kind === NodeKind.GetStatic;
    const isStatic = kind === NodeKind.GetStatic || kind === NodeKind.PutStatic;
    const value = isLoad ? access : graph.storedValue(access);
    if (graph.type(value) === NO_TYPE) return;
    const name = this.node(access);
    if (isStatic) {
      yield isLoad ? ['get_static', name] : ['put_static', name, this.node(value)];
    } else {
      const base = this.node(graph.base(access));
      if (isInForce) yield isLoad ? ['get_field', name, base] : ['put_field', name, base, this.node(value)];
      yield ['names', name, this.type(program.namedClass(access))];
      if (lookups.baseType(access) !== NO_TYPE) yield ['base_type', name, this.type(lookups.baseType(access))];
    }
    for (const field of program.fieldsOf(access)) {
      const { yieldsUnknown, leaks } = program.opennessOf(field);
      if (isLoad ? yieldsUnknown : leaks) yield [isLoad ? 'written_outside' : 'read_outside', name];
      if (field.isMissing) continue;
      yield ['field', name, this.member(field.member)];
      if (isStatic) continue;
      const examples = this.examples.get(field.member) ?? { loads: new Map(), stores: new Map() };
      this.examples.set(field.member, examples);
      (isLoad ? examples.loads : examples.stores).set(lookups.baseType(access), access);
    }
  }

  private *ofCall(call: NodeId): Generator<Fact> {
    const { program } = this;
    const { graph } = program;
    const name = this.node(call);
    const isVirtual = graph.kind(call) === NodeKind.CallVirtual;
    const isModelled = graph.has(call, NodeFlag.Modelled);
    yield ['call', name, this.member(graph.member(call))];
    if (isModelled) yield ['modelled', name];
    if (isVirtual) {
      this.references.set(graph.member(call), call);
      yield ['virtual_call', name, this.node(graph.base(call)), this.type(program.namedClass(call))];
      if (!isModelled) yield ['passes_receiver', name];
    }
    for (const [position, argument] of isModelled ? [] : program.operandsOf(call).entries()) {
      // A special call on null still has its edge, and so the copy of an accessor's statement.
      const isPassed = position === 0 ? !isVirtual : argument !== NO_NODE;
      if (isPassed) yield ['argument', name, position, this.node(argument)];
    }
    if (isVirtual && this.options.callGraph !== 'hierarchy') return;
    for (const callee of program.calleesOf(call)) {
      yield ['callee', name, methodName(program, callee)];
      yield* this.ofTarget(call, callee);
    }
  }

  private *ofTarget(call: NodeId, callee: Declaration): Generator<Fact> {
    const { program } = this;
    const reference = program.graph.member(call);
    const known = this.targets.get(reference) ?? new Set();
    if (known.has(callee)) return;
    this.targets.set(reference, known.add(callee));
    const relation = program.lookups.isOpaque(call, callee) ? 'opaque' : 'implements';
    yield [relation, methodName(program, callee), this.member(reference)];
  }

  private *ofMatches(): Generator<Fact> {
    for (const [field, { loads, stores }] of this.examples) {
      for (const [loaded, load] of loads) {
        for (const [stored, store] of stores) {
          if (!this.program.lookups.mayMatch(load, store)) continue;
          yield ['may_match', this.member(field), this.type(loaded), this.type(stored)];
        }
      }
    }
  }

  private *ofObjects(): Generator<Fact> {
    const { program } = this;
    const { lookups } = program;
    for (const type of this.classes) {
      const name = lookups.symbols.printType(type);
      const { element } = lookups.ancestry(type);
      if (hasPlainUnknown(program, type)) yield ['unknown_object', `unknown ${name}`, name];
      if (program.isOpen(type)) yield ['open_unknown_object', `open ${name}`, name];
      if (element !== NO_TYPE) yield ['element_type', name, this.type(element)];
      if (escapesAtBirth(lookups, type)) yield ['escapes_at_birth', name];
    }
  }

  /** Comes last, since it covers only the types that other facts mention. */
  private *ofHierarchy(): Generator<Fact> {
    const { program } = this;
    const { lookups } = program;
    const { symbols } = lookups;
    const calls = new Map<TypeId, NodeId[]>();
    for (const call of this.references.values()) {
      calls.set(program.namedClass(call), [...(calls.get(program.namedClass(call)) ?? []), call]);
    }
    for (const type of this.mentioned) if (program.isOpen(type)) yield ['open', symbols.printType(type)];
    for (const type of this.classes) {
      const name = symbols.printType(type);
      const { types, element } = lookups.ancestry(type);
      for (const supertype of element !== NO_TYPE || program.isOpen(type) ? this.mentioned : types) {
        if (!this.mentioned.has(supertype) || !lookups.mayBeInstance(type, supertype)) continue;
        yield [lookups.isSubtype(type, supertype) ? 'subtype' : 'may_be_subtype', name, symbols.printType(supertype)];
        for (const call of calls.get(supertype) ?? []) {
          const reference = program.graph.member(call);
          for (const callee of lookups.select(type, reference).items) {
            yield ['selects', name, this.member(reference), methodName(program, callee)];
            yield* this.ofTarget(call, callee);
          }
        }
      }
    }
  }

  private node(node: NodeId): string {
    return node === NO_NODE ? 'null' : nodeName(this.program, node);
  }

  private type(type: TypeId): string {
    this.mentioned.add(type);
    return this.program.lookups.symbols.printType(type);
  }

  /** A field has its descriptor too, since a class file may declare two that differ in nothing else. */
  private member(member: MemberId): string {
    const { symbols } = this.program.lookups;
    const [, descriptor] = symbols.partsOf(member);
    return symbols.printMember(member) + (descriptor.startsWith('(') ? '' : `:${descriptor}`);
  }
}
