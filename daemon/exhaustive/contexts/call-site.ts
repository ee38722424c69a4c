import type { Contexts, Policy } from './contexts.js';

/** k-CFA (equation 2.1): a method is analysed once for each list of the last k calls. */
export function callSitePolicy(contexts: Contexts, k: number): Policy {
  return {
    ofAllocation: (method) => contexts.truncate(method, k - 1),
    ofCall: (call, caller) => contexts.push(call, caller, k),
  };
}
