import type { MethodPattern } from '../../protocol/names.js';
import { selectorOf } from '../fragment/fragment.js';
import { Index, keyOfText } from '../fragment/index-keys.js';
import type { MemberId, TypeId } from '../program/symbols.js';
import type { Declaration, Definition } from '../program/unit.js';
import type { World } from '../program/world.js';
import { Nearest } from './nearest.js';

const NAMES_PER_PAUSE = 64;
const METHODS_PER_PAUSE = 32;

const lastPart = (name: string): string => name.slice(Math.max(name.lastIndexOf('/'), name.lastIndexOf('.')) + 1);

/** Finds the loaded classes and methods that a pattern names. */
export class ClassFinder {
  constructor(private readonly world: World) {}

  /** The methods, a few at a time. A list is empty where a search for them has gone on for a while. */
  *methods({ path, member, wildcard, descriptor }: MethodPattern): Generator<readonly Declaration[]> {
    const { symbols, dispatch } = this.world;
    if (wildcard) return yield* this.under(path);
    const classes = member ? [] : this.preferOwn(this.named(path));
    for (const definition of classes) yield* methodsInParts(definition);
    if (classes.length > 0) return;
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

  /** The method that is declared under this printed name, if its name is an ordinary one. */
  printed(text: string): MemberId | undefined {
    const { symbols, dispatch } = this.world;
    const open = text.indexOf('(');
    const dot = text.lastIndexOf('.', open);
    const definition = open < 0 || dot < 0 ? undefined : this.exactly(text.slice(0, dot)).at(0);
    if (!definition) return undefined;
    const selector = symbols.selectors.intern(selectorOf(text.slice(dot + 1, open), text.slice(open)));
    return dispatch.declared(definition.type, selector).at(0)?.member;
  }

  /** A class that lowering has made has no sites that can be asked about. */
  hasClassFile(type: TypeId): boolean {
    const definition = this.world.classes.definitionsOf(type).at(0);
    return definition?.index === 0 && definition.unit.name !== '';
  }

  /** Whether `path` is the full name of a class and one of its methods, which takes no search to find. */
  isExact({ path, descriptor }: MethodPattern): boolean {
    return descriptor !== undefined && this.exactly(path.slice(0, path.lastIndexOf('.'))).length > 0;
  }

  /** What to tell a user whose pattern matches nothing. It pauses after each name. */
  *hint({ path, member, wildcard }: MethodPattern): Generator<void, string> {
    const { symbols, classes } = this.world;
    const dot = path.lastIndexOf('.');
    const owner = path.slice(0, Math.max(dot, 0));
    const methods = new Nearest(lastPart(path));
    for (const definition of wildcard ? [] : this.preferOwn(this.named(owner))) {
      for (const some of methodsInParts(definition)) {
        for (const { member } of some) methods.offer(symbols.printMember(member), symbols.partsOf(member)[0]);
        yield;
      }
    }
    if (methods.names.length > 0) return `Nearest: ${methods.names.join(', ')}`;
    for (const type of classes.availableTypes()) {
      const name = symbols.printType(type);
      if (endsWithName(name, path) || endsWithName(name, owner))
        return `The class ${name} is on the class path but is not loaded yet.`;
      yield;
    }
    const isMethod = dot > 0 && (member || /^\p{Ll}/u.test(lastPart(path)));
    const wanted = wildcard ? `${path}.*` : isMethod ? owner : path;
    const [parts, simpleName] = [wanted.split('.').length, lastPart(wanted)];
    const [any, sameName] = [new Nearest(wanted), new Nearest(wanted)];
    for (const [name, rank] of this.ownFirst()) {
      const list = lastPart(name) === simpleName ? sameName : any;
      if (wildcard) any.offer(name.slice(0, name.lastIndexOf('.') + 1) + '*', undefined, rank);
      else list.offer(name, name.split('.').slice(-parts).join('.'), rank);
      yield;
    }
    return `Nearest: ${(sameName.names.length > 0 ? sameName : any).names.join(', ')}`;
  }

  /** The application's classes with the rank 0, and then all with the rank 1. */
  private *ownFirst(): Generator<[name: string, rank: number]> {
    for (const { label } of this.world.units.ofApplication()) yield [label, 0];
    for (const name of this.world.units.classNames()) yield [name.replaceAll('/', '.'), 1];
  }

  private exactly(name: string): Definition[] {
    const internal = name.replaceAll('.', '/');
    const units = this.world.units.with(keyOfText(Index.Definitions, internal));
    return units.filter((unit) => unit.name === internal).map(({ definitions }) => definitions[0]);
  }

  /** By its full name, or else by the end of it. A nested class can be spelt with `.` or `$`. */
  private named(name: string): Definition[] {
    const exact = this.exactly(name);
    if (exact.length > 0) return exact;
    const units = this.world.units.with(keyOfText(Index.SimpleNames, lastPart(name.replaceAll('$', '.'))));
    return units.filter((unit) => endsWithName(unit.label, name)).map(({ definitions }) => definitions[0]);
  }

  /** The methods of a package with its subpackages, or of a class with its nested classes. */
  private *under(path: string): Generator<readonly Declaration[]> {
    const outer = this.preferOwn(this.named(path));
    const starts = [path === '' ? '' : `${path.replaceAll('.', '/')}/`, ...outer.map(({ unit }) => `${unit.name}$`)];
    for (const definition of outer) yield* methodsInParts(definition);
    let count = 0;
    for (const name of this.world.units.classNames()) {
      if (++count % NAMES_PER_PAUSE === 0) yield [];
      if (!starts.some((start) => name.startsWith(start))) continue;
      for (const definition of this.exactly(name)) yield* methodsInParts(definition);
    }
  }

  /** `Node` means the application's class of that name, and not the dozens in the JDK. */
  private preferOwn(definitions: Definition[]): Definition[] {
    const own = definitions.filter(({ unit }) => !unit.fromJdk);
    return own.length > 0 ? own : definitions;
  }
}

function endsWithName(full: string, name: string): boolean {
  return name !== '' && `.${full.replaceAll('$', '.')}`.endsWith(`.${name.replaceAll('$', '.')}`);
}

function* methodsInParts(definition: Definition): Generator<readonly Declaration[]> {
  const { unit } = definition;
  let methods: Declaration[] = [];
  for (let ordinal = 0, count = unit.body.declarationCount; ordinal < count; ordinal++) {
    const member = unit.declaration(ordinal);
    if (member.isMethod && member.definition === definition) methods.push(member);
    if (ordinal % METHODS_PER_PAUSE !== METHODS_PER_PAUSE - 1 && ordinal < count - 1) continue;
    yield methods;
    methods = [];
  }
}

export function methodsOf(definition: Definition): Declaration[] {
  return definition.unit.declarationsOf(definition).filter(({ isMethod }) => isMethod);
}
