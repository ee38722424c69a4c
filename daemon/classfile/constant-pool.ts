import { ClassFormatError, type Cursor, u2At } from './cursor.js';
import { modifiedUtf8 } from './modified-utf8.js';

/** JVMS 4.4. */
const enum Tag {
  Utf8 = 1,
  Integer = 3,
  Float = 4,
  Long = 5,
  Double = 6,
  Class = 7,
  String = 8,
  Field = 9,
  Method = 10,
  InterfaceMethod = 11,
  NameAndType = 12,
  MethodHandle = 15,
  MethodType = 16,
  Dynamic = 17,
  InvokeDynamic = 18,
  Module = 19,
  Package = 20,
}

/** JVMS 5.4.3.5. */
export const enum HandleKind {
  GetField = 1,
  GetStatic,
  PutField,
  PutStatic,
  InvokeVirtual,
  InvokeStatic,
  InvokeSpecial,
  NewInvokeSpecial,
  InvokeInterface,
}

export interface MemberRef {
  readonly owner: string;
  readonly name: string;
  readonly descriptor: string;
}

export interface Handle {
  readonly kind: 'handle';
  readonly reference: HandleKind;
  readonly member: MemberRef;
}

/** An `invokedynamic` site or a dynamic constant. */
export interface Dynamic {
  readonly kind: 'dynamic';
  readonly bootstrap: number;
  readonly name: string;
  readonly descriptor: string;
}

export type Constant =
  | { readonly kind: 'int'; readonly value: number }
  | { readonly kind: 'float' | 'long' | 'double' }
  | { readonly kind: 'string' | 'class' | 'methodType'; readonly text: string }
  | Handle
  | Dynamic;

/** Entries are decoded when they are first asked for, since lowering needs few of them. */
export class ConstantPool {
  readonly size: number;
  private readonly bytes: Buffer;
  private readonly tags: Uint8Array;
  private readonly positions: number[];
  private readonly decoded: (string | MemberRef | undefined)[];

  constructor(cursor: Cursor) {
    this.bytes = cursor.bytes;
    this.size = cursor.u2();
    this.tags = new Uint8Array(this.size);
    this.positions = new Array<number>(this.size);
    this.decoded = new Array<undefined>(this.size);
    for (let index = 1; index < this.size; index++) {
      const tag: Tag = cursor.u1();
      this.tags[index] = tag;
      this.positions[index] = cursor.position;
      cursor.skip(tag === Tag.Utf8 ? cursor.u2() : lengthOf(tag));
      if (tag === Tag.Long || tag === Tag.Double) index++;
    }
  }

  utf8(index: number): string {
    const position = this.expect(index, Tag.Utf8);
    const text = (this.decoded[index] ??= modifiedUtf8(
      this.bytes,
      position + 2,
      position + 2 + u2At(this.bytes, position),
    ));
    if (text === undefined) throw new ClassFormatError(`constant pool entry ${index} is not modified UTF-8`);
    return text as string;
  }

  className(index: number): string {
    return this.utf8(u2At(this.bytes, this.expect(index, Tag.Class)));
  }

  isMember(index: number): boolean {
    return this.tags[index] >= Tag.Field && this.tags[index] <= Tag.InterfaceMethod;
  }

  member(index: number): MemberRef {
    if (!this.isMember(index)) throw wrongEntry(index);
    const known = this.decoded[index];
    if (known !== undefined) return known as MemberRef;
    const position = this.positions[index];
    const { name, descriptor } = this.nameAndType(position + 2);
    return (this.decoded[index] = { owner: this.className(u2At(this.bytes, position)), name, descriptor });
  }

  callSite(index: number): Dynamic {
    return this.dynamic(this.expect(index, Tag.InvokeDynamic));
  }

  handle(index: number): Handle {
    const position = this.expect(index, Tag.MethodHandle);
    return { kind: 'handle', reference: this.bytes[position], member: this.member(u2At(this.bytes, position + 1)) };
  }

  /** What `ldc` pushes or a bootstrap method is handed. */
  constant(index: number): Constant {
    const position = this.positions[index];
    switch (this.tags[index] as Tag) {
      case Tag.Integer:
        return { kind: 'int', value: this.bytes.readInt32BE(position) };
      case Tag.Float:
        return { kind: 'float' };
      case Tag.Long:
        return { kind: 'long' };
      case Tag.Double:
        return { kind: 'double' };
      case Tag.String:
        return { kind: 'string', text: this.utf8(u2At(this.bytes, position)) };
      case Tag.Class:
        return { kind: 'class', text: this.className(index) };
      case Tag.MethodType:
        return { kind: 'methodType', text: this.utf8(u2At(this.bytes, position)) };
      case Tag.MethodHandle:
        return this.handle(index);
      case Tag.Dynamic:
        return this.dynamic(position);
      default:
        throw wrongEntry(index);
    }
  }

  *strings(): Generator<string> {
    for (let index = 1; index < this.size; index++) {
      if (this.tags[index] === Tag.String) yield this.utf8(u2At(this.bytes, this.positions[index]));
    }
  }

  /** Every name, descriptor, signature and text. */
  *texts(): Generator<string> {
    for (let index = 1; index < this.size; index++) if (this.tags[index] === Tag.Utf8) yield this.utf8(index);
  }

  *classNames(): Generator<string> {
    for (let index = 1; index < this.size; index++) if (this.tags[index] === Tag.Class) yield this.className(index);
  }

  *callSites(): Generator<Dynamic> {
    for (let index = 1; index < this.size; index++)
      if (this.tags[index] === Tag.InvokeDynamic) yield this.callSite(index);
  }

  private dynamic(position: number): Dynamic {
    return { kind: 'dynamic', bootstrap: u2At(this.bytes, position), ...this.nameAndType(position + 2) };
  }

  private nameAndType(indexPosition: number): { name: string; descriptor: string } {
    const position = this.expect(u2At(this.bytes, indexPosition), Tag.NameAndType);
    return { name: this.utf8(u2At(this.bytes, position)), descriptor: this.utf8(u2At(this.bytes, position + 2)) };
  }

  private expect(index: number, tag: Tag): number {
    if (this.tags[index] !== tag) throw wrongEntry(index);
    return this.positions[index];
  }
}

function wrongEntry(index: number): ClassFormatError {
  return new ClassFormatError(`constant pool entry ${index} is absent or of the wrong kind`);
}

function lengthOf(tag: Tag): number {
  switch (tag) {
    case Tag.Class:
    case Tag.String:
    case Tag.MethodType:
    case Tag.Module:
    case Tag.Package:
      return 2;
    case Tag.MethodHandle:
      return 3;
    case Tag.Integer:
    case Tag.Float:
    case Tag.Field:
    case Tag.Method:
    case Tag.InterfaceMethod:
    case Tag.NameAndType:
    case Tag.Dynamic:
    case Tag.InvokeDynamic:
      return 4;
    case Tag.Long:
    case Tag.Double:
      return 8;
    default:
      throw new ClassFormatError(`the constant pool has an entry of unknown kind ${tag}`);
  }
}
