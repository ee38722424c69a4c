import { Access } from '../../classfile/access.js';
import { OBJECT, signatureOf } from '../../classfile/descriptors.js';
import { FragmentBuilder } from '../builder.js';
import { type ClassHeader, type MemberDraft, type MethodDraft, Origin, UnitDraft } from '../fragment.js';
import { finishSynthetic } from '../simplify.js';
import { isStreamSetter, STREAM_SETTERS } from './jvm.js';

/**
 * Natives that keep no argument, write to none, and throw only what the JVM raises by itself. Every other native lets
 * its arguments escape and may throw anything.
 */
const HARMLESS: ReadonlySet<string> = new Set([
  'java/lang/Object.getClass',
  'java/lang/Object.hashCode',
  'java/lang/Object.notify',
  'java/lang/Object.notifyAll',
  'java/lang/System.currentTimeMillis',
  'java/lang/System.identityHashCode',
  'java/lang/System.nanoTime',
  'java/lang/Thread.holdsLock',
  'java/lang/Throwable.fillInStackTrace',
  'java/lang/Class.isInstance',
  'java/lang/reflect/Array.getLength',
]);

export function lowerNative(owner: ClassHeader, method: MemberDraft): MethodDraft {
  const builder = new FragmentBuilder(owner, method);
  const result = signatureOf(method.descriptor).result.reference;
  const stream = isStreamSetter(owner.name, method.name) ? STREAM_SETTERS.get(method.name) : undefined;
  if (stream !== undefined) {
    const [{ descriptor }] = signatureOf(method.descriptor).parameters;
    builder.putStatic({ owner: owner.name, name: stream, descriptor }, builder.parameters()[0]);
  } else if (owner.name === OBJECT && method.name === 'clone') {
    // As in `calls.ts`, one abstract object stands for the original and its copy.
    builder.return(builder.parameters()[0]);
    builder.throw(builder.unknown('java/lang/CloneNotSupportedException', Origin.Native));
  } else if (HARMLESS.has(`${owner.name}.${method.name}`)) {
    builder.return(builder.unknown(result, Origin.Native));
  } else {
    builder.return(builder.opaque(builder.parameters(), result, Origin.Native));
  }
  return finishSynthetic(builder);
}

const OBJECT_METHODS: readonly (readonly [name: string, descriptor: string, access: number])[] = [
  ['hashCode', '()I', Access.Public],
  ['equals', '(Ljava/lang/Object;)Z', Access.Public],
  ['toString', '()Ljava/lang/String;', Access.Public],
  ['clone', '()Ljava/lang/Object;', Access.Protected],
  ['finalize', '()V', Access.Protected],
  ['getClass', '()Ljava/lang/Class;', Access.Public | Access.Final],
  ['notify', '()V', Access.Public | Access.Final],
  ['notifyAll', '()V', Access.Public | Access.Final],
  ['wait', '()V', Access.Public | Access.Final],
  ['wait', '(J)V', Access.Public | Access.Final],
  ['wait', '(JI)V', Access.Public | Access.Final],
];

/** `Object` as the language defines it (JLS 4.3.2). Without a JDK, every class would have a missing superclass. */
export function lowerStandInObject(): UnitDraft {
  const header = { name: OBJECT, flags: Access.Public, superName: undefined, interfaces: [] };
  const methods = OBJECT_METHODS.map(([name, descriptor, access]) => {
    return lowerNative(header, { name, descriptor, access: access | Access.Native });
  });
  const constructor = new FragmentBuilder(header, { name: '<init>', descriptor: '()V', access: Access.Public });
  const unit = new UnitDraft(OBJECT);
  unit.classes.push({ ...header, fields: [], methods: [finishSynthetic(constructor), ...methods] });
  return unit;
}
