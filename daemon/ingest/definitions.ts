import type { ClassDefinition, Shape } from '../../protocol/live.js';
import { Access } from '../classfile/access.js';
import { encodeUnit } from '../fragment/encode.js';
import { ClassFlag, UnitDraft } from '../fragment/fragment.js';
import { exposeClass } from '../fragment/models/expose.js';
import { lowerNative } from '../fragment/models/natives.js';
import type { Indexed, Indexer, Job } from './indexer.js';
import { hashBytes } from './stamps.js';

/** A class that comes from a JVM's memory, and from no file. */
export type Sent = Pick<ClassDefinition, 'name' | 'bytes' | 'shape'>;

/** Takes the classes into the store. One result for each, in order. */
export async function storeSent(indexer: Indexer, classes: readonly Sent[]): Promise<Indexed[]> {
  const jobs = classes.flatMap(({ name, bytes }): Job[] => {
    return bytes ? [{ kind: 'class', location: name.replaceAll('/', '.'), read: () => bytes }] : [];
  });
  const lowered = (await indexer.index('the JVM', jobs)).reverse();
  return classes.flatMap(({ name, shape }) => (shape ? storeShape(indexer, name, shape) : (lowered.pop() ?? [])));
}

/** Like a class that a framework generates, it may override anything, and all that comes out of it is unknown. */
function storeShape({ store }: Indexer, host: string, { superclass, interfaces, uses }: Shape): Indexed {
  const name = `${host}$$Hidden`;
  const header = { name, flags: Access.Final | ClassFlag.Generated, superName: superclass, interfaces };
  const method = lowerNative(header, { name: '<generated>', descriptor: '()V', access: Access.Public });
  const unit = new UnitDraft(name);
  unit.classes.push({ ...header, fields: [], methods: [method] });
  for (const owner of uses) exposeClass(unit, owner);
  const hash = hashBytes('shape\n', JSON.stringify([name, superclass, interfaces, uses]));
  const [summary] = store.addUnits([{ ...encodeUnit(unit), hash }]);
  return { summary, hash };
}
