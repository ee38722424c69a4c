import { tryParseName } from '../../protocol/names.js';
import type { Redundancy } from '../../protocol/redundancies.js';
import type { Client } from '../client.js';
import { answersIn, type JitRecord } from './jit.js';
import { isCall, methodOf, questionOf } from './questions.js';

/** The sites of the field accesses that a JIT could leave out. */
export interface Removals {
  readonly loads: readonly string[];
  readonly stores: readonly string[];
}

/** Only a method with a `must-alias` pair can have any. */
export async function redundanciesFor(client: Client, record: JitRecord): Promise<readonly Redundancy[]> {
  const methods = new Set(
    answersIn(record).flatMap((answer) => (answer.verdict === 'must-alias' ? methodOf(answer) : [])),
  );
  const names = [...methods].filter((method) => tryParseName(method)?.kind === 'methods');
  return names.length > 0 ? client.redundancies(names) : [];
}

/**
 * A load goes if a store before it has the same object, and those in between surely have others. A store goes if a
 * later one has the same object, and the loads in between surely have others.
 */
export function removalsOf(record: JitRecord, redundancies: readonly Redundancy[]): Removals {
  const pairs = answersIn(record).filter((answer) => !isCall(answer));
  const verdicts = new Map(pairs.map((answer) => [questionOf(answer), answer.verdict]));
  const isRemovable = ({ site, kind, others }: Redundancy): boolean => {
    for (const other of others) {
      const verdict = verdicts.get(`${site} ${other.site}`) ?? verdicts.get(`${other.site} ${site}`);
      if (other.kind === 'store' && verdict === 'must-alias') return true;
      if (other.kind !== kind && verdict !== 'no-alias') return false;
    }
    return false;
  };
  const removable = redundancies.filter(isRemovable);
  const sitesOf = (wanted: Redundancy['kind']): string[] =>
    removable.flatMap(({ site, kind }) => (kind === wanted ? site : []));
  return { loads: sitesOf('load'), stores: sitesOf('store') };
}
