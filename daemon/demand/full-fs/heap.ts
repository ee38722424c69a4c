import { OBJECT } from '../../classfile/descriptors.js';
import { AfterParameters, NodeKind } from '../../fragment/fragment.js';
import { getterLoad, setterStore } from '../../program/accessors.js';
import { Table } from '../../program/dependency.js';
import { exposerOf, isVisibleOutside } from '../../program/exposed.js';
import { NO_NODE, type NodeId } from '../../program/graph.js';
import type { Lookups } from '../../program/lookups.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import { baseFilterOf, baseOf, eachInlined, type FieldAccess, isAccessTo, standsAlone } from '../accesses.js';
import type { Search } from '../search.js';
import { Allocated, type Cell, type HeapAccess, track } from './cells.js';
import type { UnknownSet } from './unknowns.js';
import type { Variables } from './variables.js';

/** The rules of the paper's Figure 10 for loads and stores, (6) to (13), with those for unknown objects and arrays. */
export class Heap {
  private readonly accesses = new Map<string, HeapAccess>();
  private readonly matched = new Set<HeapAccess>();
  private readonly announced = new Set<HeapAccess>();
  private readonly search: Search;
  private readonly lookups: Lookups;

  constructor(private readonly variables: Variables) {
    this.search = variables.search;
    this.lookups = variables.lookups;
  }

  access({ statement, call }: FieldAccess): HeapAccess {
    const { variables, lookups } = this;
    const { graph } = lookups;
    const known = this.accesses.get(`${statement} ${call}`);
    if (known) return known;
    const kind = graph.kind(statement);
    const isElement = kind === NodeKind.GetElement || kind === NodeKind.PutElement;
    const holder = variables.of(
      kind === NodeKind.GetStatic || kind === NodeKind.PutStatic ? NO_NODE : baseOf(lookups, { statement, call }),
    );
    const base = isElement ? holder : variables.filtered(holder, baseFilterOf(lookups, { statement, call }));
    const own = this.isLoad(statement) ? statement : graph.storedValue(statement);
    let value = variables.of(own);
    if (call !== NO_NODE) {
      lookups.enter(graph.method(statement));
      value = this.isLoad(statement)
        ? this.resultOf(statement, call)
        : variables.filtered(variables.of(graph.operand(call, graph.position(own))), graph.type(own));
    }
    const access = { statement, base, value };
    if (call !== NO_NODE && this.isLoad(statement)) value.onQuery = () => this.match(access);
    this.accesses.set(`${statement} ${call}`, access);
    return access;
  }

  /** Lets each object at the base know of the access. */
  announce(access: HeapAccess): void {
    if (this.search.clock.stalled || this.announced.size === this.announced.add(access).size) return;
    access.base.values.listen((base) => base instanceof Allocated && base.accesses.add(access));
  }

  /** Finds the stores that feed a load that was queried, or the loads that a store of a tracked object feeds. */
  match(access: HeapAccess): void {
    if (this.search.clock.stalled || this.matched.size === this.matched.add(access).size) return;
    const { graph } = this.lookups;
    const kind = graph.kind(access.statement);
    if (!this.isLoad(access.statement)) this.leakWithBase(access);
    if (kind === NodeKind.GetElement || kind === NodeKind.PutElement) return this.matchElements(access);
    this.search.each(this.lookups.resolve(graph.member(access.statement)), (field) => {
      this.crossBoundary(access, field);
      if (field.isMissing || this.search.clock.stalled) return;
      if (kind === NodeKind.GetField || kind === NodeKind.PutField) this.matchField(access, field);
      else this.eachCounterpart(access, field, (other) => this.link(access, other));
    });
  }

  private isLoad(statement: NodeId): boolean {
    const kind = this.lookups.graph.kind(statement);
    return kind === NodeKind.GetField || kind === NodeKind.GetStatic || kind === NodeKind.GetElement;
  }

  /** The cell of an inlined load, from which its objects go on to the call's result. */
  private resultOf(load: NodeId, call: NodeId): Cell {
    const { variables } = this;
    const { graph } = this.lookups;
    const loaded = variables.temporary(graph.type(load));
    const returned = variables.filtered(
      loaded,
      graph.type(graph.afterParameters(graph.method(load), AfterParameters.Return)),
    );
    this.search.schedule({ run: () => variables.of(call).takeFrom(returned) });
    return loaded;
  }

  private link(a: HeapAccess, b: HeapAccess, through?: Allocated): void {
    const [load, store] = this.isLoad(a.statement) ? [a, b] : [b, a];
    const element = through && this.lookups.ancestry(through.type).element;
    if (element === NO_TYPE) return;
    load.value.takeFrom(element === undefined ? store.value : this.variables.filtered(store.value, element));
  }

  private leakWithBase({ base, value }: HeapAccess): void {
    let hasLeaked = false;
    const leak = (): void => {
      if (!hasLeaked) this.variables.leak(value);
      hasLeaked = true;
    };
    base.query().values.listen((holder) => (holder instanceof Allocated ? track(holder).escapes.listen(leak) : leak()));
  }

  /** What comes into a field from outside the bytecode, and what gets out through it. */
  private crossBoundary({ statement, value }: HeapAccess, field: Declaration): void {
    const { lookups, variables, search } = this;
    if (field.isMissing) search.missing.add(field.owner);
    if (!this.isLoad(statement)) {
      if (field.isMissing || isVisibleOutside(lookups, field)) variables.leak(value);
      return;
    }
    const isUnwritten = (): boolean => lookups.statements(Table.Stores, field).at(0, search.clock) === undefined;
    const cause = field.isMissing
      ? 'missing-class'
      : exposerOf(lookups, field)
        ? 'exposed'
        : isUnwritten() && 'unwritten-field';
    if (cause) variables.addUnknown(value, [value.type], cause, statement);
  }

  private matchElements(access: HeapAccess): void {
    const { lookups, variables } = this;
    const isLoad = this.isLoad(access.statement);
    const wanted = isLoad ? NodeKind.PutElement : NodeKind.GetElement;
    access.base.query().values.listen((array) => {
      const types = array instanceof Allocated ? [array.type] : array.set.types;
      const elements = types
        .map((type) => lookups.ancestry(type))
        .filter(({ isArray }) => isArray)
        .map(({ element }) => element);
      const addUnknown = (): void =>
        variables.addUnknown(
          access.value,
          elements.length > 0 ? elements : [lookups.object],
          'array-element',
          access.statement,
        );
      if (!(array instanceof Allocated)) {
        if (isLoad && (elements.length > 0 || this.admitsArrays(array.set))) addUnknown();
      } else if (elements.length > 0) {
        if (isLoad) track(array).escapes.listen(addUnknown);
        track(array).accesses.listen(
          (other) => lookups.graph.kind(other.statement) === wanted && this.link(access, other, array),
        );
      }
    });
  }

  /** Whether arrays are among the objects of a set that names no array type. */
  private admitsArrays({ types, selections }: UnknownSet): boolean {
    const { lookups } = this;
    const array = lookups.symbols.types.intern(`[L${OBJECT};`);
    return this.variables.unknowns.of([...types, array], selections) !== undefined;
  }

  private matchField(access: HeapAccess, field: Declaration): void {
    const { lookups } = this;
    const wanted = this.isLoad(access.statement) ? NodeKind.PutField : NodeKind.GetField;
    const met = new Set<'unknown' | 'escaped'>();
    // An unknown object leaves no trail to follow, so every access of the other kind has its base queried.
    const meetOutside = (own: 'unknown' | 'escaped'): void => {
      if (met.size === met.add(own).size) return;
      this.eachCounterpart(access, field, (other) => {
        other.base.query().values.listen((base) => {
          if (!(base instanceof Allocated)) this.link(access, other);
          else if (own === 'unknown') track(base).escapes.listen(() => this.link(access, other));
        });
      });
    };
    access.base.query().values.listen((base) => {
      if (!(base instanceof Allocated)) return meetOutside('unknown');
      track(base).escapes.listen(() => meetOutside('escaped'));
      base.accesses.listen((other) => isAccessTo(lookups, other.statement, wanted, field) && this.link(access, other));
    });
  }

  /** Visits the stores of a load's field, or the loads of a store's, that the types of the bases allow. */
  private eachCounterpart({ statement }: HeapAccess, field: Declaration, visit: (other: HeapAccess) => void): void {
    const { lookups, search } = this;
    const { graph } = lookups;
    const isLoad = this.isLoad(statement);
    search.each(lookups.statements(isLoad ? Table.Stores : Table.Loads, field), (other) => {
      if (!(isLoad ? lookups.mayMatch(statement, other) : lookups.mayMatch(other, statement))) return;
      const isOwn = !isLoad || standsAlone(lookups, other);
      if (search.clock.stalled) return;
      if (isOwn) visit(this.access({ statement: other, call: NO_NODE }));
      if ((isLoad ? setterStore : getterLoad)(graph, graph.method(other)) !== other) return;
      eachInlined(search, other, (inlined) =>
        whenCalls(search, inlined.call, graph.method(other), () => visit(this.access(inlined))),
      );
    });
  }
}

/** Calls `then` if the call graph has this edge. The callers of a method are a few more than that. */
export function whenCalls(search: Search, call: NodeId, method: Declaration, then: () => void): void {
  search.each(search.lookups.callees(call), (callee) => callee === method && then());
}
