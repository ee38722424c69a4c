import { ANY } from '../../protocol/exposure.js';
import { OBJECT } from '../classfile/descriptors.js';
import { NodeFlag, NodeKind } from '../fragment/fragment.js';
import { RAISED_BY_THE_JVM } from '../fragment/models/jvm.js';
import type { NodeId } from '../program/graph.js';
import { NO_TYPE, type TypeId } from '../program/symbols.js';
import type { Declaration, Unit } from '../program/unit.js';
import type { Constraints } from './constraints.js';
import { listed, type Program } from './program.js';
import { commonArrays } from './unknown-classes.js';

/** Casts to these types are everywhere, so they say nothing of what reflection makes. */
const GENERAL = /^java\/(lang|util|io)\/[^/]+$/;

/** Whether all of a JDK counts as loaded, of which a program uses a small part. */
export function hasWholeJdk({ world, lookups }: Program): boolean {
  const [notLoaded] = world.classes.availableTypes();
  return notLoaded === undefined && world.classes.definitionsOf(lookups.object).some(({ unit }) => unit.fromJdk);
}

/**
 * The classes that an unknown object can have in a run from a main class. If it could have any, a single `toString` on
 * one would reach most of the JDK.
 */
export class UsedClasses {
  private readonly classes = new Set<TypeId>();
  private readonly arrays: TypeId[] = [];
  private readonly mentioned = new Set<TypeId>([NO_TYPE]);
  private readonly units = new Set<Unit>();
  /** What the JDK's service lists and its initialised classes name for reflection to construct. */
  private readonly named = new Set<TypeId>();
  private readonly casts = new Set<TypeId>();
  private hasNews = true;

  constructor(private readonly constraints: Constraints) {
    const { world, lookups } = constraints.program;
    const { types } = lookups.symbols;
    this.mention(types.intern(`[[L${OBJECT};`));
    for (const name of RAISED_BY_THE_JVM) this.admit(types.intern(name));
    for (const type of world.classes.missingSupertypes()) this.admit(type);
    for (const unit of world.units.values()) if (unit.name === '') this.followExposures(unit);
  }

  /** A class has instances only once it is initialised: JVMS 5.5. */
  initialise(type: TypeId): void {
    this.admit(type);
    for (const { unit } of this.constraints.program.world.classes.definitionsOf(type)) this.followExposures(unit);
  }

  follow(method: Declaration): void {
    const { graph } = this.constraints.program;
    this.hasNews = true;
    for (let node = graph.firstNode(method); node < method.endNode; node++) {
      const type = graph.type(node);
      if (type === NO_TYPE) continue;
      this.mention(type);
      if (graph.kind(node) === NodeKind.Unknown) this.admitMade(type);
      if (this.isCast(node)) this.casts.add(type);
    }
  }

  /** Admits the classes that depend on all that is reachable so far. */
  finishRound(): void {
    if (!this.hasNews) return;
    this.hasNews = false;
    const { program, sources } = this.constraints;
    const { lookups } = program;
    const isAwaited = (type: TypeId): boolean =>
      this.casts.has(type) && !GENERAL.test(lookups.symbols.types.text(type));
    for (const type of this.named) if (lookups.ancestry(type).types.some(isAwaited)) this.admit(type);
    for (const type of commonArrays(program, this.arrays, [...this.classes])) sources.admit(type);
  }

  private isCast(node: NodeId): boolean {
    const { graph, lookups } = this.constraints.program;
    if (graph.has(node, NodeFlag.Synthetic)) return false;
    return graph.kind(node) === NodeKind.Copy && graph.type(graph.base(node)) === lookups.object;
  }

  private followExposures(unit: Unit): void {
    if (this.units.size === this.units.add(unit).size) return;
    const { types } = this.constraints.program.lookups.symbols;
    for (const { owner, name } of unit.exposures) {
      if (owner === ANY || name !== '<init>') continue;
      if (unit.fromJdk) this.named.add(types.intern(owner));
      else this.admit(types.intern(owner));
    }
  }

  /** Reflection on a computed name may make any subtype of an application's own type. */
  private mention(type: TypeId): void {
    if (this.mentioned.size === this.mentioned.add(type).size) return;
    const { lookups, world } = this.constraints.program;
    const { isArray, element } = lookups.ancestry(type);
    if (isArray) {
      this.arrays.push(type);
      this.constraints.sources.admit(type);
      this.mention(element);
    } else if (!world.classes.definitionsOf(type).some(({ unit }) => unit.fromJdk)) {
      for (const subtype of listed(lookups.subtypes(type))) this.admit(subtype);
    }
  }

  /** A native can make an instance of the very type that it returns, and the elements of an array. */
  private admitMade(type: TypeId): void {
    if (type === NO_TYPE) return;
    this.admit(type);
    this.admitMade(this.constraints.program.lookups.ancestry(type).element);
  }

  private admit(type: TypeId): void {
    const { program, sources } = this.constraints;
    const { isInstantiable, isArray } = program.lookups.ancestry(type);
    if (isInstantiable) sources.admit(type);
    if (!isArray) this.classes.add(type);
  }
}
