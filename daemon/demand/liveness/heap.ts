import { Access } from '../../classfile/access.js';
import { isCall, NodeFlag, NodeKind } from '../../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Declaration } from '../../program/unit.js';
import type { Analysis } from './analysis.js';
import { type BlockId, ENTRY_BLOCK } from './blocks.js';
import { type Context, obtain, type Port } from './contexts.js';
import type { Fact, Work } from './facts.js';
import {
  AS_ON_ENTRY,
  isMarker,
  mayBeOne,
  moved,
  mustPointee,
  NOTHING,
  only,
  OVERWRITTEN,
  type Pointees,
  type Token,
  union,
} from './pointees.js';
import { Privacy } from './privacy.js';
import { Threads } from './threads.js';

/** A static field, or a field of a token, that nothing writes but `writers`. */
export interface Location {
  readonly id: Port;
  readonly field: Declaration;
  readonly holder: Token | undefined;
  /** The stores and the calls that may write it. */
  readonly writers: ReadonlySet<NodeId>;
  /** Whether it is null when the queried method begins. */
  readonly startsEmpty: boolean;
  /** Whether what it has before any of `writers` runs is older than that. An initialiser can run later. */
  readonly startsOld: boolean;
}

/** A load names its value by a path of at most this many fields, or a loop over a list would make names for ever. */
const MAX_DEPTH = 3;
const NODES_PER_PAUSE = 256;

/** The transfer functions for fields: the paper's `x = *y` and `*x = y`. */
export class Heap {
  readonly locations: Location[] = [];
  private readonly byKey = new Map<string, Location>();
  private readonly privacies = new Map<Token, Privacy>();
  private readonly threads: Threads;

  constructor(private readonly analysis: Analysis) {
    const { lookups, clock, root, scope } = analysis;
    this.threads = new Threads(lookups, clock, root.method, scope.maxWriters);
  }

  *load(context: Context, load: NodeId): Work<Pointees> {
    const { analysis } = this;
    const anything = only(analysis.locals.tokenOf(context, load));
    const field = this.fieldOf(load);
    if (!field) return anything;
    const holders = this.holdersOf(context, load);
    let [loaded, isKnown] = [NOTHING, true];
    for (const holder of holders) {
      const location = yield* this.locate(context, load, field, holder);
      const held = location && (yield* this.before(context, location, load));
      const canName = holders.length === 1 && (!holder || (holder.isSingle && holder.depth < MAX_DEPTH));
      if (!held) {
        const isFixed = holder && canName && analysis.scope.wantsIdentity && (yield* this.threads.isSetOnce(field));
        loaded = union(loaded, isFixed ? this.named(load, field, holder, false) : anything);
      }
      for (const pointee of held ?? NOTHING) {
        const isNamed = location && pointee.token === AS_ON_ENTRY && canName;
        const other = isMarker(pointee.token) ? anything : moved([pointee], { kind: 'load', node: load });
        loaded = union(loaded, isNamed ? this.named(load, field, holder, location.startsOld) : other);
      }
      isKnown &&= held !== undefined && !held.some(({ token }) => isMarker(token));
      yield;
    }
    analysis.noteGain(anything[0].token, isKnown && holders.length > 0);
    return loaded;
  }

  /** The locations that a store may write, which need not be live. */
  *targetsOf(context: Context, store: NodeId): Work<void> {
    const field = this.fieldOf(store);
    if (field) for (const holder of this.holdersOf(context, store)) yield* this.locate(context, store, field, holder);
  }

  *before(context: Context, location: Location, statement: NodeId): Work<Pointees> {
    return yield* this.upTo(context, location, context.blocks.of(statement), statement);
  }

  *onExit(context: Context, location: Location): Work<Pointees> {
    const { blocks } = context;
    let held = NOTHING;
    for (const block of blocks.all())
      if (blocks.returns(block)) held = union(held, yield* this.upTo(context, location, block, blocks.endNode(block)));
    return held;
  }

  onEntry(context: Context, location: Location, block: BlockId): Pointees {
    return this.read(context, location, ~block, () => this.enter(context, location, block));
  }

  after(context: Context, location: Location, writer: NodeId): Pointees {
    return this.read(context, location, writer, () => this.write(context, location, writer));
  }

  private read(context: Context, location: Location, point: number, transfer: () => Work<Pointees>): Pointees {
    const { facts, observer } = this.analysis;
    const isNew = !context.held.has(location.id);
    const points = obtain(context.held, location.id, () => new Map<number, Fact>());
    if (isNew) observer?.touched(context, location);
    return facts.read(obtain(points, point, () => facts.add(transfer)));
  }

  /** `undefined` unless the reference can mean just one field, and of the kind that the instruction wants. */
  private fieldOf(access: NodeId): Declaration | undefined {
    const { lookups } = this.analysis;
    const { items } = lookups.resolve(lookups.graph.member(access));
    const isSole = items.length === 1 && !items[0].isMissing;
    return isSole && items[0].is(Access.Static) === this.isStatic(access) ? items[0] : undefined;
  }

  private isStatic(access: NodeId): boolean {
    const kind = this.analysis.lookups.graph.kind(access);
    return kind === NodeKind.GetStatic || kind === NodeKind.PutStatic;
  }

  private holdersOf(context: Context, access: NodeId): (Token | undefined)[] {
    if (this.isStatic(access)) return [undefined];
    return this.analysis.locals.operand(context, access, 0).map(({ token }) => token);
  }

  /** `undefined` if something can write the field that the analysis would not see. */
  private *locate(
    context: Context,
    access: NodeId,
    field: Declaration,
    holder: Token | undefined,
  ): Work<Location | undefined> {
    const { threads } = this;
    const privacy = holder && (yield* this.privacyOf(holder));
    const statement = context.rootCall === NO_NODE ? access : context.rootCall;
    if (privacy && (yield* privacy.holdsThrough(statement)) && (yield* threads.isWrittenInSight(field)))
      return this.location('private', { field, holder, writers: privacy.writers, startsEmpty: true, startsOld: false });
    if (this.analysis.scope.isHasty && !this.isPromising(access, field)) return undefined;
    const reach = yield* threads.writersOf(field);
    if (!reach) return undefined;
    const startsEmpty = holder ? holder.isAllocation : !reach.fromInitialiser && (yield* threads.startsProgram());
    const startsOld = holder?.isOld ?? !reach.fromInitialiser;
    return this.location('confined', { field, holder, writers: reach.statements, startsEmpty, startsOld });
  }

  private location(kind: 'private' | 'confined', fields: Omit<Location, 'id'>): Location {
    return obtain(this.byKey, `${kind} ${fields.field.serial} ${fields.holder?.id}`, () => {
      const location = { id: this.locations.length, ...fields };
      this.locations.push(location);
      this.analysis.observer?.located(location);
      return location;
    });
  }

  private *privacyOf(token: Token): Work<Privacy | undefined> {
    const { lookups, clock, root, locals } = this.analysis;
    const [node] = token.sources;
    if (!token.isAllocation || lookups.graph.method(node) !== root.method || locals.tokenOf(root, node) !== token)
      return undefined;
    if (!this.privacies.has(token)) this.privacies.set(token, yield* Privacy.of(lookups, clock, root.blocks, node));
    return this.privacies.get(token);
  }

  private isPromising(load: NodeId, field: Declaration): boolean {
    const { graph, symbols } = this.analysis.lookups;
    if (this.analysis.scope.wantsIdentity && field.is(Access.Static) && field.is(Access.Final)) return true;
    const first = Math.max(graph.method(load).firstNode, load - NODES_PER_PAUSE);
    for (let node = first as NodeId; node < load; node++) {
      const isStore = graph.kind(node) === NodeKind.PutField || graph.kind(node) === NodeKind.PutStatic;
      if (isStore && symbols.selectorOf(graph.member(node)) === field.selector) return true;
    }
    return false;
  }

  /** The one object that the field has had from the start. Each load that finds it is a source for the lower rungs. */
  private named(load: NodeId, field: Declaration, holder: Token | undefined, isOld: boolean): Pointees {
    const token = this.analysis.token(`${holder?.id}.${field.serial} ${isOld}`, () => ({
      type: this.analysis.lookups.graph.type(load),
      isAllocation: false,
      sources: [],
      isSingle: true,
      isOld,
      depth: (holder?.depth ?? 0) + 1,
    }));
    if (!token.sources.includes(load)) token.sources.push(load);
    return only(token);
  }

  /** What it holds after those statements of the block that come before `end`. */
  private *upTo(context: Context, location: Location, block: BlockId, end: NodeId): Work<Pointees> {
    const { holder, writers } = location;
    const birth = holder?.isAllocation && holder.isSingle ? holder.sources[0] : NO_NODE;
    for (let node = (end - 1) as NodeId, first = context.blocks.firstNode(block); node >= first; node--) {
      if (writers.has(node)) return this.after(context, location, node);
      if (node === birth && this.analysis.locals.tokenOf(context, node) === holder) return NOTHING;
      if ((end - node) % NODES_PER_PAUSE === 0) yield;
    }
    return this.onEntry(context, location, block);
  }

  private *enter(context: Context, location: Location, block: BlockId): Work<Pointees> {
    const { root, calls } = this.analysis;
    const { blocks } = context;
    let held = NOTHING;
    if (block === ENTRY_BLOCK && context !== root) held = calls.entry(context, location.id);
    else if (block === ENTRY_BLOCK && !location.startsEmpty) held = only(AS_ON_ENTRY);
    for (const { from, isThrown } of blocks.edgesInto(block)) {
      const brought = isThrown
        ? this.anywhereIn(context, location, from)
        : this.upTo(context, location, from, blocks.endNode(from));
      held = union(held, yield* brought);
      yield;
    }
    return held;
  }

  /** An exception can leave a block before or after any store, and a call at any point within it. */
  private *anywhereIn(context: Context, location: Location, block: BlockId): Work<Pointees> {
    const { graph } = this.analysis.lookups;
    let held = this.onEntry(context, location, block);
    for (let node = context.blocks.firstNode(block), end = context.blocks.endNode(block); node < end; node++) {
      if (location.writers.has(node))
        held = union(held, isCall(graph.kind(node)) ? only(OVERWRITTEN) : this.after(context, location, node));
      if ((end - node) % NODES_PER_PAUSE === 0) yield;
    }
    return held;
  }

  private *write(context: Context, location: Location, writer: NodeId): Work<Pointees> {
    const { lookups, locals, calls } = this.analysis;
    const { graph } = lookups;
    const { field, holder } = location;
    if (isCall(graph.kind(writer))) {
      // A call that only a model makes need not run.
      const output = graph.has(writer, NodeFlag.Synthetic) ? undefined : calls.output(context, writer, location.id);
      return output ?? only(OVERWRITTEN);
    }
    const fields = lookups.resolve(graph.member(writer)).items;
    if (!fields.some(({ member, isMissing }) => member === field.member || isMissing))
      return yield* this.before(context, location, writer);
    const bases = holder ? locals.operand(context, writer, 0) : NOTHING;
    // Until the base has a pointee, the store kills everything. That keeps the function monotonic (Theorem 1).
    if (holder && bases.length === 0) return NOTHING;
    const isDefined = !holder || bases.some(({ token }) => mayBeOne(token, holder));
    const isKilled = fields.length === 1 && (!holder || mustPointee(bases) === holder);
    const value = isDefined ? locals.operand(context, writer, graph.operandCount(writer) - 1) : NOTHING;
    const stored = moved(value, { kind: 'store', node: writer });
    return isKilled ? stored : union(stored, yield* this.before(context, location, writer));
  }
}
