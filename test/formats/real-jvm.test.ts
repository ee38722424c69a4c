import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { splitArgFile } from '../../formats/argfile.js';
import { readClassLoadLog } from '../../formats/class-load-log.js';
import { readHotMethods } from '../../formats/hot-methods.js';
import { scratchFolder } from './files.js';
import { ARGFILE } from './samples.js';

const PROGRAM = `
package shop;
import java.nio.file.*;
import jdk.jfr.Recording;

public class Main {
  static long sink;

  static void spin(int[] values) {
    for (int i = 0; i < 20_000; i++) sink = sink * 31 + values[i % values.length];
  }

  public static void main(String[] args) throws Exception {
    if (args.length > 0) {
      System.out.print(String.join("\\0", args));
      return;
    }
    System.out.print("unfinished");
    try (Recording recording = new Recording()) {
      recording.enable("jdk.ExecutionSample").withPeriod(java.time.Duration.ofMillis(10));
      recording.start();
      for (int i = 0; i < 8_000; i++) spin(new int[7]);
      recording.dump(Path.of("recording.jfr"));
    }
  }
}`;

const { folder, write } = scratchFolder();
const run = (tool: string, ...args: string[]) =>
  execFileSync(tool, args, { cwd: folder, encoding: 'utf8', maxBuffer: 1 << 26 });
const classesIn = (file: string) => readClassLoadLog(join(folder, file)).map(({ name }) => name);

beforeAll(() => {
  run('javac', '-d', '.', write('Main.java', PROGRAM));
  const output = run(
    'java',
    '-cp',
    '.',
    '-XX:+PrintCompilation',
    '-XX:+UnlockDiagnosticVMOptions',
    '-XX:+LogCompilation',
    '-XX:LogFile=compilation.xml',
    '-Xlog:class+load=debug,class+init:file=decorated.log:time,uptimemillis,pid,level,tags',
    '-Xlog:class+load:file=bare.log:none',
    'shop.Main',
  );
  write('output.log', output);
});

it.each([
  ['output.log', 'shop.Main::spin'],
  ['compilation.xml', 'shop.Main.spin([I)V'],
  ['recording.jfr', 'shop.Main.spin([I)V'],
])('finds the hot method in %s', (file, name) => {
  const names = readHotMethods(join(folder, file)).methods.map(({ name }) => name);
  expect(names).toContain(name);
  expect(names.filter((name) => name.includes('0x'))).toEqual([]);
});

it('says that a recording is cut off', () => {
  const cut = write('cut.jfr', readFileSync(join(folder, 'recording.jfr')).subarray(0, 2000));
  expect(() => readHotMethods(cut)).toThrow(/cut\.jfr: .*cannot read the recording/);
});

it('finds the same classes with and without decorators', () => {
  const classes = classesIn('decorated.log');
  expect(classes).toEqual(expect.arrayContaining(['java/lang/Object', 'shop/Main', 'jdk/jfr/Recording']));
  expect(classesIn('bare.log').sort()).toEqual(classes.sort());
});

it('splits an argfile as the launcher does', () => {
  const echoed = run('java', `@${write('args', `-cp . shop.Main\n${ARGFILE}`)}`);
  expect(splitArgFile(ARGFILE)).toEqual(echoed.split('\0'));
});
