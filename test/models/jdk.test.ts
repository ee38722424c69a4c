import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseBudget } from '../../protocol/budget.js';
import { type Engine, startEngine } from '../support/expectations/engine.js';
import { scratch, writeFiles } from '../support/scratch.js';

// With so few classes loaded, no bytecode calls these methods, so an object can only come from the JVM.
const LOADED = [
  'java.lang.Object',
  'java.lang.Cloneable',
  'java.io.Serializable',
  'java.lang.Comparable',
  'java.lang.module.Configuration',
  'java.lang.AutoCloseable',
  'java.io.Closeable',
  'java.io.InputStream',
  'java.io.ByteArrayInputStream',
  'java.util.jar.Manifest',
  'java.net.Proxy',
];

let engine: Engine | undefined;
beforeAll(async () => {
  const folder = scratch();
  writeFiles(folder, { 'loaded.txt': LOADED.join('\n') });
  engine = await startEngine(folder, ['--loaded', 'loaded.txt']);
});
afterAll(() => engine?.stop());

test.each([
  ['java.util.jar.Manifest.<init>(Ljava/io/InputStream;)V#this', ['exposed']],
  ['java.io.ByteArrayInputStream.<init>([B)V#arg0', ['exposed']],
  ['java.net.Proxy.<init>(Ljava/net/Proxy$Type;Ljava/net/SocketAddress;)V#this', ['exposed']],
  ['java.lang.module.Configuration.modules()Ljava/util/Set;#this', ['exposed']],
  ['java.util.jar.Manifest.<init>(Ljava/util/jar/Manifest;)V#arg0', []],
  ['java.io.ByteArrayInputStream.<init>([BII)V#arg0', []],
])('%s holds %j', async (variable, causes) => {
  const { objects } = await engine!.client.pointsTo(variable, { algorithm: 'regular', budget: parseBudget('none') });
  expect(objects?.map(({ unknown }) => unknown)).toEqual(causes);
});
