import { describe, expect, test } from 'vitest';
import { Assembler, Flag, STATIC, u2 } from '../support/assembler.js';
import { jdk } from '../support/java.js';
import { DRAW, INSTANCE, make, Program } from './support.js';

const program = new Program(['--jdk', 'none']);
const [A, B] = ['A', 'B'].map(make);
const DRAW_A = `${A}, ${DRAW}, return`;

describe('versions', () => {
  const newestOfTheJdk = jdk.version + 44;
  for (let version = 45; version <= 69; version++) {
    const type = new Assembler(`V${version}`, { version, minor: version === 45 ? 3 : 0 }).method('test()V', DRAW_A);
    if (version <= newestOfTheJdk) program.run(type);
    else program.add(type);
    test(`${version}`, async () => expect(await program.targets(`V${version}`)).toBe('A'));
  }

  program.add(new Assembler('Preview', { version: 69, minor: 0xffff }).method('test()V', DRAW_A));
  test('a class with preview features', async () => expect(await program.targets('Preview')).toBe('A'));

  program.run(new Assembler('Early', { version: 45, minor: 0 }).method('test()V', DRAW_A));
  test('45.0 as a current JVM reads it', () => program.check('Early', 'A', 'A'));

  program.add(new Assembler('Narrow', { version: 45, minor: 2 }).method('test()V', DRAW_A, { narrow: true }));
  test('45.2 with the narrow sizes of its time', async () => expect(await program.targets('Narrow')).toBe('A'));

  test('none is worth a warning', () => expect(program.engine.status.problems).toEqual([]));
});

describe('what the JVM passes over', () => {
  const annotations = [
    'RuntimeVisibleAnnotations',
    'RuntimeVisibleParameterAnnotations',
    'RuntimeInvisibleAnnotations',
  ];
  const ignored = (names: string[], junk: number[]) =>
    Object.fromEntries([...annotations, 'Unheard', ...names].map((name) => [name, junk]));
  [[], [0xff], [0, 1, 0xff, 0xff, 0, 1, 0, 0, 0x5b, 0xff, 0xff]].forEach((junk, index) => {
    const attributes = ignored(['Code', 'BootstrapMethods', 'Module', 'Record', 'NestHost'], junk);
    program
      .run(new Assembler(`Junk${index}`, { attributes }))
      .field('size:I', Flag.Public, ignored(['Code', 'ConstantValue'], junk))
      .method('test()V', DRAW_A, { attributes: ignored(['ConstantValue', 'LineNumberTable'], junk) });
    test(`${junk.length} bytes of junk in attributes`, () => program.check(`Junk${index}`, 'A', 'A'));
  });

  program
    .run(new Assembler('Flags'))
    .field('shape:LShape;')
    .method('<clinit>()V', `${B}, putstatic Flags.shape:LShape;, return`, { access: Flag.Native })
    .method('other()V', `${A}, putstatic Flags.shape:LShape;, return`)
    .method('test()V', `getstatic Flags.shape:LShape;, ${DRAW}, return`);
  test('the flags of a class initialiser', () => program.check('Flags', 'B', 'A|B'));
});

describe('a ConstantValue is a store', () => {
  for (const [name, access] of Object.entries({ Variable: STATIC, Constant: STATIC | Flag.Final })) {
    const type = program.run(new Assembler(name));
    const field = `${name}.text:Ljava/lang/String;`;
    type
      .field('text:Ljava/lang/String;', access, { ConstantValue: u2(type.string('initial')) })
      .method('clear()V', `aconst_null, putstatic ${field}, return`)
      .method('test()V', `getstatic ${field}, invokevirtual java/lang/Object.getClass()Ljava/lang/Class;, pop, return`);
    test(name, async () => {
      const { objects } = await program.engine.client.pointsTo(`${name}.test@3`, { budget: {} });
      expect(objects).toMatchObject([{ type: 'java.lang.String' }]);
    });
  }
});

describe('modified UTF-8', () => {
  const names = { nul: 'a\0b', pair: 'a\u{1f600}', high: 'a\ud83d', otherHigh: 'a\ud83e', low: 'a\ude00', latin: 'aé' };
  const type = program.run(new Assembler('Names'));
  const calls = Object.values(names).map((name, index) => {
    type.field(`${name}:LShape;`).method(`${name}()LShape;`, `${make('AB'[index % 2])}, areturn`);
    return `invokestatic Names.${name}()LShape;, putstatic Names.${name}:LShape;, getstatic Names.${name}:LShape;, ${DRAW}`;
  });
  type.method('test()V', `ldc #${type.string('\0\ud800')}, pop, ${calls.join()}, return`);
  test('members that differ only in such characters are kept apart', () =>
    program.check('Names', 'ABABAB', 'A B A B A B'));

  for (const [title, name] of Object.entries(names).filter(([title]) => ['nul', 'pair', 'latin'].includes(title))) {
    program.add(new Assembler(`Named${title}`).method(`${name}()V`, DRAW_A));
    test(`a site in a method with a ${title} name can be asked for as it is printed`, async () => {
      const site = `Named${title}.${name}()V@7`;
      expect((await program.engine.client.calls([site], { budget: {} })).answers).toMatchObject([{ site }]);
    });
  }
});

describe('calls that javac does not write', () => {
  const returning = (code: string) => ['make()LShape;', `${code}, areturn`, INSTANCE] as const;
  program
    .add(new Assembler('Top'))
    .withConstructor()
    .method(...returning(A));
  program
    .add(new Assembler('Middle', { extends: 'Top' }))
    .withConstructor()
    .method(...returning(B));

  for (const [name, access] of Object.entries({ WithSuper: Flag.Public | Flag.Super, WithoutSuper: Flag.Public })) {
    program
      .run(new Assembler(name, { extends: 'Middle', access, version: 46 }))
      .withConstructor()
      .method('test()V', `${make(name)}, invokespecial Top.make()LShape;, ${DRAW}, return`);
    test(`invokespecial starts at the direct superclass: ${name}`, () => program.check(name, 'B', 'B'));
  }

  program.add(new Assembler('Orphan', { extends: 'Gone' }));
  program
    .add(new Assembler('Heir', { extends: 'Orphan' }))
    .method('test()V', `aload_0, invokespecial Top.make()LShape;, ${DRAW}, return`, INSTANCE);
  test('also if a class on the way is missing', async () => expect(await program.targets('Heir.test')).toBe('*'));

  for (const [name, access] of Object.entries({ Private: Flag.Private, Static: STATIC })) {
    program
      .run(new Assembler(name, { extends: 'Top' }))
      .withConstructor()
      .method('make()LShape;', `${B}, areturn`, { access })
      .method('test()V', `${make(name)}, invokevirtual Top.make()LShape;, ${DRAW}, return`);
    test(`a ${name.toLowerCase()} method overrides nothing`, () => program.check(name, 'A', 'Top A'));
  }

  program
    .run(new Assembler('Overloads'))
    .field('it:LA;')
    .field('it:LShape;')
    .method(
      'test()V',
      `${A}, putstatic Overloads.it:LA;, ${B}, putstatic Overloads.it:LShape;
       getstatic Overloads.it:LA;, ${DRAW}, getstatic Overloads.it:LShape;, ${DRAW}, return`,
    );
  test('fields may differ in their type alone', () => program.check('Overloads', 'AB', 'A B'));
});
