import { ANY, type Exposure } from '../../protocol/exposure.js';

const PRIMITIVES: Readonly<Record<string, string>> = {
  B: 'byte',
  C: 'char',
  D: 'double',
  F: 'float',
  I: 'int',
  J: 'long',
  S: 'short',
  Z: 'boolean',
};

interface Entry {
  readonly name: string;
  fields?: { readonly name: string }[];
  methods?: { readonly name: string; readonly parameterTypes: readonly string[] }[];
}

/** `(I[Ljava/lang/String;)` gives `int` and `java.lang.String[]`. */
function typesIn(parameters: string): string[] {
  return [...parameters.matchAll(/(\[*)(?:L([^;]+);|([A-Z]))/g)].map(([, brackets, name, primitive]) => {
    return (name?.replaceAll('/', '.') ?? PRIMITIVES[primitive]) + '[]'.repeat(brackets.length);
  });
}

/** GraalVM's `reflect-config.json`. It is sorted, so that the files of two runs can be compared. */
export function reflectConfigOf(members: readonly Exposure[]): string {
  const byKey = new Map(members.map((member) => [`${member.owner} ${member.name} ${member.parameters}`, member]));
  const entries = new Map<string, Entry>();
  for (const [, { kind, owner, name, parameters = '' }] of [...byKey].sort(([a], [b]) => (a < b ? -1 : 1))) {
    // The format cannot name the class of a lambda.
    if (owner === ANY) continue;
    const entry = entries.get(owner) ?? { name: owner.replaceAll('/', '.') };
    entries.set(owner, entry);
    if (kind === 'field') (entry.fields ??= []).push({ name });
    else (entry.methods ??= []).push({ name, parameterTypes: typesIn(parameters) });
  }
  return `${JSON.stringify([...entries.values()], undefined, 2)}\n`;
}
