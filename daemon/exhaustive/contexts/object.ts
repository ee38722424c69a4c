import type { Contexts, Policy } from './contexts.js';

/**
 * kOBJ (equation 2.2): a method is analysed once for each receiver, which is its allocation site and those of the
 * objects that allocated it. A static method has its caller's context.
 */
export function objectPolicy(contexts: Contexts, k: number): Policy {
  return {
    ofAllocation: (method) => contexts.truncate(method, k - 1),
    ofCall: (_, caller) => caller,
    ofReceiver: (allocation, heap) => contexts.push(allocation, heap, k),
  };
}
