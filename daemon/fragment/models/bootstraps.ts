import { ANY } from '../../../protocol/exposure.js';
import type { Bootstrap, ClassFile } from '../../classfile/class-file.js';
import {
  type Constant,
  type ConstantPool,
  type Dynamic,
  type Handle,
  HandleKind,
} from '../../classfile/constant-pool.js';
import { ClassFormatError } from '../../classfile/cursor.js';
import { CLASS, isArray, OBJECT, signatureOf, STRING, valueTypeOf } from '../../classfile/descriptors.js';
import type { FragmentBuilder } from '../builder.js';
import { Cost, spend } from '../effort.js';
import { NodeKind, NONE, Origin, type UnitDraft } from '../fragment.js';
import { exposeMember, exposeName } from './expose.js';
import { addProxy } from './generated.js';
import { lowerLambda } from './lambdas.js';

/** Returns the site's result, or `undefined` to have it treated as a foreign bootstrap method. */
type BootstrapModel = (
  unit: UnitDraft,
  builder: FragmentBuilder,
  site: Dynamic,
  constants: readonly Constant[],
  operands: readonly number[],
) => number | undefined;

const EQUALS = '(Ljava/lang/Object;)Z';
const TO_STRING = '()Ljava/lang/String;';

const concatenation: BootstrapModel = (_unit, builder, _site, constants, operands) => {
  if (constants.some(({ kind }) => kind === 'dynamic' || kind === 'handle')) return undefined;
  for (const operand of operands) builder.callOnObject('toString', TO_STRING, [operand]);
  return builder.unknown(STRING, Origin.Bootstrap);
};

/** A record's `toString`, `hashCode` and `equals` call the same method on each component. */
const recordMethod: BootstrapModel = (_unit, builder, site, constants, operands) => {
  const getters = constants.slice(2).filter((item) => item.kind === 'handle' && item.reference === HandleKind.GetField);
  if (getters.length !== constants.length - 2 || operands.length !== (site.name === 'equals' ? 2 : 1)) return undefined;
  const descriptor = site.name === 'equals' ? EQUALS : site.name === 'hashCode' ? '()I' : TO_STRING;
  for (const { member } of getters as Handle[]) {
    if (valueTypeOf(member.descriptor).reference === undefined) continue;
    const components = operands.map((record) => builder.synthetic(builder.getField(member, record)));
    builder.callOnObject(site.name, descriptor, components);
  }
  return builder.unknown(signatureOf(site.descriptor).result.reference, Origin.Bootstrap);
};

/** A pattern switch yields the number of a case. It compares its operand with constant labels by calling methods. */
const patternSwitch: BootstrapModel = (_unit, builder, _site, constants, [selector = NONE]) => {
  if (selector === NONE) return NONE;
  if (constants.some(({ kind }) => kind === 'string')) {
    builder.callOnObject('equals', EQUALS, [builder.unknown(STRING, Origin.Constant), selector]);
  }
  if (constants.some(({ kind }) => kind === 'int')) {
    const intValue = { owner: 'java/lang/Number', name: 'intValue', descriptor: '()I' };
    builder.synthetic(builder.call(NodeKind.CallVirtual, intValue, [builder.cast(selector, intValue.owner)]));
  }
  return NONE;
};

const MODELS: ReadonlyMap<string, BootstrapModel> = new Map([
  ['java/lang/invoke/LambdaMetafactory.metafactory', lowerLambda],
  ['java/lang/invoke/LambdaMetafactory.altMetafactory', lowerLambda],
  ['java/lang/invoke/StringConcatFactory.makeConcat', concatenation],
  ['java/lang/invoke/StringConcatFactory.makeConcatWithConstants', concatenation],
  ['java/lang/runtime/ObjectMethods.bootstrap', recordMethod],
  ['java/lang/runtime/SwitchBootstraps.typeSwitch', patternSwitch],
  ['java/lang/runtime/SwitchBootstraps.enumSwitch', () => NONE],
]);

/** Lowers what a class's constant pool computes at run time: `ldc`, dynamic constants and `invokedynamic`. */
export class Bootstraps {
  readonly pool: ConstantPool;
  private readonly exposed = new Set<Bootstrap>();
  private readonly implemented = new Set<string>([OBJECT, STRING]);

  constructor(
    private readonly unit: UnitDraft,
    private readonly file: ClassFile,
  ) {
    this.pool = file.pool;
  }

  /** Constants are shared between classes, so they are unknown objects and not allocations. */
  constant(builder: FragmentBuilder, index: number): number {
    const constant = this.pool.constant(index);
    switch (constant.kind) {
      case 'string':
        return builder.unknown(STRING, Origin.Constant, constant.text);
      case 'class':
        return builder.unknown(CLASS, Origin.Constant, constant.text);
      case 'methodType':
        return builder.unknown('java/lang/invoke/MethodType', Origin.Constant);
      case 'handle':
        this.exposeAll([constant]);
        return builder.unknown('java/lang/invoke/MethodHandle', Origin.Constant);
      case 'dynamic':
        this.exposeAll([constant]);
        this.implement(valueTypeOf(constant.descriptor).reference);
        return builder.unknown(valueTypeOf(constant.descriptor).reference, Origin.Bootstrap);
      default:
        return NONE;
    }
  }

  invoke(builder: FragmentBuilder, site: Dynamic, operands: readonly number[]): number {
    const bootstrap = this.bootstrapOf(site);
    const { owner, name } = bootstrap.method.member;
    const constants = this.constantsOf(bootstrap);
    const modelled = MODELS.get(`${owner}.${name}`)?.(this.unit, builder, site, constants, operands);
    if (modelled !== undefined) {
      this.exposeAll(constants.filter(({ kind }) => kind === 'dynamic'));
      return modelled;
    }
    this.link(site);
    return builder.opaque(operands, signatureOf(site.descriptor).result.reference, Origin.Bootstrap);
  }

  /** For code that cannot be read, which may run any of the class's call sites. */
  linkAll(): void {
    for (const site of this.pool.callSites()) this.link(site);
  }

  private link(site: Dynamic): void {
    this.exposeAll([site]);
    this.implement(signatureOf(site.descriptor).result.reference);
  }

  /** A bootstrap method can spin a class for the interface that it yields, as any that wraps the metafactory does. */
  private implement(type: string | undefined): void {
    if (type === undefined || isArray(type) || this.implemented.has(type)) return;
    this.implemented.add(type);
    addProxy(this.unit, [type]);
  }

  /** A foreign bootstrap method can link to any member that it is handed, as a handle or by name. */
  private exposeAll(pending: Constant[]): void {
    for (let constant = pending.pop(); constant; constant = pending.pop()) {
      if (constant.kind === 'handle') exposeMember(this.unit, constant.member);
      else if (constant.kind === 'string') exposeName(this.unit, ANY, constant.text);
      else if (constant.kind === 'class') this.unit.expose({ kind: 'method', owner: constant.text, name: '<init>' });
      else if (constant.kind === 'dynamic') {
        exposeName(this.unit, ANY, constant.name);
        const bootstrap = this.bootstrapOf(constant);
        if (!this.exposed.has(bootstrap)) pending.push(bootstrap.method, ...this.constantsOf(bootstrap));
        this.exposed.add(bootstrap);
      }
    }
  }

  private constantsOf(bootstrap: Bootstrap): Constant[] {
    spend(bootstrap.arguments.length * Cost.Link);
    return bootstrap.arguments.map((index) => this.pool.constant(index));
  }

  private bootstrapOf({ bootstrap }: Dynamic): Bootstrap {
    if (bootstrap >= this.file.bootstraps.length) throw new ClassFormatError(`bootstrap method ${bootstrap} is absent`);
    return this.file.bootstraps[bootstrap];
  }
}
