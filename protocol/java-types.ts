import { badInput } from './errors.js';

const SHORT_NAMES = new Map([
  ['boolean', 'Z'],
  ['byte', 'B'],
  ['char', 'C'],
  ['short', 'S'],
  ['int', 'I'],
  ['long', 'J'],
  ['float', 'F'],
  ['double', 'D'],
  ['void', 'V'],
  // Other names of `java.lang`, such as `Character`, are plausible in the unnamed package too.
  ['String', 'Ljava/lang/String;'],
  ['Object', 'Ljava/lang/Object;'],
]);

/** JVMS §4.3.2, as the source of a regular expression. */
export const FIELD_DESCRIPTOR = String.raw`\[*(?:[BCDFIJSZ]|L[^;\[]+;)`;

const ARRAY_CLASS_NAME = new RegExp(String.raw`^(?=\[)${FIELD_DESCRIPTOR}$`);
/** ASCII punctuation is left out: the JVM allows most of it, but in a typed name it is a slip. */
const IDENTIFIER = /^[A-Za-z_$\u00a1-\uffff][\w$\u00a1-\uffff-]*$/;
/** Nearly every name is of this kind, and a log has tens of thousands. */
const PLAIN_CLASS_NAME = /^(?:[A-Za-z_]\w*[./]){0,32}[A-Za-z_][\w$]*$/;

export function isIdentifier(text: string): boolean {
  return IDENTIFIER.test(text);
}

/** Whether a compiler could have given a class this name, with dots or slashes. */
export function isClassName(text: string): boolean {
  if (PLAIN_CLASS_NAME.test(text)) return true;
  const packages = text.split(/[./]/);
  const simple = packages.pop() ?? '';
  // Kotlin names a local class after its function, whose name may be a whole sentence.
  const nested = simple.indexOf('$', 1);
  return (
    packages.every(isIdentifier) && isIdentifier(nested < 0 ? simple : simple.slice(0, nested)) && !/[;[]/.test(simple)
  );
}

export function internalName(className: string): string {
  return className.replaceAll('.', '/');
}

/** The descriptor of `int[]`, `java.lang.String`, `[Ljava.lang.String;` or `String...`. */
export function descriptorOfJavaType(type: string): string {
  let element = type.trim();
  if (ARRAY_CLASS_NAME.test(element)) return internalName(element);
  let dimensions = '';
  while (element.endsWith('[]') || element.endsWith('...')) {
    element = element.slice(0, element.endsWith('[]') ? -2 : -3).trimEnd();
    dimensions += '[';
  }
  if (!isClassName(element)) {
    throw badInput(`'${type}' is not a Java type such as int[], java.util.Map$Entry or [Ljava.lang.String;`);
  }
  return dimensions + (SHORT_NAMES.get(element) ?? `L${internalName(element)};`);
}

/**
 * The start of the descriptor of every method that may be meant by these parameter types. It ends early at a type
 * whose binary name the spelling leaves open: `List` has lost its package, and `java.util.Map.Entry` its `$`.
 */
export function descriptorOfParameters(types: readonly string[]): string {
  let start = '(';
  for (const descriptor of types.map(descriptorOfJavaType)) {
    const isOpen = descriptor.endsWith(';') && (!descriptor.includes('/') || /\/[A-Z][^/]*\//.test(descriptor));
    if (isOpen) return start + descriptor.slice(0, descriptor.indexOf('L') + 1);
    start += descriptor;
  }
  return `${start})`;
}
