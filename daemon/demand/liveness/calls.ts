import { Access } from '../../classfile/access.js';
import { AfterParameters, NodeKind } from '../../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Declaration } from '../../program/unit.js';
import type { Analysis } from './analysis.js';
import { type Activation, Context, type Link, obtain, type Port, positionOf, RESULT } from './contexts.js';
import { settled, upTo, type Work } from './facts.js';
import { keyOf, lowestType, moved, NOTHING, type Pointees, union } from './pointees.js';

/** Longer call strings make summary nodes, and so can be represented by others. */
const MAX_ACTIVATION_DEPTH = 3;

/**
 * Calls, with value-based termination of call strings (§4). Those that reach a method with the same live pointers and
 * the same pairs are represented by one context, and each gets that context's values back. So recursion ends when its
 * values repeat, and loses no precision.
 */
export class Calls {
  private readonly contexts = new Map<string, Context>();
  private readonly activations = new Map<string, Activation>();

  constructor(private readonly analysis: Analysis) {}

  get hasEnteredAny(): boolean {
    return this.contexts.size > 0;
  }

  /** What the call leaves in a pointer, or `undefined` if it is not followed. */
  output(caller: Context, call: NodeId, port: Port): Pointees | undefined {
    const { facts } = this.analysis;
    const link = this.linkOf(caller, call);
    facts.read(link.fact);
    if (link.isOpen) return undefined;
    if (link.outputs.size < link.outputs.add(port).size) facts.wake(link.fact);
    let output = NOTHING;
    for (const callee of link.served.has(port) ? link.callees.values() : []) {
      const exit = obtain(callee.exits, port, () => facts.add(() => this.exit(callee, port)));
      const left = facts.read(exit);
      output = union(
        output,
        port === RESULT ? moved(left, { kind: 'return', node: call, callee: callee.method }) : left,
      );
    }
    return output;
  }

  /** Makes a pointer live on entry to a callee, and so before each call that the context represents. */
  entry(callee: Context, port: Port): Pointees {
    const { facts } = this.analysis;
    const entry = obtain(callee.entries, port, () => {
      for (const link of callee.callers) facts.wake(link.fact);
      // eslint-disable-next-line require-yield -- It has nothing to wait for.
      return facts.add(function* () {
        return callee.given.get(port) ?? NOTHING;
      });
    });
    return facts.read(entry);
  }

  linkOf(caller: Context, call: NodeId): Link {
    return obtain(caller.links, call, () => {
      const fact = this.analysis.facts.add(() => this.connect(caller, call, link), true);
      const link: Link = {
        fact,
        outputs: new Set(),
        served: new Set(),
        inputs: new Set(),
        callees: new Map(),
        isOpen: false,
      };
      return link;
    });
  }

  private *exit(callee: Context, port: Port): Work<Pointees> {
    const { lookups, locals, heap } = this.analysis;
    if (port !== RESULT) return yield* heap.onExit(callee, heap.locations[port]);
    return locals.value(callee, lookups.graph.afterParameters(callee.method, AfterParameters.Return));
  }

  private *connect(caller: Context, call: NodeId, link: Link): Work<Pointees> {
    const { facts, heap } = this.analysis;
    const wasOpen = link.isOpen;
    const targets = yield* this.targetsOf(caller, call, link);
    let hasChanged = link.isOpen !== wasOpen || link.served.size < link.outputs.size;
    link.served = new Set(link.outputs);
    for (const callee of link.callees.values()) for (const port of callee.entries.keys()) link.inputs.add(port);
    for (const [method, receivers] of targets) {
      const given = new Map<Port, Pointees>();
      for (const port of [...link.inputs].sort((a, b) => a - b)) {
        const brought =
          port >= 0
            ? yield* heap.before(caller, heap.locations[port], call)
            : this.argument(caller, call, method, positionOf(port), receivers);
        // A context only grows, whichever call strings it has represented on the way.
        const value = union(link.callees.get(method)?.given.get(port) ?? NOTHING, brought);
        if (value.length > 0) given.set(port, value);
        yield;
      }
      if (this.represent(caller, call, link, method, given)) hasChanged = true;
    }
    if (hasChanged) facts.wakeReaders(link.fact);
    return NOTHING;
  }

  private argument(
    caller: Context,
    call: NodeId,
    callee: Declaration,
    position: number,
    receivers?: Pointees,
  ): Pointees {
    const isReceiver = position === 0 && !callee.is(Access.Static);
    const value = (isReceiver && receivers) || this.analysis.locals.operand(caller, call, position);
    return moved(value, { kind: isReceiver ? 'receiver' : 'argument', node: call, callee });
  }

  /** The callees to follow, each with the receivers that select it. It opens the link if there are others. */
  private *targetsOf(caller: Context, call: NodeId, link: Link): Work<Map<Declaration, Pointees | undefined>> {
    const { lookups, clock, locals, scope, observer } = this.analysis;
    const { graph } = lookups;
    const member = graph.member(call);
    const targets = new Map<Declaration, Pointees | undefined>();
    const isVirtual = graph.kind(call) === NodeKind.CallVirtual;
    for (const receiver of isVirtual ? locals.operand(caller, call, 0) : [undefined]) {
      const listing = !receiver
        ? lookups.callees(call)
        : receiver.token.isAllocation
          ? lookups.select(receiver.token.type, member)
          : lookups.targets(member, lowestType(lookups, receiver.token.type, receiver.conditions));
      const callees = yield* upTo(clock, listing, scope.maxCallees);
      link.isOpen ||= !callees;
      for (const callee of callees ?? []) {
        if (!this.canFollow(call, callee)) link.isOpen = true;
        else targets.set(callee, receiver && union(targets.get(callee) ?? NOTHING, [receiver]));
      }
      yield;
    }
    link.isOpen ||= targets.size > scope.maxCallees;
    // Only an analysis with seeds in the callees has a use for those of an open call.
    if (link.isOpen && !observer) targets.clear();
    for (const callee of targets.keys()) {
      lookups.enter(callee);
      yield* settled(clock, () => lookups.read(callee));
    }
    return targets;
  }

  private canFollow(call: NodeId, callee: Declaration): boolean {
    const { lookups, scope } = this.analysis;
    if (callee.isMissing || callee.is(Access.Native | Access.Abstract) || lookups.isOpaque(call, callee)) return false;
    const isStatic = lookups.graph.kind(call) === NodeKind.CallStatic;
    return callee.is(Access.Static) === isStatic && (scope.follows?.(callee) ?? true);
  }

  /** Gives the call a context with these values. Returns whether that is another one than it had. */
  private represent(caller: Context, call: NodeId, link: Link, method: Declaration, given: Context['given']): boolean {
    const { analysis, contexts } = this;
    const activation = this.activationOf(caller, call, method);
    const rootCall = caller.rootCall === NO_NODE ? call : caller.rootCall;
    const outputs = [...link.served].sort((a, b) => a - b).join();
    const inputs = [...given].map(([port, value]) => `${port}=${keyOf(value)}`).join(' ');
    const key = `${method.serial} ${activation?.id} ${rootCall} ${outputs} ${inputs}`;
    const former = link.callees.get(method);
    if (former?.key === key) return false;
    const known = contexts.get(key);
    // A context that represents no other call goes on from what it has found.
    const reused = !known && former?.callers.size === 1 ? former : undefined;
    const callee = known ?? reused ?? new Context(analysis.blocksOf(method), activation, rootCall, caller.depth + 1);
    if (!known) {
      contexts.delete(callee.key);
      contexts.set((callee.key = key), callee);
      callee.given = given;
      for (const entry of callee.entries.values()) analysis.facts.wake(entry);
      if (!reused) analysis.observer?.entered(callee);
    }
    former?.callers.delete(link);
    callee.callers.add(link);
    link.callees.set(method, callee);
    if ([...callee.entries.keys()].some((port) => !link.inputs.has(port))) analysis.facts.wake(link.fact);
    return callee !== former;
  }

  private activationOf(
    { activation, blocks, depth }: Context,
    call: NodeId,
    method: Declaration,
  ): Activation | undefined {
    if (!activation || depth >= MAX_ACTIVATION_DEPTH || blocks.repeats(call)) return undefined;
    for (let outer: Activation | undefined = activation; outer; outer = outer.caller)
      if (outer.method === method) return undefined;
    return obtain(this.activations, `${activation.id} ${call} ${method.serial}`, () => {
      return { id: this.activations.size + 1, method, caller: activation };
    });
  }
}
