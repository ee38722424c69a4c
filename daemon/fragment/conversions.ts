import { elementOf, isArray, OBJECT, signatureOf, valueTypeOf } from '../classfile/descriptors.js';
import { isCall, type NodeDraft, NodeFlag, NodeKind, NONE, type UnitDraft } from './fragment.js';
import { sourcesOf } from './sources.js';

/**
 * Notes each place where a value of one type is used as another without a cast. Such code verifies only if the first
 * is a subtype of the second, which reveals supertypes that a missing class would otherwise hide.
 */
export function noteConversions(unit: UnitDraft, nodes: readonly NodeDraft[]): void {
  const note = (from: string | undefined, to: string | undefined): void => {
    while (from !== undefined && to !== undefined && isArray(from) && isArray(to)) {
      [from, to] = [elementOf(from), elementOf(to)];
    }
    if (from === undefined || to === undefined || from === to || to === OBJECT) return;
    // Only the JDK may define `java.*`, so without it nothing is known there anyway.
    if (from.startsWith('java/') || isArray(from) || isArray(to)) return;
    unit.conversions.set(from, (unit.conversions.get(from) ?? new Set<string>()).add(to));
  };
  const use = (value: number, as: string | undefined): void => {
    if (value === NONE || as === OBJECT) return;
    // What `instanceof` adds to a value's type, the verifier does not know.
    if (nodes[value].kind === NodeKind.Copy && nodes[value].flags === NodeFlag.Synthetic)
      return use(nodes[value].operands[0], as);
    if (nodes[value].type !== OBJECT) note(nodes[value].type, as);
    else for (const source of sourcesOf(nodes, value, (copy) => copy.type === OBJECT)) note(source.type, as);
  };
  for (const { kind, type, member, operands } of nodes) {
    if (kind === NodeKind.Return) {
      for (const operand of operands) use(operand, type);
    } else if (kind === NodeKind.PutElement && operands[0] !== NONE) {
      const array = nodes[operands[0]].type;
      // The JVM checks this store as it runs, and compilers emit it only where it can succeed.
      if (array !== undefined && isArray(array)) use(operands[1], elementOf(array));
    } else if (member && isCall(kind)) {
      const { parameters } = signatureOf(member.descriptor);
      const first = kind === NodeKind.CallStatic ? 0 : 1;
      operands.forEach((value, at) => use(value, at < first ? member.owner : parameters[at - first].reference));
    } else if (member && (kind === NodeKind.PutField || kind === NodeKind.PutStatic)) {
      use(operands[operands.length - 1], valueTypeOf(member.descriptor).reference);
    }
  }
}
