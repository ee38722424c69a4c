import { isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import { escapesAtBirth } from '../../program/escape.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import type { Clock } from '../clock.js';
import type { BlockId, Blocks } from './blocks.js';
import { settled, upTo, type Work } from './facts.js';

const MAX_CALLEES = 4;
/** How many variables of its callees an object is followed through from one call, before it counts as leaked there. */
const MAX_VARIABLES = 32;

/**
 * For an object that the queried method allocates: up to where it is held by nothing but locals and parameters. Until
 * then no other thread and no initialiser can get at it, whoever else writes its field in other objects.
 */
export class Privacy {
  /** The stores into the object, and the calls that it is handed to. */
  readonly writers = new Set<NodeId>();
  /** The statements of the queried method in which it may get into the heap or out of sight. */
  private readonly leaks = new Set<NodeId>();
  private readonly verdicts = new Map<NodeId, boolean>();

  private constructor(
    private readonly lookups: Lookups,
    private readonly clock: Clock,
    private readonly blocks: Blocks,
    private readonly allocation: NodeId,
  ) {}

  static *of(lookups: Lookups, clock: Clock, blocks: Blocks, allocation: NodeId): Work<Privacy> {
    const privacy = new Privacy(lookups, clock, blocks, allocation);
    if (escapesAtBirth(lookups, lookups.graph.type(allocation))) privacy.leaks.add(allocation);
    else yield* privacy.follow();
    return privacy;
  }

  /** Whether it is still private when this statement of the queried method is over. */
  *holdsThrough(statement: NodeId): Work<boolean> {
    if (!this.verdicts.has(statement)) this.verdicts.set(statement, !(yield* this.followsLeak(statement)));
    return this.verdicts.get(statement) === true;
  }

  private *followsLeak(statement: NodeId): Work<boolean> {
    const { blocks } = this;
    if (this.leaks.size === 0) return false;
    const home = blocks.of(statement);
    const leaky = new Set<BlockId>();
    for (const leak of this.leaks) {
      if (leak <= statement && blocks.of(leak) === home) return true;
      leaky.add(blocks.of(leak));
    }
    const before = new Set(blocks.edgesInto(home).map(({ from }) => from));
    for (const block of before) {
      if (leaky.has(block)) return true;
      for (const { from } of blocks.edgesInto(block)) before.add(from);
      yield;
    }
    return false;
  }

  private *follow(): Work<void> {
    const { graph } = this.lookups;
    const locals = new Set([this.allocation]);
    for (const local of locals) {
      for (const { user, position } of graph.usesOf(local)) {
        // When the queried method returns, the question is over.
        if (graph.kind(user) === NodeKind.Return) continue;
        const inCallees = new Set<NodeId>();
        const isKept = yield* this.use(user, position, graph.kind(user) === NodeKind.Copy ? locals : inCallees);
        if (!isKept || !(yield* this.followInCallees(inCallees))) this.leaks.add(user);
      }
    }
  }

  private *followInCallees(variables: Set<NodeId>): Work<boolean> {
    for (const variable of variables) {
      if (variables.size > MAX_VARIABLES) return false;
      for (const { user, position } of this.lookups.graph.usesOf(variable))
        if (!(yield* this.use(user, position, variables))) return false;
    }
    return true;
  }

  /** Adds the variables that the use hands the object on to. Returns `false` if it leaks. */
  private *use(user: NodeId, position: number, variables: Set<NodeId>): Work<boolean> {
    const { lookups, clock } = this;
    const { graph } = lookups;
    const kind = graph.kind(user);
    yield;
    if (kind === NodeKind.GetField) return true;
    if (kind === NodeKind.Copy) return !graph.has(user, NodeFlag.Duplicate) && variables.add(user).size > 0;
    if (kind === NodeKind.PutField) return position === 0 && this.writers.add(user).size > 0;
    if (!isCall(kind)) return false;
    clock.steps++;
    this.writers.add(user);
    const isReceiver = kind === NodeKind.CallVirtual && position === 0;
    const listing = isReceiver
      ? lookups.select(graph.type(this.allocation), graph.member(user))
      : lookups.callees(user);
    const callees = yield* upTo(clock, listing, MAX_CALLEES);
    for (const callee of callees ?? []) {
      if (callee.isMissing || lookups.isOpaque(user, callee)) return false;
      lookups.enter(callee);
      yield* settled(clock, () => lookups.read(callee));
      if (graph.parameter(callee, position) !== NO_NODE) variables.add(graph.parameter(callee, position));
    }
    return callees !== undefined;
  }
}
