import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Access } from '../../daemon/classfile/access.js';
import { OBJECT, THROWABLE } from '../../daemon/classfile/descriptors.js';
import { UnitDraft } from '../../daemon/fragment/fragment.js';
import { lowerClass } from '../../daemon/fragment/lower.js';
import { RAISED_BY_THE_JVM } from '../../daemon/fragment/models/jvm.js';
import { engineWith } from '../support/memory-world.js';

const CLONEABLE = new UnitDraft('java/lang/Cloneable');
CLONEABLE.classes.push({
  name: CLONEABLE.name,
  flags: Access.Interface | Access.Abstract,
  superName: OBJECT,
  interfaces: [],
  fields: [],
  methods: [],
});

/** The compiled classes of the unnamed package that `accepts` takes, by name. */
export function unitsIn(classes: string, accepts: (name: string) => boolean = () => true) {
  const names = readdirSync(classes).map((file) => file.replace(/\.class$/, ''));
  return new Map(names.filter(accepts).map((name) => [name, lowerClass(readFileSync(join(classes, `${name}.class`)))]));
}

/** Without a JDK. `Thread` is missing, which exposes the `run` of a subclass as the real one does. */
export function engineFor(units: Iterable<[string, UnitDraft]>, waiting: string[] = []) {
  const exceptions = [THROWABLE, 'java/lang/Exception', 'java/lang/RuntimeException', ...RAISED_BY_THE_JVM];
  return engineWith([[CLONEABLE.name, CLONEABLE], ...units], [...new Set([...exceptions, ...waiting])]);
}
