import { Access } from './access.js';
import { ConstantPool, type Handle } from './constant-pool.js';
import { ClassFormatError, Cursor } from './cursor.js';

const MAGIC = 0xcafebabe;
const OLDEST_VERSION = 45;
/** Java 25. */
export const NEWEST_VERSION = 69;
/** Java 7. In an older class, the JVM passes over an attribute called `BootstrapMethods` (JVMS 4.7). */
const FIRST_WITH_BOOTSTRAPS = 51;
const MAX_ANNOTATION_NESTING = 256;

export interface Handler {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  /** Absent for `finally`. */
  readonly type: string | undefined;
}

export interface LocalVariable {
  readonly start: number;
  readonly end: number;
  readonly name: string;
  readonly slot: number;
}

export interface Code {
  readonly bytes: Buffer;
  readonly handlers: readonly Handler[];
  /** Pairs of a bytecode offset and the source line that begins there. */
  readonly lines: readonly number[];
  /** Only those that hold references. */
  readonly locals: readonly LocalVariable[];
}

export interface Member {
  readonly access: number;
  readonly name: string;
  readonly descriptor: string;
  /** The descriptors of its run-time annotations and those of its parameters. */
  readonly annotations: readonly string[];
  readonly code: Code | undefined;
  /** The JVM stores a constant into this static field before any code runs (JVMS 4.7.2). */
  readonly hasInitialValue: boolean;
}

export interface Bootstrap {
  readonly method: Handle;
  /** Indexes into the constant pool. */
  readonly arguments: readonly number[];
}

export interface ClassFile {
  readonly version: number;
  readonly pool: ConstantPool;
  readonly access: number;
  readonly name: string;
  readonly superName: string | undefined;
  readonly interfaces: readonly string[];
  readonly fields: readonly Member[];
  readonly methods: readonly Member[];
  readonly annotations: readonly string[];
  readonly bootstraps: readonly Bootstrap[];
  readonly sourceFile: string | undefined;
  /** For `module-info`: the classes after each `provides ... with`. */
  readonly providers: readonly string[];
}

/** JVMS 4.1. Attributes that the analysis has no use for are skipped. */
export function parseClassFile(bytes: Buffer): ClassFile {
  const cursor = new Cursor(bytes);
  if (bytes.length === 0) throw new ClassFormatError('the class file is empty');
  if (cursor.u4() !== MAGIC) throw new ClassFormatError('not a class file: it does not begin with 0xCAFEBABE');
  const minor = cursor.u2();
  const version = cursor.u2();
  if (version < OLDEST_VERSION) throw new ClassFormatError(`there is no class file version ${version}`);
  const pool = new ConstantPool(cursor);
  const access = cursor.u2();
  const name = pool.className(cursor.u2());
  const superIndex = cursor.u2();
  const superName = superIndex === 0 ? undefined : pool.className(superIndex);
  const interfaces = cursor.table(() => pool.className(cursor.u2()));
  const mayBeNarrow = version === OLDEST_VERSION && minor < 3;
  const fields = cursor.table(() => readMember(cursor, pool, mayBeNarrow));
  const methods = cursor.table(() => readMember(cursor, pool, mayBeNarrow));
  const annotations: string[] = [];
  let bootstraps: Bootstrap[] = [];
  let providers: string[] = [];
  let sourceFile: string | undefined;
  readAttributes(cursor, pool, (attribute, body) => {
    if (attribute === 'SourceFile') sourceFile = pool.utf8(body.u2());
    else if (attribute === 'RuntimeVisibleAnnotations') readAnnotations(body, pool, annotations);
    else if (attribute === 'Module' && name === 'module-info') providers = readProviders(body, pool);
    else if (attribute === 'BootstrapMethods' && version >= FIRST_WITH_BOOTSTRAPS) {
      bootstraps = body.table(() => ({ method: pool.handle(body.u2()), arguments: body.table(() => body.u2()) }));
    }
  });
  if (cursor.position < bytes.length) throw new ClassFormatError('the class file has bytes after its end');
  const header = { version, pool, access, name, superName, interfaces };
  return { ...header, fields, methods, annotations, bootstraps, sourceFile, providers };
}

function readAttributes(cursor: Cursor, pool: ConstantPool, read: (name: string, body: Cursor) => void): void {
  for (let count = cursor.u2(); count > 0; count--) read(pool.utf8(cursor.u2()), cursor.part(cursor.u4()));
}

function readMember(cursor: Cursor, pool: ConstantPool, mayBeNarrow: boolean): Member {
  const access = cursor.u2();
  const name = pool.utf8(cursor.u2());
  const descriptor = pool.utf8(cursor.u2());
  const annotations: string[] = [];
  let code: Code | undefined;
  let hasInitialValue = false;
  readAttributes(cursor, pool, (attribute, body) => {
    if (attribute === 'Code' && descriptor.startsWith('(')) {
      code = (mayBeNarrow ? readNarrowCode(body, pool) : undefined) ?? readCode(body, pool, false);
    } else if (attribute === 'ConstantValue') hasInitialValue = (access & Access.Static) !== 0;
    else if (attribute === 'RuntimeVisibleAnnotations') readAnnotations(body, pool, annotations);
    else if (attribute === 'RuntimeVisibleParameterAnnotations' && body.position < body.end) {
      for (let count = body.u1(); count > 0; count--) readAnnotations(body, pool, annotations);
    }
  });
  return { access, name, descriptor, annotations, code, hasInitialValue };
}

/**
 * Before version 45.3, the sizes at the start of a `Code` attribute were half as wide. Older JVMs expect that of such a
 * class and current ones do not, so it is read in whichever way fills the attribute exactly.
 */
function readNarrowCode({ bytes, position, end }: Cursor, pool: ConstantPool): Code | undefined {
  const cursor = new Cursor(bytes, position, end);
  try {
    const code = readCode(cursor, pool, true);
    return cursor.position === end ? code : undefined;
  } catch (error) {
    if (error instanceof ClassFormatError) return undefined;
    throw error;
  }
}

function readCode(cursor: Cursor, pool: ConstantPool, isNarrow: boolean): Code {
  cursor.skip(isNarrow ? 2 : 4);
  const length = isNarrow ? cursor.u2() : cursor.u4();
  if (length === 0 || length > 0xffff) throw new ClassFormatError(`a method has ${length} bytes of code`);
  const bytes = cursor.bytes.subarray(cursor.skip(length), cursor.position);
  const handlers = cursor.table((): Handler => {
    const [start, end, target, type] = [cursor.u2(), cursor.u2(), cursor.u2(), cursor.u2()];
    return { start, end, target, type: type === 0 ? undefined : pool.className(type) };
  });
  const lines: number[] = [];
  const locals: LocalVariable[] = [];
  readAttributes(cursor, pool, (attribute, body) => {
    if (attribute === 'LineNumberTable') {
      for (let count = body.u2(); count > 0; count--) lines.push(body.u2(), body.u2());
    } else if (attribute === 'LocalVariableTable') {
      for (let count = body.u2(); count > 0; count--) {
        const [start, span, name, type, slot] = [body.u2(), body.u2(), body.u2(), pool.utf8(body.u2()), body.u2()];
        if (type.length > 1) locals.push({ start, end: start + span, name: pool.utf8(name), slot });
      }
    }
  });
  return { bytes, handlers, lines, locals };
}

/** JVMS 4.7.16. The JVM runs a class whose annotations are malformed, so the types read before a fault are kept. */
function readAnnotations(cursor: Cursor, pool: ConstantPool, types: string[]): void {
  try {
    for (let count = cursor.u2(); count > 0; count--) {
      types.push(pool.utf8(cursor.u2()));
      skipElements(cursor, true, 0);
    }
  } catch (error) {
    if (!(error instanceof ClassFormatError)) throw error;
  }
}

function skipElements(cursor: Cursor, named: boolean, depth: number): void {
  if (depth > MAX_ANNOTATION_NESTING) throw new ClassFormatError('annotations are nested too deeply');
  for (let count = cursor.u2(); count > 0; count--) {
    if (named) cursor.skip(2);
    const tag = String.fromCharCode(cursor.u1());
    if (tag !== '[') cursor.skip(tag === 'e' ? 4 : 2);
    if (tag === '[' || tag === '@') skipElements(cursor, tag === '@', depth + 1);
  }
}

/** JVMS 4.7.25. */
function readProviders(cursor: Cursor, pool: ConstantPool): string[] {
  const skipPackages = (): unknown => cursor.table(() => [cursor.skip(4), cursor.skip(2 * cursor.u2())]);
  cursor.skip(6);
  cursor.skip(6 * cursor.u2()); // requires
  skipPackages(); // exports
  skipPackages(); // opens
  cursor.skip(2 * cursor.u2()); // uses
  const provides = cursor.table(() => {
    cursor.skip(2);
    return cursor.table(() => pool.className(cursor.u2()));
  });
  return provides.flat();
}
