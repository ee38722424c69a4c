import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseClassFile } from '../../../daemon/classfile/class-file.js';
import type { Line } from './case-file.js';

/** The line tables of some packages. Answers name sites by offset, and cases by line. */
export class Lines {
  private readonly methods = new Map<string, { file: string; starts: [offset: number, line: number][] }>();

  constructor(classes: string, packages: readonly string[]) {
    for (const folder of packages) {
      for (const entry of readdirSync(join(classes, folder)).filter((name) => name.endsWith('.class'))) {
        const { name, methods, sourceFile } = parseClassFile(readFileSync(join(classes, folder, entry)));
        for (const method of methods) {
          const pairs = method.code?.lines ?? [];
          const starts = pairs.flatMap((offset, at) => (at % 2 ? [] : [[offset, pairs[at + 1]] as [number, number]]));
          this.methods.set(`${name.replaceAll('/', '.')}.${method.name}${method.descriptor}`, {
            file: `${folder}/${sourceFile}`,
            starts: starts.sort((a, b) => a[0] - b[0]),
          });
        }
      }
    }
  }

  isAt(site: string | undefined, { file, line }: Line) {
    const [, name, offset] = /^(.*)@(\d+)$/.exec(site ?? '') ?? [];
    const method = this.methods.get(name);
    return method?.file === file && method.starts.findLast(([start]) => start <= Number(offset))?.[1] === line;
  }

  /** The method with code on this line, or else on the nearest line before it. Of several, the one that began first. */
  methodAt({ file, line }: Line) {
    const candidates = [...this.methods].flatMap(([name, method]) => {
      const lines = method.file === file ? method.starts.map(([, at]) => at).filter((at) => at <= line) : [];
      return lines.length > 0 ? [{ name, first: Math.min(...lines), last: Math.max(...lines) }] : [];
    });
    return candidates.sort((a, b) => b.last - a.last || a.first - b.first)[0]?.name;
  }
}
