import { expect } from 'vitest';
import type { Client } from '../../client-cli/client.js';
import { UNLIMITED } from '../support/daemon.js';

// A comment in a test's Java is about the character after it. `/*a:*/` labels an allocation. `/*=a,b*/` says what the
// expression there evaluates to, by those labels and by `any String` for an unknown object. `/*!text*/` says that it is
// refused with that text.

/** The name of the character after some text, and after any comments that follow it. */
export function after(file: string, source: string, text: string, from = 0) {
  const at = source.indexOf(text, from);
  if (at < 0) throw new Error(`${file} has no ${text}`);
  const rest = source.slice(at + text.length);
  const lines = source.slice(0, source.length - rest.replace(/^(?:\/\*[^]*?\*\/)*/, '').length).split(/\r\n?|\n/);
  return `${file}:${lines.length}:${[...lines.at(-1)!].length + 1}`;
}

/** The name of the first character of some text. */
export function at(file: string, source: string, text: string) {
  if (!source.includes(text)) throw new Error(`${file} has no ${text}`);
  return after(file, source, '', source.indexOf(text));
}

export async function checkMarks(client: Client, file: string, source: string) {
  const marks = (pattern: RegExp) =>
    [...source.matchAll(pattern)].map((match) => ({
      text: match[1],
      name: after(file, source, match[0], match.index),
    }));
  const labels = new Map(marks(/\/\*(\w+):\*\//g).map(({ text, name }) => [name, text]));
  const [actual, expected] = [[], []] as string[][];
  for (const { text, name } of marks(/\/\*([=!].*?)\*\//g)) {
    const found = await client.pointsTo(name, UNLIMITED).then(
      async ({ objects = [], verdict }) => {
        const { quotes } = await client.quote(objects.flatMap(({ allocation }) => allocation ?? []));
        const names = objects.map(({ allocation, type }) => {
          if (allocation === undefined) return `any ${type.replace(/^.*\./, '')}`;
          return labels.get(quotes.find(({ place }) => place === allocation)?.expression ?? '') ?? `new ${type}`;
        });
        return verdict === 'complete' ? `=${[...new Set(names)].sort()}` : verdict;
      },
      ({ message }) => (text[0] === '!' && message.includes(text.slice(1)) ? text : `!${message}`),
    );
    actual.push(`${name} ${found}`);
    expected.push(`${name} ${text}`);
  }
  expect(expected).not.toEqual([]);
  expect(actual).toEqual(expected);
}
