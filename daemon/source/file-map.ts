import { Access } from '../classfile/access.js';
import { signatureOf } from '../classfile/descriptors.js';
import { NONE } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import type { Declaration, Unit } from '../program/unit.js';
import type { World } from '../program/world.js';
import { lambdaOf } from './instructions.js';
import { isWithin, type Outline, type Region, type SourceClass, unnumbered } from './outline.js';
import { Placement } from './placement.js';
import { attempt, mismatch, notLoaded, Refusal, unresolved, withoutLines } from './refusal.js';
import type { SourceFile } from './source-file.js';

/** One source file with its loaded classes: which methods each region of it was compiled to. */
export class FileMap {
  private readonly placed = new Map<number, readonly Placement[] | Refusal>();

  constructor(
    readonly world: World,
    readonly file: SourceFile,
    readonly outline: Outline,
    readonly units: readonly Unit[],
  ) {}

  /** Throws unless every method that the region is a part of matches it. */
  placementsOf(region: number): readonly Placement[] {
    const placements = this.placed.get(region) ?? attempt(() => this.place(region));
    this.placed.set(region, placements);
    if (placements instanceof Refusal) throw placements;
    return placements;
  }

  /** For each region, its placements or why it has none. Initialisers count with their constructors. */
  placeAll(): (Placement | Refusal)[] {
    return this.outline.regions.flatMap<Placement | Refusal>(({ kind }, id) =>
      kind === 'instance' ? [] : attempt(() => this.placementsOf(id)),
    );
  }

  /** The instructions that an event may be, in all the methods of its region. */
  nodesOf(event: number, region: number): NodeId[] {
    return this.placementsOf(region).flatMap(({ candidates }) => candidates.get(event)?.map(({ node }) => node) ?? []);
  }

  mismatch(region: Region, difference: string): Refusal {
    return mismatch(this.file.location, this.subjectOf(region), difference);
  }

  private subjectOf({ kind, name, class: owner = NONE, lines }: Region): string {
    if (kind === 'lambda') return `the lambda at line ${lines[0]}`;
    const simpleName = this.outline.classes[owner].name.replace(/^.*\//, '');
    if (kind === 'method') return `${simpleName}.${name}`;
    return `${kind === 'constructor' ? 'a constructor' : 'the initialisers'} of ${simpleName}`;
  }

  private place(id: number): readonly Placement[] {
    const { regions, classes, error } = this.outline;
    const region = regions[id];
    const owner = classes[region.class ?? NONE];
    const initialisers = region.steps.includes('initialisers') ? regions[owner.initialisers] : undefined;
    if (region.isUnresolved || initialisers?.isUnresolved) throw unresolved(this.file.location, error);
    if (region.kind === 'instance') return this.placeInitialisers(region);
    const methods = region.kind === 'lambda' ? this.lambdaBodies(region) : this.methodsFor(region, owner);
    if (methods.length === 0 && region.kind === 'static' && region.steps.length === 0) return [];
    if (methods.length === 0) throw this.mismatch(region, 'the class has no such method');
    const lineless = methods.find((method) => method.lineAt(MAX_OFFSET) === undefined);
    if (lineless) throw withoutLines(this.world.symbols.printType(lineless.owner));
    const near = methods.filter((method) => isWithin(firstLineOf(method), region.lines));
    if (near.length === 0) {
      const [from, to] = region.lines;
      throw this.mismatch(
        region,
        `the code is on lines ${from} to ${to}, and the class has it at line ${firstLineOf(methods[0])}`,
      );
    }
    const placements = near.map((method) => new Placement(this.world, this.outline, id, method));
    const fitting = placements.filter(({ difference }) => difference === undefined);
    if (fitting.length === 0) throw this.mismatch(region, placements[0].difference ?? '');
    return fitting;
  }

  /** A constructor that the source lacks would have a copy of them that nobody knows of. */
  private placeInitialisers(region: Region): Placement[] {
    const { regions, classes } = this.outline;
    const all = regions.flatMap((other, id) =>
      other.kind === 'constructor' && other.class === region.class ? this.placementsOf(id) : [],
    );
    const units = new Set(all.map(({ method }) => method.definition?.unit));
    const constructors = this.unitsFor(classes[region.class ?? NONE])
      .filter((unit) => units.has(unit))
      .flatMap((unit) => this.named(unit, '<init>'));
    if (constructors.some((constructor) => !all.some(({ method }) => method === constructor)))
      throw this.mismatch(region, 'the class has a constructor that the source does not have');
    return all.filter(({ region: { steps } }) => steps.includes('initialisers'));
  }

  private methodsFor(region: Region, owner: SourceClass): Declaration[] {
    const { name = '<clinit>', descriptor = '()V' } = region;
    const parametersOf = (text: string): string =>
      `,${signatureOf(text)
        .parameters.map(({ descriptor }) => `${unnumbered(descriptor)},`)
        .join('')}`;
    const fits = ({ member }: Declaration): boolean => {
      const [, actual] = this.world.symbols.partsOf(member);
      if (region.kind !== 'constructor' || !owner.hasHiddenParameters)
        return unnumbered(actual) === unnumbered(descriptor);
      return region.isImplicit === true || parametersOf(actual).includes(parametersOf(descriptor));
    };
    return this.unitsFor(owner).flatMap((unit) => this.named(unit, name).filter(fits));
  }

  private named(unit: Unit, name: string): Declaration[] {
    const isWritten = (method: Declaration): boolean =>
      method.isMethod && (name === '<clinit>' || !method.is(Access.Synthetic));
    return unit
      .declarationsOf(unit.definitions[0])
      .filter((method) => isWritten(method) && this.world.symbols.partsOf(method.member)[0] === name);
  }

  private unitsFor(owner: SourceClass): Unit[] {
    const { graph, symbols, classes } = this.world;
    const made = this.creations(owner)?.map((node) => symbols.types.text(graph.type(node)));
    const units = this.units.filter(({ name }) => made?.includes(name) ?? unnumbered(name) === unnumbered(owner.name));
    const absent = made
      ? made.find((name) => !units.some((unit) => unit.name === name))
      : units.length === 0
        ? owner.name
        : undefined;
    if (absent === undefined) return units;
    const type = symbols.types.intern(absent);
    if (classes.definitionsOf(type).length > 0) throw withoutLines(symbols.printType(type));
    if (!classes.isMissing(type)) throw notLoaded(absent);
    throw mismatch(this.file.location, symbols.printType(type), 'there is no class file of that name');
  }

  private lambdaBodies(region: Region): Declaration[] {
    const { graph, symbols } = this.world;
    const bodies = (this.creations(region) ?? []).flatMap((node) => {
      const { definition } = graph.method(node);
      const printed = lambdaOf(this.world, node);
      const members = definition?.unit.declarationsOf(definition) ?? [];
      return members.filter(({ isMethod, member }) => isMethod && symbols.printMember(member) === printed);
    });
    return [...new Set(bodies)];
  }

  /** The allocations that may make the object of a lambda or an anonymous class. */
  private creations({ creator, creatorRegion = NONE }: Region | SourceClass): NodeId[] | undefined {
    const nodes = creator === undefined ? undefined : this.nodesOf(creator, creatorRegion);
    if (nodes?.length === 0) throw leftOut();
    return nodes;
  }
}

const MAX_OFFSET = 0xffff;

export function leftOut(): Refusal {
  return new Refusal('no-code', 'the compiler has left this code out, since it can never run.');
}

/** Some compilers give the instructions that save an outer object no line. */
function firstLineOf(method: Declaration): number | undefined {
  for (let offset = 0; offset <= MAX_OFFSET; offset++) {
    const line = method.lineAt(offset);
    if (line !== undefined) return line;
  }
  return undefined;
}
