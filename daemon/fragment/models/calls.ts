import type { MemberRef } from '../../classfile/constant-pool.js';
import { CLASS, isArray, OBJECT } from '../../classfile/descriptors.js';
import type { CallKind, FragmentBuilder } from '../builder.js';
import { type ClassHeader, NodeFlag, NodeKind, NONE } from '../fragment.js';

// Calls that are lowered where they are made. Through the callee's one fragment, the values of all callers would merge.

interface CallModel {
  /** Whether the model stands for the whole callee. If not, the arguments flow into the callee as well. */
  readonly complete: boolean;
  /** Adds the model's nodes and returns the call's result. */
  lower(builder: FragmentBuilder, operands: readonly number[]): number;
}

/** A shallow copy has its original's class and contents, so one abstract object stands for both. */
const SHALLOW_COPY: CallModel = { complete: true, lower: (builder, [original]) => builder.duplicate(original) };

/** The same, but for an analysis that knows an empty original to have no elements. */
const RESIZED_COPY: CallModel = { complete: true, lower: (builder, [original]) => builder.resized(original) };

const FIRST_ARGUMENT: CallModel = { complete: false, lower: (_, [first]) => first };

const CLASS_CAST: CallModel = { complete: false, lower: (_, [, value]) => value };

const ARRAY_COPY: CallModel = {
  complete: true,
  lower(builder, [source, , destination]) {
    builder.putElement(destination, builder.getElement(source));
    return NONE;
  },
};

/** By class, then by name and descriptor. */
const STATIC_CALLS: ReadonlyMap<string, Readonly<Record<string, CallModel>>> = new Map(
  Object.entries<Record<string, CallModel>>({
    'java/lang/System': { 'arraycopy(Ljava/lang/Object;ILjava/lang/Object;II)V': ARRAY_COPY },
    'java/util/Arrays': {
      'copyOf([Ljava/lang/Object;I)[Ljava/lang/Object;': RESIZED_COPY,
      'copyOfRange([Ljava/lang/Object;II)[Ljava/lang/Object;': RESIZED_COPY,
    },
    'java/util/Objects': {
      'requireNonNull(Ljava/lang/Object;)Ljava/lang/Object;': FIRST_ARGUMENT,
      'requireNonNull(Ljava/lang/Object;Ljava/lang/String;)Ljava/lang/Object;': FIRST_ARGUMENT,
      'requireNonNull(Ljava/lang/Object;Ljava/util/function/Supplier;)Ljava/lang/Object;': FIRST_ARGUMENT,
    },
  }),
);

function modelOf(caller: ClassHeader, kind: CallKind, { owner, name, descriptor }: MemberRef): CallModel | undefined {
  if (kind === NodeKind.CallStatic) return STATIC_CALLS.get(owner)?.[name + descriptor];
  if (owner === CLASS && name === 'cast' && descriptor === '(Ljava/lang/Object;)Ljava/lang/Object;') return CLASS_CAST;
  if (name !== 'clone' || descriptor !== '()Ljava/lang/Object;') return undefined;
  // Further down, `invokespecial` may select a superclass's own `clone`, whichever class the instruction names.
  const reachesObject = kind === NodeKind.CallSpecial && owner === OBJECT && caller.superName === OBJECT;
  return reachesObject || isArray(owner) ? SHALLOW_COPY : undefined;
}

/** Adds a call and returns its result. */
export function lowerCall(builder: FragmentBuilder, kind: CallKind, method: MemberRef, operands: number[]): number {
  const call = builder.call(kind, method, operands);
  const model = modelOf(builder.owner, kind, method);
  if (!model) return call;
  builder.nodes[call].type = undefined;
  if (model.complete) builder.nodes[call].flags |= NodeFlag.Modelled;
  return model.lower(builder, operands);
}
