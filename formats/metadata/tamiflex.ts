import { badInput, causeOf } from '../../protocol/errors.js';
import type { Exposure, Reflection } from '../../protocol/exposure.js';
import { descriptorOfParameters, internalName, isClassName } from '../../protocol/java-types.js';
import { withoutComment } from '../lists.js';

const KIND = /^(?:Class|Constructor|Method|Field|Array)\.[A-Za-z]+\*?(?= *[;\t])/;
/** Calls that find or describe a member but do not use it, and arrays, which have no members. */
const HARMLESS =
  /^(?:Class\.(?:forName|get)|Array\.|\w+\.(?:getName|getModifiers|getDeclaringClass|toString|toGenericString)$)/;
/** Soot's notation: `<com.acme.Cart: long total(java.util.List)>`, or `<com.acme.Cart: int size>`. */
const SIGNATURE = /^<([^:]+): \S+ ([^()]+)(?:\(([^()]*)\))?>$/;

export function isTamiFlexLine(line: string): boolean {
  return KIND.test(line);
}

/**
 * A TamiFlex log. Only the first two columns matter, because a member is exposed to every caller.
 *
 *     Method.invoke;<com.acme.Cart: long total(java.util.List)>;com.acme.Main.main;12;;3
 */
export function parseTamiFlexLog(text: string, location: string): Reflection {
  const members = new Map<string, Exposure>();
  text.split('\n').forEach((padded, index) => {
    const line = withoutComment(padded);
    try {
      const member = line === '' ? undefined : exposureOf(line);
      if (member) members.set(JSON.stringify(member), member);
    } catch (error) {
      throw badInput(`${location}:${index + 1}: ${causeOf(error)}`);
    }
  });
  return { members: [...members.values()], proxies: [] };
}

function exposureOf(line: string): Exposure | undefined {
  if (!isTamiFlexLine(line)) throw badInput('expected a TamiFlex entry, such as Class.newInstance;com.acme.Cart;...');
  const [kind, quoted] = line.split(/[;\t]/).map((column) => column.trim());
  if (HARMLESS.test(kind)) return undefined;
  // Soot quotes the parts of a name that are keywords of its own.
  const target = quoted.replaceAll("'", '');
  if (kind === 'Class.newInstance') {
    if (!isClassName(target)) throw badInput(`'${target}' is not the name of a class`);
    return { kind: 'method', owner: internalName(target), name: '<init>', parameters: '()' };
  }

  const signature = SIGNATURE.exec(target);
  const list = signature?.[3];
  const isField = kind.startsWith('Field.');
  if (!signature || isField !== (list === undefined)) {
    const example = isField ? 'int size' : 'long total(java.util.List)';
    throw badInput(`${kind} needs a signature such as <com.acme.Cart: ${example}>, not '${target}'`);
  }
  const member = { owner: internalName(signature[1]), name: signature[2] };
  if (list === undefined) return { kind: 'field', ...member };
  return { kind: 'method', ...member, parameters: descriptorOfParameters(list.trim() === '' ? [] : list.split(',')) };
}
