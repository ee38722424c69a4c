import { THROWABLE } from '../classfile/descriptors.js';
import { selectorOf } from '../fragment/fragment.js';
import type { Lookups } from './lookups.js';
import { Fact } from './memo.js';
import type { TypeId } from './symbols.js';

/** The JVM takes hold of an object with a finalizer as it is made, and of an exception as it fills in its trace. */
export function escapesAtBirth(lookups: Lookups, type: TypeId): boolean {
  return lookups.remembered(Fact.Escapes, type, 0, type, findEscape);
}

function findEscape(lookups: Lookups, type: TypeId): boolean {
  const { symbols, object } = lookups;
  if (lookups.isSubtype(type, symbols.types.intern(THROWABLE))) return true;
  const finalize = symbols.member(object, symbols.selectors.intern(selectorOf('finalize', '()V')));
  return lookups.select(type, finalize).items.some(({ owner }) => owner !== object);
}
