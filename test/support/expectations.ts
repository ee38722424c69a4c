import { cpSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { type Case, readCase } from './expectations/case-file.js';
import { faultsOf } from './expectations/check.js';
import { type Engine, startEngine } from './expectations/engine.js';
import { compile } from './java.js';
import { scratch, writeFiles } from './scratch.js';

/*
 * A case is one Java file, in a package of its own, that states what devirt must answer beside the code.
 *
 *     Shape a = new Circle();     // label: circle
 *     a.area();                   // expect: monomorphic Circle.area from regular
 *     any.area();                 // expect: polymorphic
 *     any.area();                 // expect: polymorphic Circle.area, Square.area     the complete list
 *     any.area();                 // expect: includes Square.area                     no answer may leave it out
 *     none.area();                // expect: unreached
 *     gone.area();                // expect: unknown missing-class missing Gone       `missing` is the whole list
 *     task.run();                 // expect: monomorphic @first                       the lambda made at that label
 *     task.run();                 // expect: monomorphic Jobs.work@first              and the method that it runs
 *     any.area();                 // expect: monomorphic Circle.area within @b @a     as inlined at these lines
 *     box.get().area();           // expect: get: monomorphic Box.get; area: polymorphic
 *     p.size = q.size;            // expect: no-alias                                 the pairs within this line
 *     r.size = 1;                 // expect: may-alias @other                         the pairs with that line
 *                                 // expect: no-alias a b                             variables
 *                                 // expect: points-to a = @circle, Square, unknown String      or `= nothing`
 *
 * An expectation holds for every site on its line, or with `name:` for every call of that name, and fails if there is
 * none. A variable is a local of the method at that line, or `Class.method#name`. Classes go by their simple names.
 * `from RUNG` asks with that algorithm, and demands that a proof comes from it. Otherwise the algorithm is `regular`.
 *
 * Comments on lines of their own set a case up:
 *
 *     // algorithm: refined       also `budget` (by default none) and `max-targets`
 *     // flags: --jdk none        for the daemon; paths start in the folder of the class files
 *     // delete: Gone, Outer$Gone class files to remove after compiling
 *     // world: name              shares one daemon among the cases that give this name
 *     // file: other/Base.java    the rest, up to the next `file`, is a further source file
 *     // file: reflect.json       or a resource, written as `//` comments
 *
 * A case with flags, deletions or resources gets a world of its own. The others of a folder share one, so what they
 * hand to the JDK meets there.
 */

export interface CaseOptions {
  /** For the daemon of every world. */
  readonly flags?: readonly string[];
  /** For cases that name none. */
  readonly algorithm?: string;
  readonly javacFlags?: readonly string[];
}

/** Makes a test of each Java file in `folder`. */
export function checkCases(folder: string, options: CaseOptions = {}) {
  const files = readdirSync(folder).filter((name) => name.endsWith('.java'));
  const cases = files.sort().map((name) => readCase(name, readFileSync(join(folder, name), 'utf8')));
  const packages = cases.flatMap(({ packages }) => packages);
  const shared = packages.find((name, index) => packages.indexOf(name) !== index);
  if (shared) throw new Error(`two cases in ${folder} use the package ${shared}`);

  let compiled: string;
  beforeAll(() => {
    compiled = compile(Object.assign({}, ...cases.map(({ sources }) => sources)), [...(options.javacFlags ?? [])]);
  });

  for (const world of new Set(cases.map(({ world }) => world))) {
    const members = cases.filter((member) => member.world === world);
    describe(`${world} world`, () => {
      let engine: Engine | undefined;
      beforeAll(async () => {
        const flags = [...(options.flags ?? []), ...members.flatMap(({ flags }) => flags)];
        engine = await startEngine(classesOf(members, compiled), flags);
      });
      afterAll(() => engine?.stop());

      for (const member of members) {
        test(member.name, async () => {
          expect(member.expectations).not.toEqual([]);
          expect(await faultsOf(member, engine!.client, compiled, options.algorithm ?? 'regular')).toEqual([]);
        });
      }
    });
  }
}

function classesOf(cases: readonly Case[], compiled: string) {
  const folder = scratch();
  for (const { packages, deleted, resources } of cases) {
    for (const name of packages) cpSync(join(compiled, name), join(folder, name), { recursive: true });
    for (const name of deleted) rmSync(join(folder, `${name}.class`));
    writeFiles(folder, resources);
  }
  return folder;
}
