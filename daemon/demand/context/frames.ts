import { NONE } from '../../fragment/fragment.js';
import type { Graph, NodeId } from '../../program/graph.js';
import type { PairMap } from '../../program/ints.js';
import type { TypeId } from '../../program/symbols.js';
import type { Declaration } from '../../program/unit.js';
import type { StateId } from '../search.js';

/** The objects that one allocation makes in one frame, or unknown objects of a type. */
export interface HeapObject {
  readonly id: number;
  readonly type: TypeId;
  /** Absent for an unknown object. */
  readonly allocation: { readonly node: NodeId; readonly frame: Frame } | undefined;
  /** An unknown object that is not even known to have escaped, so that it covers every allocation of its type. */
  readonly isAny: boolean;
}

/** A way into a frame. */
export interface Entry {
  readonly call: NodeId;
  readonly caller: Frame;
}

/** A calling context: some of a method's activations. */
export class Frame {
  /** The states that have left it by its entries, and must leave by any that recursion adds. */
  leavers: StateId[] | undefined;

  constructor(
    readonly id: number,
    readonly method: Declaration,
    /** Added to a node, this gives a number that no other pair of a frame and a node has. */
    readonly shift: number,
    /** The calls that make these activations. A frame without entries is open: any caller does. */
    readonly entries: Entry[],
    /** How many frames lie between it and one that is open or that the question gave. */
    readonly depth: number,
    /** In an open frame, what `this` is known to be. */
    readonly receiver?: HeapObject,
  ) {}

  get isOpen(): boolean {
    return this.entries.length === 0;
  }
}

/** Only the frames of calls gain entries, so the open ones can share this. */
const NO_ENTRIES: Entry[] = [];

/** A call from a frame as deep as this enters an open one. */
const MAX_DEPTH = 24;

/** In the table of objects, these take the place of an allocation. */
const enum Key {
  Unknown = -1,
  Any = -2,
}

/** Makes each frame and each object once. */
export class Frames {
  private readonly frames: Frame[] = [];
  private readonly objects: HeapObject[] = [];
  private slots = 0;

  /** Both tables must be empty. `onEntry` hears of an entry that is added to a frame after it was made. */
  constructor(
    private readonly graph: Graph,
    private readonly frameIds: PairMap,
    private readonly objectIds: PairMap,
    private readonly onEntry: (frame: Frame) => void,
  ) {}

  frame(id: number): Frame {
    return this.frames[id];
  }

  object(id: number): HeapObject {
    return this.objects[id];
  }

  /** All the activations of a method, or those on one receiver. */
  open(method: Declaration, receiver?: HeapObject): Frame {
    const first = this.graph.firstNode(method);
    const second = receiver ? ~(receiver.id + 1) : NONE;
    const known = this.frameIds.get(first, second, NONE);
    if (known !== NONE) return this.frames[known];
    this.frameIds.set(first, second, this.frames.length);
    return this.add(method, NO_ENTRIES, 0, receiver);
  }

  /** A frame of the question's inlining context. Recursion adds no entry to it. */
  given(method: Declaration, entries: Entry[]): Frame {
    return this.add(method, entries, 0);
  }

  /** The frame that a call makes. A recursive call becomes a further entry of the frame that it returns to. */
  enter(caller: Frame, call: NodeId, callee: Declaration): Frame {
    const first = this.graph.firstNode(callee);
    const second = caller.shift + call;
    const known = this.frameIds.get(first, second, NONE);
    if (known !== NONE) return this.frames[known];
    let active = caller;
    while (active.depth > 0 && active.method !== callee) active = active.entries[0].caller;
    const isRecursive = active.depth > 0;
    if (!isRecursive && caller.depth === MAX_DEPTH) return this.open(callee);
    const frame = isRecursive ? active : this.add(callee, [{ call, caller }], caller.depth + 1);
    this.frameIds.set(first, second, frame.id);
    if (!isRecursive) return frame;
    frame.entries.push({ call, caller });
    this.onEntry(frame);
    return frame;
  }

  /** `node` is an allocation, or resizes an empty array of that `type`. */
  allocated(node: NodeId, frame: Frame, type: TypeId): HeapObject {
    const known = this.objectIds.get(frame.shift + node, type, NONE);
    return known === NONE ? this.addObject(frame.shift + node, type, { node, frame }) : this.objects[known];
  }

  unknown(type: TypeId, isAny: boolean): HeapObject {
    const key = isAny ? Key.Any : Key.Unknown;
    const known = this.objectIds.get(key, type, NONE);
    return known === NONE ? this.addObject(key, type, undefined) : this.objects[known];
  }

  private add(method: Declaration, entries: Entry[], depth: number, receiver?: HeapObject): Frame {
    const first = this.graph.firstNode(method);
    const frame = new Frame(this.frames.length, method, this.slots - first, entries, depth, receiver);
    this.slots += method.endNode - first;
    this.frames.push(frame);
    return frame;
  }

  private addObject(key: number, type: TypeId, allocation: HeapObject['allocation']): HeapObject {
    const object = { id: this.objects.length, type, allocation, isAny: key === Key.Any };
    this.objectIds.set(key, type, object.id);
    this.objects.push(object);
    return object;
  }
}

/** Whether no activation is in both of two frames of one method. Recursion can make this false later on. */
export function areDisjoint(a: Frame, b: Frame): boolean {
  while (a !== b && a.entries.length === 1 && b.entries.length === 1) {
    if (a.entries[0].call !== b.entries[0].call) return true;
    [a, b] = [a.entries[0].caller, b.entries[0].caller];
  }
  return false;
}
