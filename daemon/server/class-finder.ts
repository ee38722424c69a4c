import { distance } from 'fastest-levenshtein';
import type { MethodPattern } from '../../protocol/names.js';
import type { TypeId } from '../program/symbols.js';
import type { Declaration, Definition } from '../program/unit.js';
import type { World } from '../program/world.js';

const SUGGESTIONS = 3;

/** The candidates that are closest to `wanted` by the text that `by` gives for each. */
export function nearest<T>(wanted: string, candidates: Iterable<T>, by: (candidate: T) => string): T[] {
  const ranked = [...candidates].map((candidate) => ({
    candidate,
    cost: distance(wanted.toLowerCase(), by(candidate).toLowerCase()),
  }));
  ranked.sort((a, b) => a.cost - b.cost);
  return ranked
    .slice(0, SUGGESTIONS)
    .filter(({ cost }) => cost <= ranked[0].cost + 2)
    .map(({ candidate }) => candidate);
}

const lastPart = (name: string): string => name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('.')) + 1);

/** Finds the loaded classes and methods that a pattern names. */
export class ClassFinder {
  private bySimpleName: { revision: number; types: Map<string, TypeId[]> } | undefined;

  constructor(private readonly world: World) {}

  /** The methods, one class at a time. */
  *methods({ path, member, wildcard, descriptor }: MethodPattern): Generator<readonly Declaration[]> {
    const { symbols, dispatch } = this.world;
    const classes = wildcard ? this.under(path) : member ? [] : this.preferOwn(this.named(path));
    for (const definition of classes) yield methodsOf(definition);
    if (wildcard || classes.length > 0) return;
    const dot = path.lastIndexOf('.');
    const start = `${path.slice(dot + 1)}.${descriptor ?? '('}`;
    const owners = dot < 0 ? [] : this.named(path.slice(0, dot));
    const isWhole = descriptor !== undefined && descriptor.includes(')') && !descriptor.endsWith(')');
    const matchesIn = (definition: Definition): Declaration[] =>
      isWhole
        ? dispatch
            .declared(definition.type, symbols.selectors.intern(start))
            .filter((method) => method.definition === definition)
        : methodsOf(definition).filter(({ selector }) => symbols.selectors.text(selector).startsWith(start));
    for (const definition of this.preferOwn(owners.filter((owner) => matchesIn(owner).length > 0)))
      yield matchesIn(definition);
  }

  /** Whether `path` is the full name of a class and one of its methods, which takes no search to find. */
  isExact({ path, descriptor }: MethodPattern): boolean {
    return descriptor !== undefined && this.exactly(path.slice(0, path.lastIndexOf('.'))).length > 0;
  }

  /** What to tell a user whose pattern matches nothing. */
  hint({ path, member, wildcard }: MethodPattern): string {
    const { symbols, classes } = this.world;
    const dot = path.lastIndexOf('.');
    const owner = path.slice(0, Math.max(dot, 0));
    const owners = wildcard ? [] : this.preferOwn(this.named(owner));
    if (owners.length > 0) {
      const methods = nearest(lastPart(path), owners.flatMap(methodsOf), ({ member }) => symbols.partsOf(member)[0]);
      if (methods.length > 0) return `Nearest: ${methods.map(({ member }) => symbols.printMember(member)).join(', ')}`;
    }
    const isMeant = (type: TypeId): boolean =>
      [path, owner].some((name) => endsWithName(symbols.printType(type), name));
    const waiting = [...classes.availableTypes()].find(isMeant);
    if (waiting !== undefined)
      return `The class ${symbols.printType(waiting)} is on the class path but is not loaded yet.`;
    const types = [...classes.definedTypes()].filter((type) => this.exactly(symbols.types.text(type)).length > 0);
    const isOwn = (type: TypeId): boolean => !classes.definitionsOf(type)[0].unit.fromJdk;
    const ownFirst = [...types.filter(isOwn), ...types.filter((type) => !isOwn(type))];
    if (wildcard) {
      const packages = new Set(ownFirst.map((type) => symbols.printType(type).replace(/[^.]*$/, '*')));
      return `Nearest: ${nearest(`${path}.*`, packages, String).join(', ')}`;
    }
    const wanted = dot > 0 && (member || /^\p{Ll}/u.test(lastPart(path))) ? owner : path;
    const parts = wanted.split('.').length;
    const tail = (type: TypeId): string => symbols.printType(type).split('.').slice(-parts).join('.');
    const sameName = ownFirst.filter((type) => lastPart(symbols.types.text(type)) === lastPart(wanted));
    return `Nearest: ${nearest(wanted, sameName.length > 0 ? sameName : ownFirst, tail)
      .map((type) => symbols.printType(type))
      .join(', ')}`;
  }

  private exactly(name: string): Definition[] {
    const type = this.world.symbols.types.find(name.replaceAll('.', '/'));
    return type === undefined ? [] : this.world.classes.definitionsOf(type).filter(({ index }) => index === 0);
  }

  /** By its full name, or else by the end of it. A nested class can be spelt with `.` or `$`. */
  private named(name: string): Definition[] {
    const exact = this.exactly(name);
    if (exact.length > 0) return exact;
    const { symbols } = this.world;
    const types = this.simpleNames().get(lastPart(name.replaceAll('$', '.'))) ?? [];
    return types
      .filter((type) => endsWithName(symbols.printType(type), name))
      .flatMap((type) => this.exactly(symbols.types.text(type)));
  }

  /** A package with its subpackages, or a class with its nested classes. */
  private under(path: string): Definition[] {
    const { symbols, classes } = this.world;
    const outer = this.preferOwn(this.named(path));
    const starts = [
      path === '' ? '' : `${path.replaceAll('.', '/')}/`,
      ...outer.map(({ type }) => `${symbols.types.text(type)}$`),
    ];
    const names = [...classes.definedTypes()].map((type) => symbols.types.text(type));
    return [
      ...outer,
      ...names.filter((name) => starts.some((start) => name.startsWith(start))).flatMap((name) => this.exactly(name)),
    ];
  }

  /** `Node` means the application's class of that name, and not the dozens in the JDK. */
  private preferOwn(definitions: Definition[]): Definition[] {
    const own = definitions.filter(({ unit }) => !unit.fromJdk);
    return own.length > 0 ? own : definitions;
  }

  private simpleNames(): Map<string, TypeId[]> {
    const { revision, classes, symbols } = this.world;
    if (this.bySimpleName?.revision === revision) return this.bySimpleName.types;
    const types = new Map<string, TypeId[]>();
    for (const type of classes.definedTypes()) {
      const name = symbols.types.text(type);
      const simple = name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('$')) + 1);
      if (!types.get(simple)?.push(type)) types.set(simple, [type]);
    }
    this.bySimpleName = { revision, types };
    return types;
  }
}

function endsWithName(full: string, name: string): boolean {
  return name !== '' && `.${full.replaceAll('$', '.')}`.endsWith(`.${name.replaceAll('$', '.')}`);
}

export function methodsOf(definition: Definition): Declaration[] {
  return definition.unit.declarationsOf(definition).filter(({ isMethod }) => isMethod);
}
