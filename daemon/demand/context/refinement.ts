import { NodeKind } from '../../fragment/fragment.js';
import type { NodeId } from '../../program/graph.js';
import type { Listing } from '../../program/listing.js';
import type { Lookups } from '../../program/lookups.js';
import type { Declaration } from '../../program/unit.js';
import type { Frame } from './frames.js';

/** How a load finds its stores. */
export const enum Match {
  /** Every store whose base can have the type of the load's. An element is any object of its type. */
  ByType,
  /** The load's base is searched, and a store must fit the class and the constructors of one of its objects. */
  ByObject,
  /** Those objects are also followed forwards, to the frames in which they get to a store. */
  ByFlow,
}

/** What a check may cost at first, in steps, and by how much that grows whenever cutting it off spoils a pass. */
const FIRST_CAP = 20;
const CAP_GROWTH = 8;

/** How precise the search is at each place. It grows from pass to pass, and only where the last one went wrong. */
export class Refinement {
  /** The loads that were given what a stream can put into their field. */
  readonly streamed = new Set<NodeId>();
  private readonly matches = new Map<NodeId, Match>();
  /** For the loads in frames that are not open. A container has many, so they are all refined together. */
  private inCalls = Match.ByObject;
  private readonly caps = new Map<NodeId, number>();
  private readonly checkedParameters = new Set<NodeId>();
  private readonly doubtedCallees = new Map<NodeId, Set<Declaration>>();

  /** With `isTotal`, everything is refined from the start, and nothing is cut off. */
  constructor(
    private readonly lookups: Lookups,
    readonly isTotal: boolean,
  ) {}

  /** The steps after which a traversal from this node is cut off, with those of the traversals that it starts. */
  capOf(origin: NodeId): number {
    return this.isTotal ? Infinity : (this.caps.get(origin) ?? FIRST_CAP);
  }

  /** A frame that says something of its activations is of use only if its loads look at their bases. */
  matchOf(load: NodeId, frame: Frame): Match {
    if (this.isTotal) return Match.ByFlow;
    return Math.max(
      this.matches.get(load) ?? Match.ByType,
      frame.isOpen && !frame.receiver?.allocation ? Match.ByType : this.inCalls,
    );
  }

  /** Whether an open frame's parameter takes only the arguments of calls whose receivers select its method. */
  checksCallers(parameter: NodeId): boolean {
    return this.isTotal || this.checkedParameters.has(parameter);
  }

  /** Whether a call's callees are to be found from its receiver's objects. */
  dispatches(call: NodeId, callees: Listing<Declaration>): boolean {
    return this.isDispatched(call) && callees.at(this.isTotal ? 0 : 1, this.lookups.pacer) !== undefined;
  }

  /** Whether a callee needs a receiver of its own class, though the search for all receivers has given up. */
  isDoubted(call: NodeId, callee: Declaration): boolean {
    return this.doubtedCallees.get(call)?.has(callee) ?? false;
  }

  // Each of the following returns a change that makes the next pass more precise, if there is one to make.

  forCutOff(origin: NodeId): Change {
    const cap = this.capOf(origin) * CAP_GROWTH;
    return () => this.caps.set(origin, cap);
  }

  forLoad(load: NodeId, frame: Frame): Change | undefined {
    const match = this.matchOf(load, frame);
    const best = this.lookups.graph.kind(load) === NodeKind.GetField ? Match.ByFlow : Match.ByObject;
    if (match >= best) return undefined;
    if (!frame.isOpen && match === Match.ByObject) return () => (this.inCalls = Match.ByFlow);
    return () => this.matches.set(load, Math.max(match + 1, this.matches.get(load) ?? Match.ByType));
  }

  /** A base that a constructor made was not read from a stream. */
  forStreamed(load: NodeId, frame: Frame): Change | undefined {
    return this.streamed.has(load) && this.matchOf(load, frame) === Match.ByType
      ? this.forLoad(load, frame)
      : undefined;
  }

  forArgument(parameter: NodeId, frame: Frame, call: NodeId): Change | undefined {
    if (!frame.isOpen || this.lookups.graph.position(parameter) === 0 || this.checksCallers(parameter))
      return undefined;
    return frame.receiver || this.isDispatched(call) ? () => this.checkedParameters.add(parameter) : undefined;
  }

  forCallee(call: NodeId, callee: Declaration): Change | undefined {
    if (this.isDoubted(call, callee)) return undefined;
    return () => this.doubtedCallees.set(call, (this.doubtedCallees.get(call) ?? new Set<Declaration>()).add(callee));
  }

  private isDispatched(call: NodeId): boolean {
    const { graph } = this.lookups;
    return graph.kind(call) === NodeKind.CallVirtual && graph.kind(graph.base(call)) !== NodeKind.Allocation;
  }
}

/** Changes are made together, once all have been chosen by what the last pass did. */
export type Change = () => void;
