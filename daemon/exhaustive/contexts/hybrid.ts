import { type Contexts, NO_CONTEXT, type Policy } from './contexts.js';
import { objectPolicy } from './object.js';

/** Hybrid sensitivity (equation 2.4): like kOBJ, but a static call puts its site behind the context's first element. */
export function hybridPolicy(contexts: Contexts, k: number): Policy {
  return {
    ...objectPolicy(contexts, k),
    ofCall(call, caller) {
      const rest = contexts.push(call, contexts.tail(caller), k);
      return caller === NO_CONTEXT ? rest : contexts.push(contexts.head(caller), rest, k);
    },
  };
}
