import { existsSync } from 'node:fs';
import { basename, delimiter, join } from 'node:path';
import { parseArgs } from 'node:util';
import { findJdk } from '../../daemon/classfile/containers/jdk.js';
import { jarsFor } from '../peers/maven.js';
import { table } from '../table.js';
import { coverageOf, type Subject } from './coverage.js';

// What share of the expressions in released libraries can be named. `--jdk HOME` adds the `java.util` of a JDK that has
// its `src.zip`, `--refusals` lists what was refused, and any other argument selects the subjects that start with it.

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { jdk: { type: 'string' }, refusals: { type: 'boolean' } },
});

const jars = await jarsFor('sources');
const classPath = jars.filter((jar) => !jar.endsWith('-sources.jar')).join(delimiter);
const subjects = new Map<string, Subject>(
  jars
    .filter((jar) => jar.endsWith('-sources.jar'))
    .map((jar) => [basename(jar, '-sources.jar'), { classPath, sourcePath: [jar], jdk: 'none' }]),
);
if (values.jdk !== undefined) {
  const { home, version } = findJdk(values.jdk);
  const sources = join(home, 'lib', 'src.zip');
  if (!existsSync(sources)) throw new Error(`${sources}: no such file`);
  subjects.set(`jdk-${version} java.util`, { classPath, sourcePath: [sources], jdk: home, prefix: 'java/util/' });
}

const rows: (string | number)[][] = [];
for (const [name, subject] of subjects) {
  if (positionals.length > 0 && !positionals.some((start) => name.startsWith(start))) continue;
  const { files, expressions, mapped, widened, refused } = await coverageOf(subject);
  const counts = (['no-code', 'unresolved', 'mismatch'] as const).map(
    (kind) => refused.filter((refusal) => refusal.kind === kind).length,
  );
  rows.push([name, files, expressions, `${((100 * mapped) / expressions).toFixed(2)}%`, widened, ...counts]);
  if (values.refusals) for (const { message } of refused) console.error(message);
}
console.log(table(['library', 'files', 'expressions', 'mapped', 'widened', 'no code', 'unresolved', 'mismatch'], rows));
