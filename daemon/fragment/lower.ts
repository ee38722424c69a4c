import type { Reflection } from '../../protocol/exposure.js';
import { Access } from '../classfile/access.js';
import { type ClassFile, type Member, NEWEST_VERSION, parseClassFile } from '../classfile/class-file.js';
import { ClassFormatError } from '../classfile/cursor.js';
import { descriptorOf, STRING } from '../classfile/descriptors.js';
import { UnknownOpcodeError } from '../classfile/opcodes.js';
import { FragmentBuilder } from './builder.js';
import { noteConversions } from './conversions.js';
import { Cost, spend, withinEffort } from './effort.js';
import { ClassFlag, type ClassHeader, type MethodDraft, NodeKind, UnitDraft } from './fragment.js';
import { Interpreter } from './interpreter.js';
import { Bootstraps } from './models/bootstraps.js';
import { exposeMember, exposeProvider } from './models/expose.js';
import { exposeToFrameworks } from './models/frameworks.js';
import { addGeneratedSubtypes, addProxy } from './models/generated.js';
import { lowerNative } from './models/natives.js';
import { ReflectionScan } from './models/reflection.js';
import { compact, finishSynthetic, simplify } from './simplify.js';

/** Turns a class file into fragments. The result depends on these bytes alone. */
export function lowerClass(bytes: Buffer): UnitDraft {
  return withinEffort(() => lowerFile(parseClassFile(bytes)));
}

function lowerFile(file: ClassFile): UnitDraft {
  if (file.name === 'module-info') return lowerProviders(file.providers);
  const { name, superName, interfaces, fields } = file;
  const unit = new UnitDraft(name);
  unit.version = file.version;
  unit.sourceFile = file.sourceFile;
  const hasNatives = file.methods.some(({ access }) => access & Access.Native);
  const header = { name, flags: file.access | (hasNatives ? ClassFlag.HasNatives : 0), superName, interfaces };
  const methods: MethodDraft[] = [];
  unit.classes.push({ ...header, fields, methods });
  const bootstraps = new Bootstraps(unit, file);
  const reflection = new ReflectionScan(unit);
  for (const method of file.methods) {
    try {
      methods.push(lowerMethod(unit, header, method, bootstraps, reflection));
    } catch (error) {
      if (!(error instanceof ClassFormatError)) throw error;
      if (!(error instanceof UnknownOpcodeError && file.version > NEWEST_VERSION)) {
        throw new ClassFormatError(`in method ${method.name}${method.descriptor}: ${error.message}`);
      }
      bootstraps.linkAll();
      methods.push(lowerNotUnderstood(unit, file, header, method));
    }
  }
  exposeInitialValues(unit, file, methods);
  reflection.finish();
  exposeToFrameworks(unit, file);
  addGeneratedSubtypes(unit, file);
  return unit;
}

function lowerMethod(
  unit: UnitDraft,
  owner: ClassHeader,
  method: Member,
  bootstraps: Bootstraps,
  reflection: ReflectionScan,
): MethodDraft {
  // The JVM ignores the flags of a class initialiser (JVMS 4.6).
  const access = method.name === '<clinit>' ? Access.Static : method.access;
  if (access & Access.Native) return lowerNative(owner, method);
  const builder = new FragmentBuilder(owner, { name: method.name, descriptor: method.descriptor, access });
  if (!method.code) return finishSynthetic(builder);
  const interpreter = new Interpreter(builder, method.code, bootstraps);
  interpreter.run();
  // Each row of the table of variables is held against the other rows, and against the uses of its slot.
  spend(method.code.locals.length * (method.code.locals.length + method.code.bytes.length / 8));
  const locals = simplify(builder, interpreter.locals.named(method.code.locals));
  reflection.add(builder);
  noteConversions(unit, builder.nodes);
  return compact(builder, locals, method.code.lines);
}

/** A field without any store yields an unknown object anyway. One that may have stores must not lose its constant. */
function exposeInitialValues(unit: UnitDraft, file: ClassFile, methods: readonly MethodDraft[]): void {
  const constants = file.fields.filter((field) => field.hasInitialValue && field.descriptor === descriptorOf(STRING));
  if (constants.length === 0) return;
  const stores = methods.flatMap(({ nodes }) => nodes.filter(({ kind }) => kind === NodeKind.PutStatic));
  const stored = new Set(stores.map(({ member }) => member?.name));
  for (const { name, access } of constants) {
    if (!(access & Access.Final) || stored.has(name)) unit.expose({ kind: 'field', owner: file.name, name });
  }
}

/** A method with an opcode from the future is like a native that may touch every member that its class names. */
function lowerNotUnderstood(unit: UnitDraft, { pool }: ClassFile, owner: ClassHeader, method: Member): MethodDraft {
  spend(pool.size * Cost.Link);
  for (let index = 1; index < pool.size; index++) if (pool.isMember(index)) exposeMember(unit, pool.member(index));
  return lowerNative(owner, method);
}

export function lowerReflection({ members, proxies }: Reflection): UnitDraft {
  const unit = new UnitDraft('');
  for (const member of members) unit.expose(member);
  for (const interfaces of proxies) addProxy(unit, interfaces);
  return unit;
}

export function lowerProviders(providers: readonly string[]): UnitDraft {
  const unit = new UnitDraft('');
  for (const provider of providers) exposeProvider(unit, provider);
  return unit;
}
