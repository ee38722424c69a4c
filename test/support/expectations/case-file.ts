/** A source file by its package's folder and its name, and a line in it. */
export interface Line {
  readonly file: string;
  readonly line: number;
}

export interface Expectation extends Line {
  readonly text: string;
}

export type Case = ReturnType<typeof readCase>;

const SETTING = /^\s*\/\/ (algorithm|budget|max-targets|flags|delete|world): (.*)$/;
const FILE = /^\/\/ file: (\S+)$/;

/** Further source files are padded with blank lines, so that every line keeps the number that it has in the case. */
export function readCase(name: string, text: string) {
  const settings: Record<string, string | undefined> = {};
  const parts = [{ name, start: 0, lines: [] as string[] }];
  text.split(/\r?\n/).forEach((line, index) => {
    const [, key, value] = SETTING.exec(line) ?? [];
    if (key) settings[key] = `${settings[key] ?? ''} ${value}`.trim();
    const file = FILE.exec(line)?.[1];
    if (file) parts.push({ name: file, start: index + 1, lines: [] });
    else parts.at(-1)!.lines.push(line);
  });

  const sources: Record<string, string> = {};
  const resources: Record<string, string> = {};
  const packages = new Set<string>();
  const labels = new Map<string, Line>();
  const expectations: Expectation[] = [];
  for (const { name: path, start, lines } of parts) {
    if (!path.endsWith('.java')) {
      resources[path] = lines.map((line) => line.replace(/^\/\/ ?/, '')).join('\n');
      continue;
    }
    const folder = /^package ([^;]+);/m.exec(lines.join('\n'))?.[1].replaceAll('.', '/');
    if (!folder) throw new Error(`${name}: ${path} declares no package`);
    const file = `${folder}/${path.split('/').at(-1)}`;
    packages.add(folder);
    sources[file] = '\n'.repeat(start) + lines.join('\n');
    lines.forEach((code, index) => {
      const line = start + index + 1;
      for (const [, key, value] of code.matchAll(/\/\/\s*(expect|label)\b:?(.*?)(?=\/\/|$)/g)) {
        if (key === 'expect')
          expectations.push(...value.split(/;\s/).map((text) => ({ file, line, text: text.trim() })));
        else if (labels.has(value.trim())) throw new Error(`${name}:${line}: the label is taken`);
        else labels.set(value.trim(), { file, line });
      }
    });
  }

  const [home] = packages;
  const flags = settings.flags?.split(/\s+/) ?? [];
  const deleted = (settings.delete?.split(/[\s,]+/) ?? []).map((type) =>
    type.includes('.') ? type.replaceAll('.', '/') : `${home}/${type}`,
  );
  const isApart = flags.length + deleted.length + Object.keys(resources).length > 0;
  const world = settings.world ?? (isApart ? name : 'shared');
  return { name, world, settings, flags, deleted, sources, resources, packages: [...packages], labels, expectations };
}
