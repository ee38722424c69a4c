import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findJdk } from '../../daemon/classfile/containers/jdk.js';
import { Assembler } from '../../test/support/assembler.js';
import { ROOT, scratchFolder } from '../folders.js';

/** Those of `Seeds.java`, and two with what javac does not write: subroutines, and dynamic constants. */
export function seedClasses(): Buffer[] {
  const folder = scratchFolder();
  const flags = ['-J-XX:TieredStopAtLevel=1', '-g', '--release', '17', '-nowarn', '-d', folder];
  execFileSync(join(findJdk().home, 'bin', 'javac'), [...flags, join(ROOT, 'bench/fuzz/Seeds.java')], {
    stdio: 'pipe',
  });
  const compiled = readdirSync(folder).sort();

  const old = new Assembler('Old', { version: 45 }).method(
    'test(LShape;)V',
    `start:, jsr outer, end:, aload_0, invokeinterface Shape.self()LShape;, pop, return
     outer:, astore_1, jsr inner, ret 1, inner:, wide astore 2, aload_0, dup, dup_x1, swap, pop2, astore_0, ret 2`,
    { handlers: ['start end outer'] },
  );
  const modern = new Assembler('Modern', { version: 65 });
  const constant = modern.dynamic('made:LShape;', 'Modern.boot()V', [modern.handle('getfield Circle.next:LShape;')]);
  const labels = [modern.class('Ring'), modern.string('text'), modern.int(1), constant];
  const site = modern.dynamic('on(LShape;I)I', 'java/lang/runtime/SwitchBootstraps.typeSwitch()V', labels);
  modern.method(
    'test()I',
    `ldc2_w #${modern.long(1)}, pop2, ldc #${constant}, iconst_0, invokedynamic #${site}, ireturn`,
  );
  return [...compiled.map((name) => readFileSync(join(folder, name))), old.bytes(), modern.bytes()];
}
