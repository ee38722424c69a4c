import { NodeKind } from '../../fragment/fragment.js';
import { setterStore } from '../../program/accessors.js';
import { Table } from '../../program/dependency.js';
import { comesFromEntryPoint } from '../../program/entry-points.js';
import { exposerOf, isLibraryApi } from '../../program/exposed.js';
import type { NodeId } from '../../program/graph.js';
import { NO_TYPE } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { StateId } from '../search.js';
import { Collector } from './collector.js';
import type { Frame, HeapObject } from './frames.js';
import { frameAround, isThis, mayBeOne, mayEnter, mayHaveType, mayHold } from './receivers.js';
import { Match } from './refinement.js';
import { Role } from './states.js';
import { Topic } from './subscriptions.js';

/** The part of the backward traversal that goes from a load to the stores that can feed it, each in its own frame. */
export abstract class LoadMatcher extends Collector {
  /** Each field that the reference may resolve to is a part. */
  protected crossField(state: StateId, load: NodeId, frame: Frame): void {
    const { graph, lookups } = this;
    if (graph.kind(load) === NodeKind.GetStatic) return this.crossStores(state, load, undefined);
    const type = lookups.baseType(load);
    if (type === NO_TYPE) return;
    const isGoingOn = this.states.part(state) + this.states.index(state) > 0;
    if (isGoingOn || this.pass.refinement.matchOf(load, frame) === Match.ByType)
      return this.crossStores(state, load, this.frames.unknown(type, true));
    this.takeObjects(graph.base(load), frame, type, state, Role.Base, load);
    if (frame.isOpen && !frame.receiver) this.fork(state, Role.EntryPoints, load, this.frames.unknown(type, true).id);
  }

  protected crossElement(state: StateId, load: NodeId, frame: Frame): void {
    const { graph } = this;
    if (this.pass.refinement.matchOf(load, frame) === Match.ByType)
      return this.addUnknown(state, graph.type(load), 'declared-type');
    const array = graph.base(load);
    if (graph.type(array) !== NO_TYPE) this.takeObjects(array, frame, graph.type(array), state, Role.Base, load);
  }

  protected matchLoad(state: StateId, role: Role, load: NodeId): void {
    const { graph, states } = this;
    const isElement = graph.kind(load) === NodeKind.GetElement;
    const store = states.detail(state) as NodeId;
    if (role === Role.Base) {
      const base = this.objectAt(states.premise(state));
      return isElement ? this.readArray(state, load, base) : this.crossStores(state, load, base);
    }
    const base = this.objectAt(state);
    if (role === Role.EntryPoints) return this.crossStores(state, load, base);
    if (role === Role.Overridden) return this.findCaller(state, store, base);
    if (role === Role.SetterCalls) return this.crossEntryPoints(state, store);
    if (role === Role.StoreBase) return this.compareBases(state, store, base);
    if (role === Role.Escaped) return this.connect(state, store, base);
    const visit = states.premise(state);
    if (!this.isLost(visit)) {
      const access = this.search.node(visit);
      return this.reach(state, graph.storedValue(access), this.frameOf(visit), access);
    }
    if (!isElement) return this.checkBase(state, store, base);
    const cause = this.isVague(visit) ? 'declared-type' : 'array-element';
    this.addUnknown(state, this.lookups.ancestry(base.type).element, cause);
  }

  private readArray(state: StateId, load: NodeId, array: HeapObject): void {
    const { isArray, element } = this.lookups.ancestry(array.type);
    if (array.allocation) {
      if (element !== NO_TYPE && !this.isEmpty(array))
        this.takeUses(array, state, Role.Stored, load, array.id, Topic.ElementStores);
      return;
    }
    // An unknown object need not be known to be an array.
    this.addUnknown(state, isArray ? element : this.graph.type(load), array.isAny ? 'declared-type' : 'array-element');
  }

  /** Goes through the stores of a field. `base` is absent if it is static. */
  private crossStores(state: StateId, load: NodeId, base: HeapObject | undefined): void {
    const { graph, lookups, states } = this;
    const fields = lookups.resolve(graph.member(load)).items;
    const part = states.part(state);
    if (part >= fields.length) return;
    let index = states.index(state);
    // A store in a plug-in's entry point counts even if no object is known to get to the load.
    const isForEntryPoints = states.role(state) === Role.EntryPoints;
    if (index === 0 && !isForEntryPoints) this.addUnstored(state, load, fields[part], base);
    if (!fields[part].isMissing) {
      const stores = lookups.statements(Table.Stores, fields[part]);
      const match =
        states.role(state) === Role.Base ? this.pass.refinement.matchOf(load, this.frameOf(state)) : Match.ByType;
      for (let store; (store = this.entry(state, stores, index)) !== undefined; index++) {
        if (!lookups.mayMatch(load, store)) continue;
        if (isForEntryPoints && !comesFromEntryPoint(lookups, graph.base(store))) continue;
        if (base) this.matchStore(state, store, base, match);
        else this.reach(state, graph.storedValue(store), this.frames.open(graph.method(store)), store);
      }
    }
    this.goOn(state, index, part + 1 < fields.length);
  }

  /** Adds what a field holds that no store puts there. */
  private addUnstored(state: StateId, load: NodeId, field: Declaration, base: HeapObject | undefined): void {
    const { lookups } = this;
    const type = this.graph.type(load);
    if (field.isMissing) return this.meetMissing(state, field.owner, type);
    // A stream fills in the objects that it makes itself, and runs none of their own constructors.
    const isOnlyStreamed = exposerOf(lookups, field) === 'serialisation' && !isLibraryApi(lookups, field);
    if (isOnlyStreamed && !this.search.clock.stalled) this.pass.refinement.streamed.add(load);
    if (!(isOnlyStreamed && base && this.pass.constructionOf(base)) && this.addExposed(state, field)) return;
    const isWritten = lookups.statements(Table.Stores, field).at(0, this.search.clock) !== undefined;
    if (!isWritten) this.addUnknown(state, type, 'unwritten-field');
  }

  private matchStore(state: StateId, store: NodeId, object: HeapObject, match: Match): void {
    const { graph, lookups } = this;
    const base = graph.base(store);
    const method = graph.method(store);
    if (!mayHold(lookups, base, object) || !mayHaveType(lookups, object, lookups.baseType(store))) return;
    if (object.allocation?.node === base) return this.connect(state, store, object);
    const isOnThis = isThis(graph, base);
    if (isOnThis && lookups.symbols.isConstructor(method.selector) && this.crossConstructor(state, store, object))
      return;
    if (match === Match.ByFlow && !comesFromEntryPoint(lookups, base)) {
      if (!object.allocation) return this.checkBase(state, store, object);
      if (setterStore(graph, method) === store) this.fork(state, Role.SetterCalls, store, object.id);
      return this.takeUses(object, state, Role.Stored, store, object.id, store);
    }
    if (isOnThis && this.isOverridden(method, object)) this.fork(state, Role.Overridden, store, object.id);
    else this.connect(state, store, object);
  }

  private connect(state: StateId, store: NodeId, base: HeapObject): void {
    const { graph } = this;
    this.reach(state, graph.storedValue(store), frameAround(this.frames, graph, store, base), store);
  }

  /** A constructor stores into the objects that it is run on. Returns `false` if it is not known which those are. */
  private crossConstructor(state: StateId, store: NodeId, object: HeapObject): boolean {
    const { graph, frames } = this;
    const chain = this.pass.constructionOf(object);
    if (!chain || !object.allocation) return false;
    const last = chain.findIndex(([, constructor]) => constructor === graph.method(store));
    if (last < 0 || this.search.clock.stalled) return true;
    let { frame } = object.allocation;
    for (let at = 0; at <= last; at++) frame = frames.enter(frame, chain[at][0], chain[at][1]);
    this.reach(state, graph.storedValue(store), frame, store);
    return true;
  }

  private isOverridden(method: Declaration, { allocation, type }: HeapObject): boolean {
    const { lookups } = this;
    if (!allocation || lookups.symbols.isConstructor(method.selector)) return false;
    return !lookups.select(type, method.member).items.includes(method) && exposerOf(lookups, method) === undefined;
  }

  /** A method that the object's class overrides runs on it only if something calls it as `super` does. */
  private findCaller(state: StateId, store: NodeId, object: HeapObject): void {
    const { graph, lookups } = this;
    const frame = frameAround(this.frames, graph, store, object);
    const callers = lookups.statements(Table.Callers, frame.method);
    let index = this.states.index(state);
    for (let call; (call = this.entry(state, callers, index)) !== undefined; index++) {
      if (mayEnter(lookups, call, frame)) return this.connect(state, store, object);
    }
    this.goOn(state, index);
  }

  /** No object is known to get to a plug-in's entry point, so no forward search finds the setters that it calls. */
  private crossEntryPoints(state: StateId, store: NodeId): void {
    const { graph, lookups, frames } = this;
    const setter = graph.method(store);
    const callers = lookups.statements(Table.Callers, setter);
    let index = this.states.index(state);
    for (let call; (call = this.entry(state, callers, index)) !== undefined; index++) {
      if (!lookups.mayCall(call, setter) || !comesFromEntryPoint(lookups, graph.base(call))) continue;
      if (this.search.clock.stalled) return;
      this.reach(state, graph.storedValue(store), frames.enter(frames.open(graph.method(call)), call, setter), store);
    }
    this.goOn(state, index);
  }

  /** Where no forward search can say which stores an object gets to, the store's base is searched backwards. */
  private checkBase(state: StateId, store: NodeId, object: HeapObject): void {
    const { graph, lookups } = this;
    const base = graph.base(store);
    if (isThis(graph, base) && this.isOverridden(graph.method(store), object))
      return this.fork(state, Role.Overridden, store, object.id);
    const declared = lookups.baseType(store);
    const filter = lookups.isSubtype(object.type, declared) ? object.type : declared;
    this.takeObjects(base, this.frames.open(graph.method(store)), filter, state, Role.StoreBase, store, object.id);
  }

  private compareBases(state: StateId, store: NodeId, loaded: HeapObject): void {
    const stored = this.objectAt(this.states.premise(state));
    if (!this.isAwaited(state) || !mayBeOne(this.lookups, loaded, stored)) return;
    if (stored.allocation && !loaded.allocation && !loaded.isAny)
      return this.takeUses(stored, state, Role.Escaped, store, loaded.id, Topic.None);
    this.connect(state, store, loaded);
    this.cancel(state);
  }
}
