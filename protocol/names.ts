import { badInput, DevirtError } from './errors.js';
import { descriptorOfParameters, FIELD_DESCRIPTOR } from './java-types.js';

export interface MethodPattern {
  /**
   * Dotted text before any descriptor, with `/` and `::` normalised to `.`: `com.acme.Cart.total`, `Cart.total`,
   * `com.acme.Cart`, `com.acme` (for `com.acme.*`), '' (for `*`). Whether the last part is a class or a method is for
   * the resolver to find out, unless `member` is true.
   */
  readonly path: string;
  /** The spelling shows that the last part is a method: `::`, a descriptor, `<init>`. */
  readonly member: boolean;
  /** The name ended in `.*`, `::*` or `/*`. */
  readonly wildcard: boolean;
  /**
   * `(Ljava/util/List;)J`, or only its start when made from Java-style parameters: `(Ljava/util/List;)` for
   * `total(java.util.List)`, and `(IL` for `add(int, Item)`, whose package is not known.
   */
  readonly descriptor?: string;
}

export type Name =
  | { kind: 'methods'; methods: MethodPattern }
  | { kind: 'site'; methods: MethodPattern; offset: number }
  /** `file` keeps the folders that were typed before it, separated by `/`. */
  | { kind: 'line'; file: string; line: number }
  | { kind: 'variable'; methods: MethodPattern; variable: string };

/** A name cut into the method, its descriptor, and a suffix that is empty, `@17` or `#name`. */
interface Parts {
  readonly head: string;
  readonly descriptor?: string;
  readonly suffix: string;
}

const SPELLINGS =
  'Write a method as com.acme.Cart.total(Ljava/util/List;)J, Cart.total, com.acme.Cart::total or ' +
  'Cart.total(java.util.List); many as com.acme.Cart or com.acme.*; a site as METHOD@17 or Cart.java:42; ' +
  'a variable as METHOD#name';

const SOURCE_LINE = /^(.*[^/\\]\.(?:java|kts?|scala|groovy|cljc?)):(\d{1,9})$/;
const DESCRIPTOR = new RegExp(String.raw`\((?:${FIELD_DESCRIPTOR})*\)(?:V|${FIELD_DESCRIPTOR})?(?=$|@\d+$|#)`, 'y');
const INITIALISER = /^<(?:cl)?init>$/;
/** A class file holds the class, the method and the descriptor in at most 65,535 bytes each (JVMS §4.4.7). */
const MAX_LENGTH = 4 * 65_535;
/** Bounds the search for a descriptor, whose first class name may itself hold parentheses. */
const MAX_DESCRIPTOR_STARTS = 16;

/** Reads any spelling of a method, site or variable. */
export function parseName(text: string): Name {
  const name = tryParseName(text);
  if (!name) throw badInput(`'${text}' is not a name. ${SPELLINGS}`);
  return name;
}

export function tryParseName(text: string): Name | undefined {
  const trimmed = text.trim();
  if (trimmed.length > MAX_LENGTH) return undefined;
  const source = SOURCE_LINE.exec(trimmed);
  if (source) return { kind: 'line', file: source[1].replaceAll('\\', '/'), line: Number(source[2]) };

  const parts = splitAtDescriptor(trimmed) ?? splitJavaStyle(trimmed);
  const methods = parts && patternOf(parts);
  if (!methods) return undefined;
  if (parts.suffix === '') return { kind: 'methods', methods };
  const rest = parts.suffix.slice(1);
  if (parts.suffix.startsWith('@')) {
    return /^\d{1,9}$/.test(rest) ? { kind: 'site', methods, offset: Number(rest) } : undefined;
  }
  return /^[^.;[/]+$/.test(rest) ? { kind: 'variable', methods, variable: rest } : undefined;
}

/** A method's name may hold `(`, `@` and `#` but no `;` (JVMS §4.2.2), so the search runs back from the first `;`. */
function splitAtDescriptor(text: string): Parts | undefined {
  let open = text.includes(';') ? text.indexOf(';') : text.length;
  for (let tries = 0; tries < MAX_DESCRIPTOR_STARTS; tries++) {
    open = text.lastIndexOf('(', open - 1);
    if (open <= 0) break;
    DESCRIPTOR.lastIndex = open;
    const descriptor = DESCRIPTOR.exec(text)?.[0];
    if (descriptor === undefined) continue;
    const head = text.slice(0, open);
    return {
      // javap writes `com/acme/Cart."<init>":()V`.
      head: head.includes('/') ? head.replace(/:$/, '').replace(/"(<\w+>)"$/, '$1') : head,
      descriptor: descriptor.replaceAll('.', '/'),
      suffix: text.slice(open + descriptor.length),
    };
  }
  return undefined;
}

function splitJavaStyle(text: string): Parts | undefined {
  // A JIT's log gives Kotlin's `CartTest::fixes #12 (again)` without a descriptor to mark where the name ends.
  const isSentence = /::[^\s(:]+ [^@]*$/.test(text) && !/#[^\s\d]\S*$/.test(text.slice(text.lastIndexOf('#')));
  if (isSentence && !/\S\(/.test(text)) return { head: text, suffix: '' };

  const end = text.search(/[@#]/);
  const [method, suffix] = end < 0 ? [text, ''] : [text.slice(0, end), text.slice(end)];
  const open = method.indexOf('(');
  if (open < 0) return method.includes(')') ? undefined : { head: method, suffix };
  if (!method.endsWith(')')) return undefined;
  try {
    const descriptor = descriptorOfParameters(parameterTypes(method.slice(open + 1, -1)));
    return { head: method.slice(0, open).trimEnd(), descriptor, suffix };
  } catch (error) {
    if (error instanceof DevirtError) return undefined;
    throw error;
  }
}

/** The erased types of a parameter list as it stands in source: `final Map<K, V> prices, int... counts`. */
function parameterTypes(list: string): string[] {
  let erased = '';
  let depth = 0;
  for (const char of list) {
    if (char === '<') depth++;
    else if (char === '>' && depth > 0) depth--;
    else if (depth === 0) erased += char;
  }
  if (depth > 0) return [list];
  if (erased.trim() === '') return [];
  return erased.split(',').map((parameter) => {
    const words = parameter.split(/\s+/).filter((word) => word !== '' && word !== 'final');
    if (words.length > 1 && /^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(words[words.length - 1])) words.pop();
    return words.join(' ');
  });
}

function patternOf({ head, descriptor }: Parts): MethodPattern | undefined {
  const colons = separatingColons(head, descriptor);
  const parts = (colons < 0 ? head : `${head.slice(0, colons)}.${head.slice(colons + 2)}`).split(/[./]/);
  const last = parts[parts.length - 1];
  const wildcard = last === '*' && descriptor === undefined;
  const initialiser = INITIALISER.test(last);
  if (wildcard) parts.pop();

  const member = !wildcard && (colons >= 0 || descriptor !== undefined || initialiser);
  const forbidden = member ? /[;[<>]/ : /[;[<>*:]/;
  if ((initialiser ? parts.slice(0, -1) : parts).some((part) => part === '' || forbidden.test(part))) return undefined;
  return { path: parts.join('.'), member, wildcard, ...(descriptor !== undefined && { descriptor }) };
}

/** Where `::` parts the class from the method, or -1. In `com.acme.Cart.a::b()V` it belongs to the method's name. */
function separatingColons(head: string, descriptor: string | undefined): number {
  const lastDot = head.lastIndexOf('.');
  const colons = head.indexOf('::', lastDot + 1);
  if (colons < 0 || descriptor === undefined || lastDot < 0) return colons;
  const beforeDot = head.slice(head.lastIndexOf('.', lastDot - 1) + 1, lastDot);
  return /^\p{Lu}/u.test(beforeDot) || colons === lastDot + 1 || colons === head.length - 2 ? -1 : colons;
}
