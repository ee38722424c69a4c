export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

/** How often each key occurs, the most frequent first. */
export function ranked(keys: Iterable<string>): [key: string, times: number][] {
  return [...groupBy(keys, (key) => key)]
    .map(([key, group]): [string, number] => [key, group.length])
    .sort(([a, timesA], [b, timesB]) => timesB - timesA || (a < b ? -1 : 1));
}
