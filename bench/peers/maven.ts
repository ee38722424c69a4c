import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { cacheFolder, ROOT } from '../folders.js';
import { start } from '../processes.js';

const GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath';

/** The jars that `poms/NAME.xml` pins, in its order. Maven fetches them on first use. */
export async function jarsFor(name: string): Promise<string[]> {
  const pom = join(ROOT, 'bench/peers/poms', `${name}.xml`);
  const hash = createHash('sha256').update(readFileSync(pom)).digest('hex').slice(0, 16);
  const list = join(cacheFolder('maven'), `${name}-${hash}.txt`);
  const listed = (): string[] => readFileSync(list, 'utf8').trim().split(delimiter);
  if (!existsSync(list) || !listed().every((jar) => existsSync(jar))) {
    await start('mvn', ['-B', '-q', '-f', pom, GOAL, `-Dmdep.outputFile=${list}`], { limitSeconds: 600 }).ended;
  }
  return listed();
}
