import { parseClassFile } from '../../daemon/classfile/class-file.js';
import { u2 } from './assembler.js';

const constant = (text: string) => Buffer.from([1, ...u2(Buffer.byteLength(text)), ...Buffer.from(text)]);

/** Gives a compiled class names that a class file can have and Java cannot, wherever it has their placeholders. */
export function renamed(bytes: Buffer, names: Record<string, string>) {
  const placeholders = new RegExp(Object.keys(names).join('|'), 'g');
  for (const text of [...parseClassFile(bytes).pool.texts()]) {
    const [old, fresh] = [text, text.replace(placeholders, (placeholder) => names[placeholder])].map(constant);
    if (old.equals(fresh)) continue;
    const at = bytes.indexOf(old);
    bytes = Buffer.concat([bytes.subarray(0, at), fresh, bytes.subarray(at + old.length)]);
  }
  return bytes;
}
