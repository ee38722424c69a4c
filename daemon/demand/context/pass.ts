import type { NodeId } from '../../program/graph.js';
import type { TypeId } from '../../program/symbols.js';
import type { Search } from '../search.js';
import type { Frame, Frames, HeapObject } from './frames.js';
import type { Construction } from './receivers.js';
import type { Refinement } from './refinement.js';
import type { Selections } from './selections.js';
import type { States } from './states.js';
import type { Traversal } from './traversal.js';

/** What the traversals of one pass share. */
export interface Pass {
  readonly search: Search;
  readonly states: States;
  readonly frames: Frames;
  readonly selections: Selections;
  readonly refinement: Refinement;
  constructionOf(object: HeapObject): Construction | undefined;
  /** The backward traversal from a variable in a frame. `sponsor` pays for it if it is new. */
  objectsOf(variable: NodeId, frame: Frame, filter: TypeId, sponsor: Traversal): Traversal;
  /** The forward traversal of an allocated object. */
  usesOf(object: HeapObject, sponsor: Traversal): Traversal;
}
