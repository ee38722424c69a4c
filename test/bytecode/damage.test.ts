import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ABSTRACT, Assembler, INTERFACE } from '../support/assembler.js';
import { devirt, jsonLines } from '../support/cli.js';
import { writeFiles } from '../support/scratch.js';
import { DRAW, INSTANCE, make, shapes, writeClasses } from './support.js';

const DRAW_A = `${make('A')}, ${DRAW}, return`;

async function calls(folder: string, ...names: string[]) {
  const flags = ['--jdk', 'none', '--algorithm', 'regular', '--budget', 'none', '--json'];
  const { status, stdout, stderr } = await devirt(['calls', '--class-path', folder, ...flags, ...names]);
  const verdicts = jsonLines(stdout).map(({ verdict }) => verdict);
  return { status, verdicts, messages: stderr.split('\n').filter(Boolean) };
}

test('newer versions get one warning, and a method with an unknown opcode may do anything', async () => {
  const future = new Assembler('Future', { version: 99 });
  const type = future.methodType('()V');
  const constants = [type, future.handle('invokestatic Future.known()V'), type];
  const lambda = future.dynamic('work()LJob;', 'java/lang/invoke/LambdaMetafactory.metafactory()V', constants);
  future
    .method(
      'novel()LJob;',
      `byte 230, ${make('B')}, invokestatic Future.sink(LShape;)V, invokedynamic #${lambda}, areturn`,
    )
    .method('known()V', `${make('A')}, invokestatic Future.sink(LShape;)V, ${DRAW_A}`)
    .method('sink(LShape;)V', `aload_0, ${DRAW}, return`)
    .method('user()V', 'invokestatic Future.novel()LJob;, invokeinterface Job.work()V, return');
  const folder = writeClasses([
    ...shapes(),
    future,
    new Assembler('Next', { version: 70 }).method('test()V', DRAW_A),
    new Assembler('Job', { access: INTERFACE }).method('work()V', undefined, { access: ABSTRACT }),
    new Assembler('OnlyJob', { implements: ['Job'] }).method('work()V', 'return', INSTANCE),
  ]);
  expect(await calls(folder, 'Future', 'Next')).toEqual({
    status: 0,
    verdicts: ['monomorphic', 'polymorphic', 'polymorphic', 'monomorphic'],
    messages: [expect.stringMatching(/class file version (70|99)/)],
  });
});

test('each corrupt class file gets one message with its path, and the others are answered', async () => {
  const withCode = (name: string, code = DRAW_A, version = 49) =>
    new Assembler(name, { version }).method('test()V', code).bytes();
  const corrupt: Record<string, readonly [Uint8Array, RegExp]> = {
    Empty: [Buffer.alloc(0), /empty/],
    Text: [Buffer.from('public class Text {}'), /not a class file/],
    Half: [withCode('Half').subarray(0, 60), /cut short/],
    Trailing: [Buffer.concat([withCode('Trailing'), Buffer.alloc(1)]), /after its end/],
    Ancient: [withCode('Ancient', DRAW_A, 44), /version 44/],
    Opcode: [withCode('Opcode', 'byte 230'), /test\(\)V: unknown opcode 230/],
    Underflow: [withCode('Underflow', 'pop, return'), /too little on the stack/],
    Uneven: [withCode('Uneven', 'top:, iconst_0, goto top'), /different depths/],
    Jump: [withCode('Jump', 'byte 167 0 1'), /offset 1, where no instruction begins/],
    Index: [withCode('Index', 'ldc #200, return'), /entry 200/],
  };
  const folder = writeClasses([...shapes(), new Assembler('Whole').method('test()V', DRAW_A)]);
  writeFiles(folder, Object.fromEntries(Object.entries(corrupt).map(([name, [bytes]]) => [`${name}.class`, bytes])));
  const { verdicts, messages } = await calls(folder, 'Whole');
  expect(verdicts).toEqual(['monomorphic']);
  expect(messages).toHaveLength(Object.keys(corrupt).length);
  for (const [name, [, cause]] of Object.entries(corrupt)) {
    expect(messages.filter((line) => line.includes(join(folder, `${name}.class`)))).toEqual([
      expect.stringMatching(cause),
    ]);
  }
});
