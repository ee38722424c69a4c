import { printable, unicodeEscape } from '../../protocol/printable.js';
import type { NodeId } from '../program/graph.js';
import type { Declaration } from '../program/unit.js';
import type { Program } from './program.js';

/** A method's printed name. Further definitions of its class are told apart by a number. */
export function methodName({ lookups, world }: Program, { member, owner, definition }: Declaration): string {
  const rank = definition ? world.classes.definitionsOf(owner).indexOf(definition) : 0;
  return lookups.symbols.printMember(member) + (rank > 0 ? `/${rank + 1}` : '');
}

/** The method, and the node's position in its fragment. No printed type has a slash, so none can look like this. */
export function nodeName(program: Program, node: NodeId): string {
  const method = program.graph.method(node);
  return `${methodName(program, method)}/n${node - method.firstNode}`;
}

/** Class files allow nearly any character in a name. This leaves none that quotes, separates or fails to encode. */
export function plainText(name: string): string {
  return printable(name.replace(/["\\]/g, unicodeEscape));
}

/** A string literal of clingo. */
export function quoted(name: string): string {
  return `"${plainText(name).replaceAll('\\', '\\\\')}"`;
}

/** A node of DOT. Its name is its label, in which Graphviz reads entities. */
export function dotNode(name: string): string {
  return quoted(name).replaceAll('&', '&amp;');
}
