import { Access } from '../../daemon/classfile/access.js';
import { AfterParameters, isCall, NodeKind } from '../../daemon/fragment/fragment.js';
import { exposerOf, isVisibleOutside } from '../../daemon/program/exposed.js';
import { type Graph, NO_NODE, type NodeId } from '../../daemon/program/graph.js';
import { Lookups } from '../../daemon/program/lookups.js';
import { NO_TYPE, type TypeId } from '../../daemon/program/symbols.js';
import type { Declaration } from '../../daemon/program/unit.js';
import type { World } from '../../daemon/program/world.js';
import { methodsOf } from '../../daemon/server/class-finder.js';
import type { Random } from './random-programs.js';

/** An object on the heap of a run. */
export interface Instance {
  readonly type: TypeId;
  /** `NO_NODE` if code outside the bytecode made it. */
  readonly allocation: NodeId;
  readonly fields: Map<number, Instance | undefined>;
  readonly elements: Instance[];
}

/** An object that a node held, under these calls, innermost first. */
export interface Delivery {
  readonly node: NodeId;
  readonly object: Instance;
  readonly stack: readonly NodeId[];
}

const MAX_DEPTH = 5;
const MAX_STATEMENTS = 4000;

/**
 * Runs fragments on a real heap, one statement after another. It knows nothing of how any analysis works. Where a
 * fragment has lost the control flow, it chooses at random. A statement that would throw is skipped. The code outside
 * the bytecode keeps what it is handed, and passes that or objects of its own wherever the model lets it.
 */
export class Execution {
  readonly deliveries: Delivery[] = [];
  private readonly lookups: Lookups;
  private readonly graph: Graph;
  private readonly statics = new Map<number, Instance | undefined>();
  private readonly outside: Instance[] = [];
  private fuel = MAX_STATEMENTS;

  constructor(
    private readonly world: World,
    private readonly random: Random,
  ) {
    this.lookups = new Lookups(world, { stalled: false, isDue: () => false });
    this.graph = world.graph;
  }

  /** Any static method may run with null arguments, and an exposed method with whatever the outside has. */
  run() {
    const { lookups, graph, random } = this;
    const methods = [...this.world.units.values()].flatMap(({ definitions }) => definitions.flatMap(methodsOf));
    const entries = methods.filter((method) => method.is(Access.Static) || exposerOf(lookups, method));
    for (let round = 0; round < 40 && this.fuel > 0; round++) {
      const method = random.pick(entries);
      const parameters = graph.nodesOf(method, (node) => graph.kind(node) === NodeKind.Parameter);
      const isExposed = exposerOf(lookups, method) !== undefined;
      const values = parameters.map((node) => (isExposed ? this.foreign(graph.type(node)) : undefined));
      // A constructor runs only on a new object.
      if (this.isConstructor(method)) values[0] = this.instance(method.owner, NO_NODE, this.outside);
      else if (!method.is(Access.Static) && !(values[0] && this.selects(values[0], method))) continue;
      const { result } = this.invoke(method, values, []);
      if (result && isExposed) this.outside.push(result);
    }
    return this.deliveries;
  }

  private invoke(method: Declaration, values: readonly (Instance | undefined)[], stack: readonly NodeId[]) {
    const { graph, random } = this;
    const locals = new Map<NodeId, Instance>();
    const define = (node: NodeId, object: Instance | undefined) => {
      if (!object || !this.fits(object, graph.type(node))) return;
      locals.set(node, object);
      this.deliveries.push({ node, object, stack });
    };
    const operandsOf = (node: NodeId) =>
      Array.from({ length: graph.operandCount(node) }, (_, at) => locals.get(graph.operand(node, at)));
    const raise = (node: NodeId, object: Instance | undefined) => {
      if (!object) return;
      const covers = (handler: NodeId) =>
        graph.kind(handler) === NodeKind.Catch &&
        graph.offset(handler) <= graph.offset(node) &&
        graph.offset(node) < graph.rangeEnd(handler);
      for (const handler of graph.nodesOf(method, covers)) define(handler, object);
    };
    values.forEach((value, at) => define(graph.parameter(method, at), value));
    for (let node = graph.afterParameters(method, AfterParameters.Body); node < method.endNode; node++) {
      const operands = operandsOf(node);
      const kind = graph.kind(node);
      if (isCall(kind)) {
        const outcome = this.call(node, operands, stack);
        define(node, outcome?.result);
        raise(node, outcome?.exception);
      } else if (kind === NodeKind.Throw) raise(node, operands[0]);
      else if (kind !== NodeKind.Catch) define(node, this.execute(node, operands));
      this.fuel--;
    }
    const returned = graph.afterParameters(method, AfterParameters.Return);
    define(returned, random.pick(operandsOf(returned)));
    return {
      result: locals.get(returned),
      exception: locals.get(graph.afterParameters(method, AfterParameters.Thrown)),
    };
  }

  private call(node: NodeId, operands: (Instance | undefined)[], stack: readonly NodeId[]) {
    const { graph, lookups } = this;
    const kind = graph.kind(node);
    if (stack.length === MAX_DEPTH || this.fuel <= 0 || (kind !== NodeKind.CallStatic && !operands[0])) return;
    const callees =
      kind === NodeKind.CallVirtual ? lookups.select(operands[0].type, graph.member(node)) : lookups.callees(node);
    const [callee] = callees.items;
    if (!callee || callee.is(Access.Abstract)) return;
    if (!lookups.isOpaque(node, callee)) return this.invoke(callee, operands, [node, ...stack]);
    this.outside.push(...operands.filter(Boolean));
    return { result: this.foreign(graph.type(node)), exception: undefined };
  }

  private execute(node: NodeId, operands: (Instance | undefined)[]): Instance | undefined {
    const { graph, lookups, random } = this;
    const [base, value] = [operands[0], operands.at(-1)];
    const kind = graph.kind(node);
    switch (kind) {
      case NodeKind.Allocation:
        return lookups.ancestry(graph.type(node)).isInstantiable ? this.instance(graph.type(node), node) : undefined;
      case NodeKind.Unknown:
        return this.foreign(graph.type(node));
      case NodeKind.Copy:
        return random.pick(operands.filter(Boolean));
      case NodeKind.Escape:
        return void this.outside.push(...operands.filter(Boolean));
      case NodeKind.GetElement:
        if (base && this.outside.includes(base) && random.chance(0.3)) this.store(base, random.pick(this.outside));
        return base && random.pick(base.elements);
      case NodeKind.PutElement:
        return void (base && this.store(base, value));
    }
    const [field] = lookups.resolve(graph.member(node)).items;
    const fields = kind === NodeKind.GetStatic || kind === NodeKind.PutStatic ? this.statics : base?.fields;
    if (!field || !fields) return undefined;
    if (kind === NodeKind.PutField || kind === NodeKind.PutStatic) {
      if (value && isVisibleOutside(lookups, field)) this.outside.push(value);
      return void fields.set(field.member, value);
    }
    if (exposerOf(lookups, field) && random.chance(0.3)) fields.set(field.member, this.foreign(graph.type(node)));
    return fields.get(field.member);
  }

  private store(array: Instance, value: Instance | undefined) {
    if (value && this.fits(value, this.lookups.ancestry(array.type).element)) array.elements.push(value);
  }

  /** An object that the outside has been handed, or found in one of those, or makes now. */
  private foreign(type: TypeId) {
    const { lookups, random, outside } = this;
    if (type === NO_TYPE) return undefined;
    const holder = random.pick(outside);
    outside.push(
      ...[...(holder?.fields.values() ?? []), ...(holder?.elements ?? [])].filter(
        (held) => held && !outside.includes(held),
      ),
    );
    const known = outside.filter((object) => this.fits(object, type));
    if (known.length > 0 && random.chance(0.8)) return random.pick(known);
    const isConcrete = (other: TypeId | undefined) =>
      other !== undefined && lookups.ancestry(other).isInstantiable && !lookups.isMissing(other);
    const made = random.pick([...lookups.subtypes(type).walk()].filter(isConcrete));
    return made === undefined ? undefined : this.instance(made, NO_NODE, outside);
  }

  private instance(type: TypeId, allocation: NodeId, keeper: Instance[] = []): Instance {
    const object = { type, allocation, fields: new Map(), elements: [] };
    keeper.push(object);
    return object;
  }

  private fits(object: Instance, type: TypeId) {
    return type !== NO_TYPE && this.lookups.isSubtype(object.type, type);
  }

  private selects(receiver: Instance, method: Declaration) {
    return this.lookups.select(receiver.type, method.member).items.includes(method);
  }

  private isConstructor(method: Declaration) {
    return this.lookups.symbols.partsOf(method.member)[0] === '<init>';
  }
}
