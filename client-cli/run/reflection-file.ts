import { ANY, type Exposure } from '../../protocol/exposure.js';
import { printable } from '../../protocol/printable.js';
import { parameterTypes } from '../output/source-names.js';

interface Entry {
  readonly name: string;
  fields?: { readonly name: string }[];
  methods?: { readonly name: string; readonly parameterTypes: readonly string[] }[];
}

const dotted = (name: string): string => name.replaceAll('/', '.');

/** GraalVM's `reflect-config.json`. It is sorted, so that the files of two runs can be compared. */
export function reflectConfigOf(members: readonly Exposure[]): string {
  const byKey = new Map(members.map((member) => [`${member.owner} ${member.name} ${member.parameters}`, member]));
  const entries = new Map<string, Entry>();
  for (const [, { kind, owner, name, parameters = '' }] of [...byKey].sort(([a], [b]) => (a < b ? -1 : 1))) {
    // The format cannot name the class of a lambda.
    if (owner === ANY) continue;
    const entry = entries.get(owner) ?? { name: dotted(owner) };
    entries.set(owner, entry);
    if (kind === 'field') (entry.fields ??= []).push({ name });
    else (entry.methods ??= []).push({ name, parameterTypes: parameterTypes(parameters.slice(1, -1), dotted) });
  }
  const lines = JSON.stringify([...entries.values()], undefined, 2).split('\n');
  return `${lines.map(printable).join('\n')}\n`;
}
