import { AfterParameters, NONE } from '../fragment/fragment.js';
import { getterLoad } from '../program/accessors.js';
import { NO_NODE } from '../program/graph.js';
import { PairMap } from '../program/ints.js';
import type { Declaration } from '../program/unit.js';
import type { Callees } from './callees.js';
import type { Constraints } from './constraints.js';
import { type Context, NO_CONTEXT } from './contexts/contexts.js';
import { type Cell, NOWHERE } from './flow-graph.js';
import type { Frame } from './frames.js';
import type { ObjectId } from './heap.js';
import type { Share } from './receivers.js';
import type { SetId } from './sets.js';

/** The cells through which a call reaches any number of frames, so that it needs edges to these only. */
export interface Ports {
  /** `NOWHERE` for a receiver that goes only to the frame that it selects. */
  readonly parameters: readonly Cell[];
  /** Without what getters return, since they are inlined. */
  readonly result: Cell;
}

/** Enters callees in their contexts. They are reachable from then on. */
export class PortTable {
  private readonly all: Ports[] = [];
  /** From `Callees` and a context to an index of `all`. */
  private readonly byContext = new PairMap();
  /** From a method's first node and a set of receivers to an index of `all`. */
  private readonly byReceivers = new PairMap();

  constructor(private readonly constraints: Constraints) {}

  inContext(callees: Callees, context: Context, isDispatched: boolean): Ports {
    const { frames } = this.constraints;
    if (!callees.hasContexts) context = NO_CONTEXT;
    const key = isDispatched ? ~callees.id : callees.id;
    let index = this.byContext.get(key, context, NONE);
    if (index === NONE) {
      const ports = this.ofFrames(
        callees.bodies.map((method) => frames.reach(method, context)),
        isDispatched,
      );
      this.byContext.set(key, context, (index = this.all.push(ports) - 1));
    }
    return this.all[index];
  }

  /** Hands each receiver to the frame whose context it makes. */
  onReceivers(shares: readonly Share[]): Ports {
    return this.join(shares.map(([method, receivers]) => this.enter(method, receivers)));
  }

  /** Sets that have a part in common share its junctions. */
  private enter(method: Declaration, receivers: SetId): Ports {
    const { program, sets, heap, flow, frames } = this.constraints;
    const known = this.byReceivers.get(program.graph.firstNode(method), receivers, NONE);
    if (known !== NONE) return this.all[known];
    let ports: Ports;
    const halves = sets.halves(receivers);
    if (!frames.hasContexts(method) || sets.includes(heap.unknowns, receivers)) {
      flow.add(frames.reach(method).parameter(0), receivers);
      ports = this.ofFrames([frames.reach(method)], true);
    } else if (halves) {
      ports = this.join(halves.map((half) => this.enter(method, half)));
    } else {
      const entered = heap.members(receivers).map((object) => {
        const frame = frames.reach(method, this.contextOn(object));
        flow.add(frame.parameter(0), sets.of([object]));
        return frame;
      });
      ports = this.ofFrames(entered, true);
    }
    this.byReceivers.set(method.firstNode, receivers, this.all.push(ports) - 1);
    return ports;
  }

  /** An unknown object has no site that could be a context, and a merged one has no single one. */
  private contextOn(receiver: ObjectId): Context {
    const { heap, policy } = this.constraints;
    if (!heap.hasOneSite(receiver)) return NO_CONTEXT;
    return policy.ofReceiver?.(heap.siteOf(receiver), heap.contextOf(receiver)) ?? NO_CONTEXT;
  }

  private ofFrames(frames: readonly Frame[], isDispatched: boolean): Ports {
    const { graph } = this.constraints.program;
    const resultOf = (frame: Frame): Cell =>
      getterLoad(graph, frame.method) === NO_NODE
        ? frame.cell(graph.afterParameters(frame.method, AfterParameters.Return))
        : NOWHERE;
    const parameterOf = (frame: Frame, position: number): Cell =>
      isDispatched && position === 0 ? NOWHERE : frame.parameter(position);
    return this.junctions(frames, frames[0]?.method.parameterCount ?? 0, parameterOf, resultOf);
  }

  private join(parts: readonly Ports[]): Ports {
    if (parts.length === 1) return parts[0];
    const count = parts[0]?.parameters.length ?? 0;
    return this.junctions(
      parts,
      count,
      ({ parameters }, position) => parameters[position] ?? NOWHERE,
      ({ result }) => result,
    );
  }

  private junctions<T>(
    parts: readonly T[],
    count: number,
    parameterOf: (part: T, position: number) => Cell,
    resultOf: (part: T) => Cell,
  ): Ports {
    const { flow } = this.constraints;
    const parameters: Cell[] = [];
    for (let position = 0; position < count; position++) {
      const cells = parts.map((part) => parameterOf(part, position));
      parameters.push(flow.junction(cells, 'to'));
    }
    flow.tick();
    return { parameters, result: flow.junction(parts.map(resultOf), 'from') };
  }
}
