import { ClassFormatError } from './cursor.js';

// A reference type is named as in a constant pool: `java/lang/String`, or `[I` for an array.

export const OBJECT = 'java/lang/Object';
export const STRING = 'java/lang/String';
export const CLASS = 'java/lang/Class';
export const THROWABLE = 'java/lang/Throwable';
export const SERIALIZABLE = 'java/io/Serializable';

/** One parameter, result or field. */
export interface ValueType {
  readonly descriptor: string;
  /** The type's name, unless it is primitive or `void`. */
  readonly reference: string | undefined;
  /** How many slots of the stack or the locals it takes. */
  readonly slots: number;
}

export interface Signature {
  readonly parameters: readonly ValueType[];
  readonly result: ValueType;
}

const FIELD_DESCRIPTOR = /\[*(?:[BCDFIJSZ]|L[^;]+;)/y;
const VOID: ValueType = { descriptor: 'V', reference: undefined, slots: 0 };

/** Descriptors recur across classes. A cache is emptied when it is full, so a long-lived worker stays small. */
const CACHE_LIMIT = 20_000;

function cached<T>(parse: (descriptor: string) => T): (descriptor: string) => T {
  const cache = new Map<string, T>();
  // One call's descriptor is wanted several times in a row.
  let [lastDescriptor, lastValue]: [string, T | undefined] = ['', undefined];
  return (descriptor) => {
    if (lastValue !== undefined && descriptor === lastDescriptor) return lastValue;
    let value = cache.get(descriptor);
    if (value === undefined) {
      if (cache.size >= CACHE_LIMIT) cache.clear();
      cache.set(descriptor, (value = parse(descriptor)));
    }
    lastDescriptor = descriptor;
    return (lastValue = value);
  };
}

function descriptorAt(text: string, start: number): string {
  FIELD_DESCRIPTOR.lastIndex = start;
  if (!FIELD_DESCRIPTOR.test(text)) throw malformed(text);
  return text.slice(start, FIELD_DESCRIPTOR.lastIndex);
}

function malformed(descriptor: string): ClassFormatError {
  return new ClassFormatError(`${JSON.stringify(descriptor)} is not a valid descriptor`);
}

export const valueTypeOf: (descriptor: string) => ValueType = cached((descriptor) => {
  if (descriptorAt(descriptor, 0) !== descriptor) throw malformed(descriptor);
  return { descriptor, reference: referenceOf(descriptor), slots: descriptor === 'J' || descriptor === 'D' ? 2 : 1 };
});

export const signatureOf: (descriptor: string) => Signature = cached((descriptor) => {
  if (descriptor[0] !== '(') throw malformed(descriptor);
  const parameters: ValueType[] = [];
  let at = 1;
  while (descriptor[at] !== ')') {
    const parameter = valueTypeOf(descriptorAt(descriptor, at));
    parameters.push(parameter);
    at += parameter.descriptor.length;
  }
  const result = descriptor.slice(at + 1);
  return { parameters, result: result === 'V' ? VOID : valueTypeOf(result) };
});

function referenceOf(descriptor: string): string | undefined {
  if (descriptor[0] === 'L') return descriptor.slice(1, -1);
  return descriptor[0] === '[' ? descriptor : undefined;
}

export function isArray(type: string): boolean {
  return type.startsWith('[');
}

export function descriptorOf(type: string): string {
  return isArray(type) ? type : `L${type};`;
}

/** The type of an array's elements, unless they are primitive. */
export function elementOf(array: string): string | undefined {
  return referenceOf(array.slice(1));
}

export function packageOf(type: string): string {
  return type.slice(0, type.lastIndexOf('/') + 1);
}
