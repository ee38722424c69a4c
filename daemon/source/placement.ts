import { Access } from '../classfile/access.js';
import { NodeKind, NONE } from '../fragment/fragment.js';
import { NO_NODE, type NodeId } from '../program/graph.js';
import type { Declaration } from '../program/unit.js';
import type { World } from '../program/world.js';
import { type Candidates, inWords, keepOrder, type Layout, sequencesOf } from './alignment.js';
import { type Instruction, instructionsOf, liesOn, mayBeImplicit, resultOf } from './instructions.js';
import {
  isReference,
  isWithin,
  type Local,
  type Outline,
  type Region,
  type SourceClass,
  unnumbered,
} from './outline.js';

const LAYOUTS: readonly Layout[] = ['condition first', 'condition last'];

/** A region of the source, matched to one method. */
export class Placement {
  readonly instructions: readonly Instruction[];
  readonly region: Region;
  candidates: Candidates = new Map();
  /** How the method differs from the source. If it does, the candidates mean nothing. */
  readonly difference: string | undefined;
  private readonly initialisers: Region | undefined;
  private readonly lines: (number | undefined)[] = [];
  private readonly definitions = new Map<Local, NodeId[]>();
  private readonly rows: Map<string, [node: number, ...range: number[]][]> = new Map();

  constructor(
    private readonly world: World,
    private readonly outline: Outline,
    readonly regionId: number,
    readonly method: Declaration,
  ) {
    this.region = outline.regions[regionId];
    this.initialisers = this.region.steps.includes('initialisers')
      ? outline.regions[this.owner?.initialisers ?? NONE]
      : undefined;
    this.instructions = instructionsOf(world, method);
    for (const [name, ...row] of method.definition?.unit.body.locals(method.ordinal) ?? []) {
      if (!this.rows.get(name)?.push(row)) this.rows.set(name, [row]);
    }
    this.difference = this.align();
  }

  private get owner(): SourceClass | undefined {
    return this.outline.classes[this.region.class ?? NONE];
  }

  /** The nodes that the method's table of locals has for a variable, or else the parameter that it is. */
  definitionsOf(local: Local): NodeId[] {
    let nodes = this.definitions.get(local);
    if (nodes) return nodes;
    const first = this.world.graph.firstNode(this.method);
    const namesakes = this.outline.locals.filter(
      (other) => other !== local && other.name === local.name && this.holds(other),
    );
    const isItsOwn = (start = NONE, end = NONE): boolean => {
      // A variable that is never read may have no row, and must not be given another's.
      if (!local.isRead && namesakes.length > 0) {
        const line = start > 0 && local.assigned.includes(NONE) ? this.lineAt(start - 1) : undefined;
        return isWithin(line, local.lines) && !namesakes.some(({ lines }) => isWithin(line, lines));
      }
      for (let offset = start; offset < end; offset++) if (isWithin(this.lineAt(offset), local.lines)) return true;
      return start === NONE;
    };
    const rows = this.region.isImplicit ? [] : (this.rows.get(local.name) ?? []);
    nodes = rows.flatMap(([node, start, end]) =>
      isItsOwn(start, end) ? (node === NONE ? NO_NODE : ((first + node) as NodeId)) : [],
    );
    if (nodes.length === 0) nodes = this.asParameter(local);
    this.definitions.set(local, nodes);
    return nodes;
  }

  records(name: string): boolean {
    return this.rows.has(name);
  }

  get self(): NodeId[] {
    return this.method.is(Access.Static) ? [] : [this.world.graph.parameter(this.method, 0)];
  }

  /** Whether the variable is one of this method's, as a lambda's captured ones are too. */
  holds(local: Local): boolean {
    const { regions } = this.outline;
    let region: Region | undefined = this.region;
    while (region && region !== regions[local.region] && region.kind === 'lambda')
      region = regions[region.creatorRegion ?? NONE];
    return region === regions[local.region] || regions[local.region] === this.initialisers;
  }

  private lineAt(offset: number): number | undefined {
    return (this.lines[offset] ??= this.method.lineAt(offset));
  }

  private asParameter({ parameter, isReassigned, region }: Local): NodeId[] {
    const { method } = this;
    const { parameterCount = 0, kind } = this.region;
    if (parameter === undefined || isReassigned || region !== this.regionId) return [];
    if (kind === 'constructor' && method.parameterCount !== parameterCount + 1) return [];
    // What a lambda captures comes first.
    return [this.world.graph.parameter(method, method.parameterCount - parameterCount + parameter)];
  }

  private align(): string | undefined {
    const byKey = new Map<string, Instruction[]>();
    for (const instruction of this.instructions) {
      for (const key of new Set(instruction.keys))
        if (!byKey.get(key)?.push(instruction)) byKey.set(key, [instruction]);
    }
    const fitting: Candidates[] = [];
    const differences: string[] = [];
    for (const layout of LAYOUTS) {
      const sequences = sequencesOf(this.region.steps, this.initialisers?.steps ?? [], layout);
      this.candidates = new Map(
        sequences.flat().map((id) => {
          const { key, lines, owners } = this.outline.events[id];
          const isNear = (one: Instruction): boolean =>
            liesOn(one, lines) &&
            (!owners || one.owner === undefined || owners.map(unnumbered).includes(unnumbered(one.owner)));
          return [id, (byKey.get(key) ?? byKey.get(unnumbered(key)))?.filter(isNear) ?? []];
        }),
      );
      const difference = this.narrow(sequences) ?? this.surplus() ?? this.otherInitialiser();
      if (difference === undefined) fitting.push(this.candidates);
      else differences.push(difference);
    }
    if (fitting.length === 0) return differences[0];
    const all = (id: number): Instruction[] => [...new Set(fitting.flatMap((one) => one.get(id) ?? []))];
    this.candidates = new Map([...fitting[0].keys()].map((id) => [id, all(id)]));
    return undefined;
  }

  /** Applies the order and the operands in turn, since either can narrow the other. */
  private narrow(sequences: readonly (readonly number[])[]): string | undefined {
    const { events } = this.outline;
    const count = (): number => [...this.candidates.values()].reduce((sum, { length }) => sum + length, 0);
    for (let before = Infinity; count() < before;) {
      before = count();
      for (const sequence of sequences) {
        const lost = keepOrder(sequence, events, this.candidates);
        if (lost !== undefined)
          return `line ${events[lost].lines[0]} has ${inWords(events[lost].key)} that the class does not have there`;
      }
      for (const id of this.candidates.keys()) {
        if (!this.keepOperands(id) && !events[id].isOptional)
          return `line ${events[id].lines[0]} has ${inWords(events[id].key)} with other operands than in the class`;
      }
    }
    return undefined;
  }

  /** Keeps the instructions whose operands can be what the source says, and the reverse. Returns whether any is left. */
  private keepOperands(id: number): boolean {
    const { graph } = this.world;
    const { operands, arity, isOptional } = this.outline.events[id];
    let kept = this.candidates.get(id) ?? [];
    operands.forEach((expression, position) => {
      const possible = this.possibleValues(expression);
      const isKnown = ({ node }: Instruction): boolean =>
        position < graph.operandCount(node) &&
        (position === 0 || (arity ?? graph.operandCount(node)) === graph.operandCount(node));
      const sourcesAt = ({ node }: Instruction): Set<NodeId> => this.sourcesOf(graph.operand(node, position));
      if (possible)
        kept = kept.filter((one) => !isKnown(one) || [...sourcesAt(one)].some((node) => possible.has(node)));
      const inner = this.soleEvent(expression);
      if (inner === undefined || isOptional || kept.length === 0 || !kept.every(isKnown)) return;
      const used = new Set<NodeId | undefined>(kept.flatMap((one) => [...sourcesAt(one)]));
      const isUsed = ({ node }: Instruction): boolean => used.has(resultOf(this.world, node));
      if (possible) this.candidates.set(inner, this.candidates.get(inner)?.filter(isUsed) ?? []);
    });
    this.candidates.set(id, kept);
    return kept.length > 0;
  }

  /** The value, and all that it is a cast or a merge of. */
  private sourcesOf(value: NodeId): Set<NodeId> {
    const { graph } = this.world;
    const sources = new Set([value]);
    for (const node of sources) {
      if (node === NO_NODE || graph.kind(node) !== NodeKind.Copy) continue;
      for (let at = 0; at < graph.operandCount(node); at++) sources.add(graph.operand(node, at));
    }
    return sources;
  }

  private soleEvent(id: number): number | undefined {
    const terms = id === NONE ? [] : this.outline.expressions[id].terms;
    const [term] = terms.length === 1 ? terms : [];
    return term?.kind === 'event' ? term.id : term?.kind === 'expression' ? this.soleEvent(term.id) : undefined;
  }

  /** An operand that comes from the expression has one of these among its sources. Absent if that cannot be told. */
  private possibleValues(id: number): Set<NodeId> | undefined {
    const { expressions, events, locals } = this.outline;
    if (id === NONE || !isReference(expressions[id]) || expressions[id].terms.length === 0) return undefined;
    const values = new Set<NodeId>();
    for (const term of expressions[id].terms) {
      let some: (NodeId | undefined)[] = [];
      if (term.kind === 'expression') some = [...(this.possibleValues(term.id) ?? [])];
      else if (term.kind === 'this') some = this.self;
      else if (term.kind === 'null') some = [NO_NODE];
      else if (term.kind === 'local' && this.holds(locals[term.id])) some = this.definitionsOf(locals[term.id]);
      else if (term.kind === 'event' && !events[term.id].isOptional)
        some = (this.candidates.get(term.id) ?? []).map(({ node }) => resultOf(this.world, node));
      if (some.length === 0 || some.includes(undefined)) return undefined;
      for (const node of some) values.add(node as NodeId);
    }
    return values;
  }

  /** The first instruction that neither the source nor a compiler accounts for. */
  private surplus(): string | undefined {
    const claimed = new Set([...this.candidates.values()].flat());
    const { kind } = this.region;
    const hasRecordPatterns = this.region.hasRecordPatterns || this.initialisers?.hasRecordPatterns;
    const isImplied = ({ keys: [key = ''], node }: Instruction): boolean =>
      (hasRecordPatterns === true && /^call .*\/0$/.test(key)) ||
      (this.owner?.kind === 'record' && kind === 'constructor' && key.startsWith('put ')) ||
      (this.owner?.kind === 'enum' &&
        kind === 'static' &&
        this.world.graph.type(node) === this.method.owner &&
        key.startsWith('getstatic '));
    const extra = this.instructions.find((one) => !claimed.has(one) && !mayBeImplicit(one) && !isImplied(one));
    return extra && `the class has ${inWords(extra.keys[0])} at line ${extra.line} that the source does not have there`;
  }

  /** `Item item = first;` leaves no instruction, but the table of locals shows where `item` comes from. */
  private otherInitialiser(): string | undefined {
    const other = this.outline.locals.find((local) => {
      if (local.region !== this.regionId || local.initialiser === undefined || !local.isRead) return false;
      const { isDropped } = this.outline.expressions[local.initialiser];
      const [possible, nodes] = [this.possibleValues(local.initialiser), this.definitionsOf(local)];
      if (isDropped || !possible || possible.has(NO_NODE) || nodes.length === 0) return false;
      return !local.isReassigned && !nodes.some((node) => [...this.sourcesOf(node)].some((one) => possible.has(one)));
    });
    return other && `line ${other.lines[0]} gives ${other.name} another value than the class does`;
  }
}
