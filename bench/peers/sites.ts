import type { CallAnswer } from '../../client-cli/index.js';

/** A site, with what finds it in an intermediate form that keeps no bytecode offsets. */
export interface Located {
  readonly site: string;
  /** The bare name of the method that it calls. */
  readonly callee: string;
  /** Its place among the virtual calls of that name in its method, and how many of those there are. */
  readonly ordinal: number;
  readonly namesakes: number;
}

export const methodOf = (site: string): string => site.slice(0, site.lastIndexOf('@'));

/** Takes all the virtual calls of some methods, in the order of their offsets. */
export function locate(calls: readonly Pick<CallAnswer, 'site' | 'callee'>[]): Located[] {
  const counts = new Map<string, number>();
  const numbered = calls.map(({ site, callee: named }) => {
    const callee = named.slice(named.lastIndexOf('.') + 1, named.indexOf('('));
    const group = `${methodOf(site)} ${callee}`;
    const ordinal = counts.get(group) ?? 0;
    counts.set(group, ordinal + 1);
    return { site, callee, ordinal, group };
  });
  return numbered.map(({ group, ...located }) => ({ ...located, namesakes: counts.get(group) ?? 0 }));
}

/** The file that `Sites.java` reads. */
export function sitesFile(sites: readonly Located[]): string {
  const lineOf = ({ site, callee, ordinal, namesakes }: Located): string =>
    `${[methodOf(site), site.slice(site.lastIndexOf('@') + 1), callee, ordinal, namesakes].join('\t')}\n`;
  return sites.map(lineOf).join('');
}
