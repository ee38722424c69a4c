import type { CallAnswer } from '../../protocol/answers.js';
import { Assembler, Flag } from '../../test/support/assembler.js';
import { zip } from '../../test/support/zip.js';

// A program of many cells, each a package of its own with one call whose answer is known without any analysis.

export type Kind = 'Book' | 'Lamp';

/** A cell's `Cart` stores an item of its kind. Its `Gift`, if that is loaded, stores a `Lamp` in the same field. */
export interface CellState {
  readonly kind: Kind;
  readonly hasGift: boolean;
}

export type ClassFile = [path: string, bytes: Buffer];

/** The salt is the first constant of a class file. */
const SALT_OFFSET = 11;
const INSTANCE = { access: Flag.Public };
const OBJECT_INIT = 'aload_0, invokespecial java/lang/Object.<init>()V';

export const siteOf = (cell: number): string => `c${cell}.Cart.total()I@4`;

/** The call's one target, or `polymorphic`. */
export function truthOf(cell: number, { kind, hasGift }: CellState): string {
  return hasGift && kind === 'Book' ? 'polymorphic' : `c${cell}.${kind}.price()I`;
}

/** An answer in the form of `truthOf`. */
export function claimOf({ verdict, targets = [] }: CallAnswer): string {
  return verdict === 'monomorphic' ? targets[0].method : verdict;
}

/** Another `salt` gives other bytes with the same meaning, as a new build would. */
function classFile(name: string, salt: number, build: (assembler: Assembler) => Assembler, parent?: string): ClassFile {
  const assembler = new Assembler(name, { extends: parent });
  assembler.int(salt);
  return [`${name}.class`, build(assembler).bytes()];
}

const newItem = (cell: number, kind: Kind): string =>
  `new c${cell}/${kind}, dup, invokespecial c${cell}/${kind}.<init>()V, putfield c${cell}/Cart.item:Lc${cell}/Item;`;

export function cart(cell: number, kind: Kind, salt: number): ClassFile {
  const name = `c${cell}/Cart`;
  return classFile(name, salt, (assembler) =>
    assembler
      .field(`item:Lc${cell}/Item;`, Flag.Public)
      .method('<init>()V', `${OBJECT_INIT}, aload_0, ${newItem(cell, kind)}, return`, INSTANCE)
      .method('make()I', `new ${name}, dup, invokespecial ${name}.<init>()V, invokevirtual ${name}.total()I, ireturn`)
      .method(
        'total()I',
        `aload_0, getfield ${name}.item:Lc${cell}/Item;, invokevirtual c${cell}/Item.price()I, ireturn`,
        INSTANCE,
      ),
  );
}

export function gift(cell: number, name: string): ClassFile {
  const owner = `c${cell}/Cart`;
  const code = `new ${owner}, dup, invokespecial ${owner}.<init>()V, dup, ${newItem(cell, 'Lamp')}`;
  return classFile(`c${cell}/${name}`, 0, (assembler) =>
    assembler.method('wrap()I', `${code}, invokevirtual ${owner}.total()I, ireturn`),
  );
}

/** All of a cell but its `Cart` and `Gift`. */
export function items(cell: number, salt: number): ClassFile[] {
  const build = (assembler: Assembler): Assembler =>
    assembler.withConstructor().method('price()I', 'iconst_1, ireturn', INSTANCE);
  const item = (name: string, parent?: string): ClassFile => classFile(`c${cell}/${name}`, salt, build, parent);
  return [item('Item'), item('Book', `c${cell}/Item`), item('Lamp', `c${cell}/Item`)];
}

/** Changes the salt in place, which is much quicker than making the class again. */
export function resalt([, bytes]: ClassFile, salt: number): void {
  bytes.writeInt32BE(salt, SALT_OFFSET);
}

export function jarOf(classes: ClassFile[]): Buffer {
  return zip(classes, { stored: true });
}

export function range(from: number, to: number): number[] {
  return Array.from({ length: to - from }, (_, at) => from + at);
}
