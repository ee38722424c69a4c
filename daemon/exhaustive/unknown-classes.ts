import { descriptorOf, OBJECT } from '../classfile/descriptors.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Program } from './program.js';

/**
 * The classes that an unknown object can have: the instantiable loaded ones, the missing ones, and enough array types
 * that any two array types of the program with a common subtype have one among them.
 */
export function unknownClasses(program: Program): TypeId[] {
  const { lookups, graph, world } = program;
  const { types } = lookups.symbols;
  const mentioned = new Set([...RAISED_BY_THE_JVM, `[[L${OBJECT};`].map((name) => types.intern(name)));
  for (const node of program.nodes()) mentioned.add(graph.type(node));
  mentioned.delete(NO_TYPE);
  for (const type of mentioned) {
    const { element } = lookups.ancestry(type);
    if (element !== NO_TYPE) mentioned.add(element);
  }
  const arrays = [...mentioned].filter((type) => lookups.ancestry(type).isArray);
  const missing = [...mentioned, ...world.classes.missingSupertypes()].filter((type) => lookups.isMissing(type));
  const common = commonArrays(program, arrays, [...world.classes.definedTypes()]);
  const all = new Set([...world.classes.definedTypes(), ...missing, ...arrays, ...common]);
  return [...all].filter((type) => lookups.ancestry(type).isInstantiable);
}

/** A missing class is among the unknown objects of other types only if its values are used as one of them. */
export function hasPlainUnknown({ lookups, world }: Program, type: TypeId): boolean {
  return !lookups.isMissing(type) || world.classes.presumedSupertypes(type).length > 0;
}

/** `S[]`, wherever one of `classes` has two incomparable supertypes that are elements of `arrays`, and so for each dimension. */
export function* commonArrays(
  { lookups }: Program,
  arrays: readonly TypeId[],
  classes: readonly TypeId[],
): Generator<TypeId> {
  const { types } = lookups.symbols;
  const elementsOf = (all: readonly TypeId[]): TypeId[] =>
    all.map((type) => lookups.ancestry(type).element).filter((element) => element !== NO_TYPE);
  for (let level = elementsOf(arrays), prefix = '['; level.length > 0; level = elementsOf(level), prefix += '[') {
    const elements = new Set(level);
    for (const type of classes) {
      const { types: ancestors, isDormant } = lookups.ancestry(type);
      const above = ancestors.filter((ancestor) => elements.has(ancestor));
      const isFork = above.some((a) => above.some((b) => !lookups.isSubtype(a, b) && !lookups.isSubtype(b, a)));
      if (isFork && !isDormant) yield types.intern(prefix + descriptorOf(types.text(type)));
    }
  }
}
