import { Access } from '../../classfile/access.js';
import { type Constant, type Dynamic, type Handle, HandleKind, type MemberRef } from '../../classfile/constant-pool.js';
import {
  descriptorOf,
  OBJECT,
  SERIALIZABLE,
  signatureOf,
  type ValueType,
  valueTypeOf,
} from '../../classfile/descriptors.js';
import { type CallKind, FragmentBuilder } from '../builder.js';
import { ClassFlag, type ClassHeader, NodeKind, NONE, printedMethod, type UnitDraft } from '../fragment.js';
import { finishSynthetic } from '../simplify.js';
import { lowerCall } from './calls.js';

/** The flags of `LambdaMetafactory.altMetafactory`. */
const enum LambdaFlag {
  Serializable = 1,
  Markers = 2,
  Bridges = 4,
}

const WRAPPERS: Readonly<Record<string, readonly [wrapper: string, unbox: string]>> = {
  Z: ['java/lang/Boolean', 'booleanValue'],
  C: ['java/lang/Character', 'charValue'],
  B: ['java/lang/Byte', 'byteValue'],
  S: ['java/lang/Short', 'shortValue'],
  I: ['java/lang/Integer', 'intValue'],
  J: ['java/lang/Long', 'longValue'],
  F: ['java/lang/Float', 'floatValue'],
  D: ['java/lang/Double', 'doubleValue'],
};

const CALL_KINDS: Readonly<Partial<Record<HandleKind, CallKind>>> = {
  [HandleKind.InvokeVirtual]: NodeKind.CallVirtual,
  [HandleKind.InvokeInterface]: NodeKind.CallVirtual,
  [HandleKind.InvokeStatic]: NodeKind.CallStatic,
  [HandleKind.InvokeSpecial]: NodeKind.CallSpecial,
  [HandleKind.NewInvokeSpecial]: NodeKind.CallSpecial,
};

interface Recipe {
  readonly interfaces: readonly string[];
  /** The interface method's descriptor and those of its bridges. */
  readonly descriptors: readonly string[];
  readonly implementation: Handle;
  readonly kind: CallKind;
  /** The parameter types that are enforced on each call. */
  readonly enforced: readonly ValueType[];
}

/**
 * Adds the class that `LambdaMetafactory` would spin for this site, and returns its instance. Returns `undefined` if
 * the arguments are not what the factory takes.
 */
export function lowerLambda(
  unit: UnitDraft,
  builder: FragmentBuilder,
  site: Dynamic,
  constants: readonly Constant[],
  operands: readonly number[],
): number | undefined {
  const recipe = recipeOf(site, constants);
  if (!recipe) return undefined;
  const name = unit.syntheticName('Lambda');
  const header = { name, flags: Access.Final | ClassFlag.Lambda, superName: OBJECT, interfaces: recipe.interfaces };
  const captures = signatureOf(site.descriptor).parameters.map(({ descriptor }, index): MemberRef => {
    return { owner: name, name: `arg$${index + 1}`, descriptor };
  });
  const instance = builder.allocate(name);
  captures.forEach((field, index) => builder.synthetic(builder.putField(field, instance, operands[index])));
  const { member } = recipe.implementation;
  unit.classes.push({
    ...header,
    fields: captures.map(({ name, descriptor }) => ({ name, descriptor, access: Access.Private | Access.Final })),
    methods: recipe.descriptors.map((descriptor) => {
      return finishSynthetic(forwarder(header, site.name, descriptor, captures, recipe));
    }),
    lambda: {
      site: `${printedMethod(builder.owner.name, builder.method)}@${builder.offset}`,
      implementation: printedMethod(member.owner, member),
    },
  });
  return instance;
}

function recipeOf(site: Dynamic, constants: readonly Constant[]): Recipe | undefined {
  const [erased, implementation, instantiated, ...rest] = constants;
  const { parameters: captured, result } = signatureOf(site.descriptor);
  if (erased?.kind !== 'methodType' || instantiated?.kind !== 'methodType') return undefined;
  if (implementation.kind !== 'handle' || result.reference === undefined) return undefined;
  const number = (): number => {
    const constant = rest.shift();
    return constant?.kind === 'int' ? constant.value : 0;
  };
  const texts = (): string[] => rest.splice(0, number()).flatMap((item) => ('text' in item ? [item.text] : []));
  const flags = number();
  const interfaces = [result.reference, ...(flags & LambdaFlag.Markers ? texts() : [])];
  if (flags & LambdaFlag.Serializable) interfaces.push(SERIALIZABLE);
  const descriptors = [...new Set([erased.text, ...(flags & LambdaFlag.Bridges ? texts() : [])])];
  const enforced = signatureOf(instantiated.text).parameters;
  const kind = CALL_KINDS[implementation.reference];
  if (kind === undefined || expectedBy(implementation).length !== captured.length + enforced.length) return undefined;
  if (descriptors.some((descriptor) => signatureOf(descriptor).parameters.length !== enforced.length)) return undefined;
  return { interfaces, descriptors, implementation, kind, enforced };
}

function expectedBy({ reference, member }: Handle): readonly ValueType[] {
  const { parameters } = signatureOf(member.descriptor);
  if (reference === HandleKind.InvokeStatic || reference === HandleKind.NewInvokeSpecial) return parameters;
  return [valueTypeOf(descriptorOf(member.owner)), ...parameters];
}

function forwarder(
  owner: ClassHeader,
  name: string,
  descriptor: string,
  captures: readonly MemberRef[],
  { implementation, kind, enforced }: Recipe,
): FragmentBuilder {
  const builder = new FragmentBuilder(owner, { name, descriptor, access: Access.Public });
  const [self, ...parameters] = builder.parameters();
  const expected = expectedBy(implementation);
  const operands = [
    ...captures.map((field) => {
      const value = builder.getField(field, self);
      return builder.nodes[value].type === undefined ? NONE : value;
    }),
    ...parameters.map((value, index) => {
      const { reference } = enforced[index];
      const checked = reference === undefined ? value : builder.cast(value, reference);
      return adapt(builder, checked, enforced[index], expected[captures.length + index]);
    }),
  ];
  const { member } = implementation;
  if (implementation.reference === HandleKind.NewInvokeSpecial) {
    const instance = builder.allocate(member.owner);
    builder.call(kind, member, [instance, ...operands]);
    builder.return(instance);
  } else {
    const result = lowerCall(builder, kind, member, operands);
    builder.return(adapt(builder, result, signatureOf(member.descriptor).result, signatureOf(descriptor).result));
  }
  return builder;
}

/** Boxes or unboxes, with the calls that the spun class would make. */
function adapt(builder: FragmentBuilder, value: number, from: ValueType, to: ValueType): number {
  if (from.slots === 0 || to.slots === 0) return NONE;
  if (from.reference !== undefined && to.reference !== undefined) return value;
  if (to.reference !== undefined) {
    const primitive = Object.keys(WRAPPERS).find((key) => WRAPPERS[key][0] === to.reference) ?? from.descriptor;
    const [owner] = WRAPPERS[primitive];
    const valueOf = { owner, name: 'valueOf', descriptor: `(${primitive})L${owner};` };
    return builder.call(NodeKind.CallStatic, valueOf, [NONE]);
  }
  if (from.reference !== undefined) {
    // A `Character` is no `Number`, so it is unboxed first and widened afterwards.
    const primitive = from.reference === WRAPPERS.C[0] ? 'C' : to.descriptor;
    const [wrapper, name] = WRAPPERS[primitive];
    const owner = primitive === 'Z' || primitive === 'C' ? wrapper : 'java/lang/Number';
    builder.call(NodeKind.CallVirtual, { owner, name, descriptor: `()${primitive}` }, [value]);
  }
  return NONE;
}
