import { expect, test } from 'vitest';
import { ABSTRACT, Assembler, INTERFACE } from '../support/assembler.js';
import { jdk } from '../support/java.js';
import { DRAW, INSTANCE, make, Program } from './support.js';

// Without the JDK, nothing but the bootstrap method in question calls `toString` and its like.
const program = new Program(['--jdk', 'none']);
const [A, B] = ['A', 'B'].map(make);
const JAVA_11 = { version: 55 };

/** Spells out `java/lang/invoke`. */
const invoke = (text: string) => text.replaceAll('~', 'java/lang/invoke/');
const SITE = invoke('L~MethodHandles$Lookup;Ljava/lang/String;L~MethodType;');
const CONSTANT = invoke('L~MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/Class;');
const FACTORY = invoke(`(${SITE}L~MethodType;L~MethodHandle;L~MethodType;)L~CallSite;`);
const METAFACTORY = invoke(`~LambdaMetafactory.metafactory${FACTORY}`);

/** A method that the bytecode only ever hands an `A`. */
function withSink(type: Assembler) {
  return type
    .method('sink(LShape;)V', `aload_0, ${DRAW}, return`)
    .method('direct()V', `${A}, invokestatic ${type.name}.sink(LShape;)V, return`);
}

/** An interface with one implementor in the bytecode, `Only<name>`. */
function addInterface(name: string, selector: string, code: string) {
  program.add(new Assembler(name, { access: INTERFACE })).method(selector, undefined, { access: ABSTRACT });
  program
    .add(new Assembler(`Only${name}`, { implements: [name] }))
    .withConstructor()
    .method(selector, code, INSTANCE);
}

async function allocationsAt(variable: string) {
  const { objects } = await program.engine.client.pointsTo(variable, { algorithm: 'regular', budget: {} });
  return objects?.map(({ allocation }) => allocation);
}

{
  const type = withSink(program.run(new Assembler('Foreign', JAVA_11)));
  const link = invoke(`link(${SITE}L~MethodHandle;)L~CallSite;`);
  const site = type.dynamic('call(LShape;)V', `Foreign.${link}`, [type.handle('invokestatic Foreign.sink(LShape;)V')]);
  type
    .method(
      link,
      invoke('new ~ConstantCallSite, dup, aload_3, invokespecial ~ConstantCallSite.<init>(L~MethodHandle;)V, areturn'),
    )
    .method('test()V', `${B}, invokedynamic #${site}, return`);
  test('a foreign bootstrap method exposes the handles that it is given', async () => {
    await program.check('Foreign', 'B', '');
    expect(await program.targets('Foreign.sink')).toBe('*');
  });

  const writer = program.run(new Assembler('Writer', JAVA_11));
  const write = writer.dynamic('call([LShape;)V', `Foreign.${link}`, [
    writer.handle('invokestatic Writer.write([LShape;)V'),
  ]);
  writer.method('write([LShape;)V', `aload_0, iconst_0, ${B}, aastore, return`).method(
    'test()V',
    `iconst_1, anewarray Shape, dup, iconst_0, ${A}, aastore, dup, invokedynamic #${write}
     iconst_0, aaload, ${DRAW}, return`,
  );
  test('the operands of a foreign call site escape', () => program.check('Writer', 'B', '*'));
}

{
  addInterface('Job', 'work()V', 'return');
  const type = program.run(new Assembler('Wrapped', JAVA_11));
  const constants = [type.methodType('()V'), type.handle('invokestatic Wrapped.body()V'), type.methodType('()V')];
  const site = type.dynamic('work()LJob;', `Wrapped.link${FACTORY}`, constants);
  type
    .method(
      `link${FACTORY}`,
      `aload_0, aload_1, aload_2, aload_3, aload 4, aload 5, invokestatic ${METAFACTORY}, areturn`,
    )
    .method('body()V', `${B}, ${DRAW}, return`)
    .method('test()V', `invokedynamic #${site}, invokeinterface Job.work()V, return`);
  test('a foreign bootstrap method may implement the interface that it yields', () =>
    program.check('Wrapped', 'B', '*'));
}

{
  const type = withSink(program.run(new Assembler('Constants', JAVA_11)));
  const call = invoke(`~ConstantBootstraps.invoke(${CONSTANT}L~MethodHandle;[Ljava/lang/Object;)Ljava/lang/Object;`);
  const inner = type.dynamic('inner:LB;', call, [type.handle('new B.<init>()V')]);
  const outer = type.dynamic('outer:Ljava/lang/Object;', call, [
    type.handle('invokestatic Constants.sink(LShape;)V'),
    inner,
  ]);
  const long = type.dynamic('long:J', call, [type.handle('invokestatic java/lang/Math.abs(J)J'), type.long(1)]);
  type.method('test()V', `ldc #${outer}, pop, ${A}, ldc2_w #${long}, pop2, ${DRAW}, ldc_w #${inner}, ${DRAW}, return`);
  test('dynamic constants, nested and of two slots', async () => {
    await program.check('Constants', 'BAB', 'A B');
    expect(await program.targets('Constants.sink')).toBe('*');
  });
}

{
  const type = withSink(program.run(new Assembler('Handles', JAVA_11)));
  const exact = invoke('invokevirtual ~MethodHandle.invokeExact(LShape;)V');
  type.field('shape:LShape;').method(
    'test()V',
    `ldc #${type.handle('invokestatic Handles.sink(LShape;)V')}, ${B}, ${exact}, ${A}, putstatic Handles.shape:LShape;
     ldc #${type.handle('putstatic Handles.shape:LShape;')}, ${B}, ${exact}, getstatic Handles.shape:LShape;, ${DRAW}, return`,
  );
  test('a handle constant exposes its method or field', async () => {
    await program.check('Handles', 'BB', '* * *');
    expect(await program.targets('Handles.sink')).toBe('*');
  });
}

{
  // The JVM takes its own class of this name.
  program.add(new Assembler('java/lang/Character')).method('charValue()C', 'iconst_0, ireturn', INSTANCE);
  addInterface('Eater', 'eat(Ljava/lang/Object;)V', 'return');
  const type = program.run(new Assembler('Letters', JAVA_11));
  const [erased, enforced] = ['Object', 'Character'].map((name) => type.methodType(`(Ljava/lang/${name};)V`));
  const site = type.dynamic('eat()LEater;', METAFACTORY, [
    erased,
    type.handle('invokestatic Letters.widened(D)V'),
    enforced,
  ]);
  type.method('widened(D)V', `${B}, ${DRAW}, return`).method(
    'test()V',
    `invokedynamic #${site}, new java/lang/Character, dup, bipush 65, invokespecial java/lang/Character.<init>(C)V
     invokeinterface Eater.eat(Ljava/lang/Object;)V, return`,
  );
  test('a lambda unboxes a Character before it widens it', async () => {
    await program.check('Letters', 'B', 'Letters');
    expect(await allocationsAt('java.lang.Character.charValue#this')).toContain('Letters.test()V@5');
  });
}

{
  // Current versions of javac turn an object into a string before it reaches the call site.
  const type = program.run(new Assembler('Joined', JAVA_11)).withConstructor();
  const site = type.dynamic(
    'join(JLJoined;)Ljava/lang/String;',
    invoke(`~StringConcatFactory.makeConcat(${SITE})L~CallSite;`),
  );
  type
    .method('toString()Ljava/lang/String;', `${B}, ${DRAW}, aconst_null, areturn`, INSTANCE)
    .method('test()V', `lconst_0, ${make('Joined')}, invokedynamic #${site}, pop, return`);
  test('concatenation calls toString', async () => {
    await program.check('Joined', 'B', '');
    expect(await allocationsAt('Joined.toString#this')).toContain('Joined.test()V@1');
  });
}

{
  const bootstrap = (name: string) =>
    invoke(`java/lang/runtime/SwitchBootstraps.${name}(${SITE}[Ljava/lang/Object;)L~CallSite;`);
  const type = program.run(new Assembler('Patterns', JAVA_11));
  const byType = type.dynamic('typeSwitch(Ljava/lang/Object;I)I', bootstrap('typeSwitch'), [
    type.class('A'),
    type.string('a'),
  ]);
  const state = 'Ljava/lang/Thread$State;';
  const byName = type.dynamic(`enumSwitch(${state}I)I`, bootstrap('enumSwitch'), [type.string('NEW')]);
  const enumSwitch =
    jdk.version >= 21 ? `getstatic java/lang/Thread$State.NEW:${state}, iconst_0, invokedynamic #${byName}, pop` : '';
  type.method('test()V', `${enumSwitch}, ${A}, dup, iconst_0, invokedynamic #${byType}, pop, ${DRAW}, return`);
  type.method('byName()V', `${B}, aconst_null, iconst_0, invokedynamic #${byName}, pop, ${DRAW}, return`);
  test('a pattern switch leaves the stack in order', async () => {
    await program.check('Patterns', 'A', 'A');
    expect(await program.targets('Patterns.byName')).toBe('B');
  });

  const number = program.run(new Assembler('Count', { ...JAVA_11, extends: 'java/lang/Number' })).withConstructor();
  const byValue = number.dynamic('typeSwitch(Ljava/lang/Object;I)I', bootstrap('typeSwitch'), [number.int(1)]);
  number
    .method('intValue()I', `${B}, ${DRAW}, iconst_0, ireturn`, INSTANCE)
    .method('test()V', `${make('Count')}, iconst_0, invokedynamic #${byValue}, pop, return`);
  test('a switch on integers calls intValue', async () => {
    await program.check('Count', 'B', '');
    expect(await allocationsAt('Count.intValue#this')).toContain('Count.test()V@0');
  });
}
