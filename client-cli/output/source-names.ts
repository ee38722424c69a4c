import type { Target } from '../../protocol/answers.js';
import { isExpressionName } from '../../protocol/source.js';

// The protocol's names as they would be written in the source.

const PRIMITIVES: Readonly<Record<string, string>> = {
  B: 'byte',
  C: 'char',
  D: 'double',
  F: 'float',
  I: 'int',
  J: 'long',
  S: 'short',
  Z: 'boolean',
};

const withoutPackage = (name: string): string => name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf('/')) + 1);

function typeOf(descriptor: string, shorten: (name: string) => string): string {
  const element = descriptor.replace(/^\[+/, '');
  return (PRIMITIVES[element] ?? shorten(element.slice(1, -1))) + '[]'.repeat(descriptor.length - element.length);
}

/** `I[Ljava/lang/String;` gives `int` and `String[]`, if that is how `spell` writes the class. */
export function parameterTypes(descriptors: string, spell: (name: string) => string): string[] {
  return descriptors.match(/\[*(?:L[^;]*;|.)/g)?.map((descriptor) => typeOf(descriptor, spell)) ?? [];
}

/** `com.acme.Cart`, `int[]`. */
export function typeName(type: string): string {
  return type.startsWith('[') ? typeOf(type, String) : type;
}

/** `Cart.total(List)` for a method and `Cart.size` for a field. With `qualified`, the class keeps its package. */
export function memberName(member: string, qualified = false): string {
  // A descriptor has no dots, so the last one ends the class's name.
  const dot = member.lastIndexOf('.');
  const owner = typeName(member.slice(0, dot));
  const [, name, parameters] = /^(.*?)(?:\(([^()]*)\)[^()]*)?$/s.exec(member.slice(dot + 1)) ?? [];
  const types = parameterTypes(parameters ?? '', withoutPackage);
  return `${qualified ? owner : withoutPackage(owner)}.${name}${parameters === undefined ? '' : `(${types.join(', ')})`}`;
}

/** The method of a site or variable, and the `@17` or `#name` after it. */
export function splitPlace(place: string): [method: string, suffix: string] {
  const suffix = /@\d+$|#[^#]*$/.exec(place)?.[0] ?? '';
  return [place.slice(0, place.length - suffix.length), suffix];
}

/** `Cart.java:42:17`, or with the expression's text `item.next (Cart.java:42:17)`. */
export function expressionName(name: string, text?: string): string {
  const short = name.slice(name.lastIndexOf('/') + 1);
  return text === undefined ? short : `${text} (${short})`;
}

/** `Cart.total(List) at Cart.java:42`, or with the offset if there is no line. */
export function placeName(place: string, source?: string): string {
  if (isExpressionName(place)) return expressionName(place);
  const [method, suffix] = splitPlace(place);
  return source?.includes(':') ? `${memberName(method)} at ${source}` : memberName(method) + suffix;
}

/** `Cart.java:42`, or `@17` if the class file has no lines. */
export function lineName(site: string, source: string | undefined): string {
  if (isExpressionName(site)) return expressionName(site);
  return source?.includes(':') ? source : splitPlace(site)[1];
}

export function targetName({ method, lambda }: Target): string {
  return lambda === undefined
    ? memberName(method)
    : `${memberName(method)}, a lambda of ${memberName(splitPlace(lambda)[0])}`;
}
