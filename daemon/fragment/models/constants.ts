import { CLASS, isArray, OBJECT, STRING } from '../../classfile/descriptors.js';
import type { FragmentBuilder } from '../builder.js';
import { isCall, type NodeDraft, NodeKind, NONE, Origin, selectorOf } from '../fragment.js';
import { sourcesOf } from '../sources.js';

// Follows string and class constants within one class: through locals, arrays, fields, parameters and results.

/** The constants that a value may be or, for an array, may hold. */
export interface Constants {
  readonly texts: readonly string[];
  /** The fields, parameters and results of this class that the value is read from. */
  readonly places: readonly string[];
  /** Whether the value may be anything else. Other classes can write to a place, so that always counts. */
  readonly computed: boolean;
}

export const COMPUTED: Constants = { texts: [], places: [], computed: true };

const CARRIERS: ReadonlySet<string | undefined> = new Set([CLASS, STRING, `[L${CLASS};`, `[L${STRING};`]);

/** Begins a text that stands for some subtype of the class that follows. No class's name begins like this. */
export const SUBTYPE_OF = '<:';

const MAX_DEPTH = 8;

/** `class$` is how compilers spelt a class literal before Java 5. */
const CLASS_BY_NAME = /^(?:forName|loadClass|findClass|class\$|classForName)$/;

export function findsClassByName({ name, descriptor }: NonNullable<NodeDraft['member']>): boolean {
  return CLASS_BY_NAME.test(name) && descriptor.endsWith(`)L${CLASS};`);
}

export function isEmpty({ texts, places }: Constants): boolean {
  return texts.length + places.length === 0;
}

export function union(parts: readonly Constants[]): Constants {
  if (parts.length === 1) return parts[0];
  return {
    texts: parts.flatMap(({ texts }) => texts),
    places: parts.flatMap(({ places }) => places),
    computed: parts.some(({ computed }) => computed),
  };
}

/** What the methods of a class put into its places. */
export class Places {
  private readonly contents = new Map<string, Constants[]>();

  add(place: string, constants: Constants): void {
    const known = this.contents.get(place);
    if (known) known.push(constants);
    else this.contents.set(place, [constants]);
  }

  /** Complete only once every method has been added. */
  textsOf(constants: Constants): string[] {
    const texts = new Set(constants.texts);
    const reached = new Set(constants.places);
    for (const place of reached) {
      for (const content of this.contents.get(place) ?? []) {
        for (const text of content.texts) texts.add(text);
        for (const source of content.places) reached.add(source);
      }
    }
    return [...texts];
  }
}

/** The constants among the values of one method. */
export class MethodConstants {
  private readonly nodes: readonly NodeDraft[];
  private known: Map<NodeDraft, Constants> | undefined;
  private elements: Map<NodeDraft, number[]> | undefined;
  private depth = 0;

  constructor(private readonly builder: FragmentBuilder) {
    this.nodes = builder.nodes;
  }

  of(value: number | undefined = NONE): Constants {
    return union(sourcesOf(this.nodes, value).map((source) => this.ofSource(source)));
  }

  /** Adds what this method stores, passes and returns within its class. */
  addTo(places: Places): void {
    const { owner, method } = this.builder;
    for (const { kind, member, operands } of this.nodes) {
      if (kind !== NodeKind.Return && member?.owner !== owner.name) continue;
      const isStore = kind === NodeKind.PutStatic || kind === NodeKind.PutField;
      if (member && !isStore && !isCall(kind)) continue;
      for (let at = isStore ? operands.length - 1 : 0; at < operands.length; at++) {
        if (operands[at] === NONE || !CARRIERS.has(this.nodes[operands[at]].type)) continue;
        const constants = this.of(operands[at]);
        if (!isEmpty(constants)) places.add(placeOf(member ?? method, isCall(kind) ? at : NONE), constants);
      }
    }
  }

  private ofSource(source: NodeDraft): Constants {
    let constants = this.known?.get(source);
    if (constants) return constants;
    // The depth ends a cycle such as `type = type.asSubclass(Base.class)` in a loop.
    if (this.depth > MAX_DEPTH) return COMPUTED;
    this.depth++;
    const { texts, places, computed } = this.derive(source);
    this.depth--;
    constants = { texts: distinct(texts), places: distinct(places), computed };
    (this.known ??= new Map()).set(source, constants);
    return constants;
  }

  private derive(node: NodeDraft): Constants {
    const { kind, detail, constant, member, operands } = node;
    if (kind === NodeKind.Unknown && detail === Origin.Constant && constant !== undefined) {
      return { texts: [constant], places: [], computed: false };
    }
    if (!CARRIERS.has(node.type)) return COMPUTED;
    if (kind === NodeKind.Parameter) return readFrom(placeOf(this.builder.method, this.nodes.indexOf(node)));
    if (kind === NodeKind.Allocation) return union([COMPUTED, ...this.storedIn(node).map((value) => this.of(value))]);
    if (kind === NodeKind.GetElement) return this.of(operands[0]);
    if (!member) return COMPUTED;
    if (findsClassByName(member)) {
      const name = operands.find((operand) => operand !== NONE && this.nodes[operand].type === STRING);
      return name === undefined ? COMPUTED : this.of(name);
    }
    if (member.name === 'getClass' && operands.length === 1) return this.classOf(operands[0]);
    if (member.owner === CLASS && member.name === 'asSubclass') return this.of(operands[0]);
    // An object's declared type may be among the interfaces of its class.
    if (member.owner === CLASS && member.name === 'getInterfaces') return union([COMPUTED, this.of(operands[0])]);
    return member.owner === this.builder.owner.name ? readFrom(placeOf(member)) : COMPUTED;
  }

  /** Only the declared type is known of an object's class. */
  private classOf(value: number): Constants {
    const types = value === NONE ? [] : [this.nodes[value], ...sourcesOf(this.nodes, value)].map(({ type }) => type);
    const texts = types.flatMap((type) =>
      type === undefined || type === OBJECT || isArray(type) ? [] : [SUBTYPE_OF + type],
    );
    return { texts, places: [], computed: true };
  }

  private storedIn(array: NodeDraft): readonly number[] {
    if (!this.elements) {
      this.elements = new Map();
      for (const { kind, operands } of this.nodes) {
        for (const base of kind === NodeKind.PutElement ? sourcesOf(this.nodes, operands[0]) : []) {
          const stored = this.elements.get(base);
          if (stored) stored.push(operands[1]);
          else this.elements.set(base, [operands[1]]);
        }
      }
    }
    return this.elements.get(array) ?? [];
  }
}

/** A field or a method's result, or with `position` a parameter. */
function placeOf({ name, descriptor }: { name: string; descriptor: string }, position: number = NONE): string {
  return `${position}.${selectorOf(name, descriptor)}`;
}

function distinct(texts: readonly string[]): readonly string[] {
  return texts.length < 2 ? texts : [...new Set(texts)];
}

function readFrom(place: string): Constants {
  return { texts: [], places: [place], computed: true };
}
