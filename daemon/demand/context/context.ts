import { NONE } from '../../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { AliasClient, type Client } from '../clients.js';
import type { AbstractObject, Interest, Solver } from '../objects.js';
import { drain, type Search, type StateId } from '../search.js';
import { Backward } from './backward.js';
import type { Asker } from './collector.js';
import { Forward } from './forward.js';
import { type Frame, Frames, type HeapObject } from './frames.js';
import type { Inlining } from './inlining.js';
import { Pair } from './pair.js';
import type { Pass } from './pass.js';
import { type Construction, constructionOf } from './receivers.js';
import type { Refinement } from './refinement.js';
import { Selections } from './selections.js';
import { States } from './states.js';
import type { Traversal } from './traversal.js';

/**
 * One pass of the context-sensitive search: CFL-reachability with the call graph built along the path, after chapter 5
 * of He's thesis. Frames match calls with returns, traversals that wait for each other match stores with loads, and a
 * call is dispatched on the objects that its receiver has in the very frame in which the path meets it.
 */
export class ContextPT implements Solver, Pass {
  readonly states: States;
  readonly frames: Frames;
  readonly selections: Selections;
  private readonly goals: Traversal[] = [];
  private readonly constructions = new Map<NodeId, Construction | undefined>();
  private readonly asked = new Map<Declaration, Frame>();
  private readonly pair: Pair | undefined;

  constructor(
    readonly search: Search,
    private readonly client: Client,
    readonly refinement: Refinement,
    private readonly inlining: Inlining,
    /** Lets a rung below rule out allocations. */
    private readonly isPossible?: (allocation: AbstractObject) => boolean,
  ) {
    const states = (this.states = States.of(search));
    this.selections = new Selections(search.lookups, states.selectionIds);
    this.frames = new Frames(search.lookups.graph, states.frameIds, states.objectIds, ({ leavers = [], entries }) => {
      for (const state of leavers) (search.goalOf(state) as Traversal).leaveBy(state, entries.length - 1);
    });
    this.pair =
      client instanceof AliasClient
        ? new Pair(
            search,
            (node, frame, onLost) => new Forward(this, node, frame, search.lookups.graph.type(node), undefined, onLost),
          )
        : undefined;
  }

  /** Feeds the client its objects. Returns `false` if the budget ran out first. */
  solve(): Generator<void, boolean> {
    // No state can be made while this is set, and the last pass may have ended in a stall.
    this.search.clock.stalled = false;
    this.client.start(this);
    return drain(this.search);
  }

  ask(variable: NodeId, filter: TypeId, interest: Interest): void {
    if (variable === NO_NODE) return;
    const method = this.search.lookups.graph.method(variable);
    let frame = this.asked.get(method);
    if (!frame) this.asked.set(method, (frame = this.inlining.frameOf(this.frames, method)));
    new Backward(this, variable, frame, filter, undefined, this.askerFor(interest));
  }

  whenEscaped(allocation: AbstractObject, then: (escape: StateId) => void): void {
    this.pair?.whenEscaped(allocation, then);
  }

  objectsOf(variable: NodeId, frame: Frame, filter: TypeId, sponsor: Traversal): Traversal {
    const known = this.states.goalIds.get(frame.shift + variable, filter, NONE);
    if (known !== NONE) return this.goals[known];
    return this.keep(frame.shift + variable, filter, new Backward(this, variable, frame, filter, sponsor));
  }

  usesOf({ id, type, allocation }: HeapObject, sponsor: Traversal): Traversal {
    const known = this.states.goalIds.get(id, NONE, NONE);
    if (known !== NONE) return this.goals[known];
    if (!allocation) throw new Error('an unknown object cannot be followed');
    return this.keep(id, NONE, new Forward(this, allocation.node, allocation.frame, type, sponsor));
  }

  constructionOf({ allocation }: HeapObject): Construction | undefined {
    if (!allocation) return undefined;
    const { node } = allocation;
    if (!this.constructions.has(node)) this.constructions.set(node, constructionOf(this.search.lookups, node));
    return this.constructions.get(node);
  }

  private askerFor(interest: Interest): Asker {
    const { pair, isPossible } = this;
    if (!isPossible) return pair?.side(interest) ?? interest;
    return { ...interest, admit: (object) => void ((object.unknown || isPossible(object)) && interest.admit(object)) };
  }

  private keep(first: number, second: number, goal: Traversal): Traversal {
    this.states.goalIds.set(first, second, this.goals.push(goal) - 1);
    return goal;
  }
}
