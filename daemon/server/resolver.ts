import { badInput } from '../../protocol/errors.js';
import { type Name, parseName } from '../../protocol/names.js';
import { packageOf } from '../classfile/descriptors.js';
import { printVariable, sourceOf } from '../demand/describe.js';
import { hasBase, type Site, type Variable, variablesOf } from '../demand/question.js';
import { Index, keyOfText } from '../fragment/index-keys.js';
import type { Graph, NodeId } from '../program/graph.js';
import type { MemberId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { World } from '../program/world.js';
import { ClassFinder, methodsOf } from './class-finder.js';
import { Nearest, NoMatch, Shortlist } from './nearest.js';

/** The instructions that a question can be about. */
export interface SiteKind {
  readonly noun: string;
  accepts(graph: Graph, node: NodeId): boolean;
}

/** A method, or only its sites at these offsets. */
export interface Match {
  readonly method: Declaration;
  readonly offsets?: readonly number[];
}

const WITH_BASE: SiteKind = { noun: 'call or access', accepts: hasBase };
const MAX_LISTED = 8;
const MAX_OFFSET = 0xffff;

/** From the names of `docs/commands.md` to methods, sites and variables. */
export class Resolver {
  private readonly finder: ClassFinder;

  constructor(private readonly world: World) {
    this.finder = new ClassFinder(world);
  }

  /** Whether the name is in the printed form of one site or variable. */
  isExact(name: Name): boolean {
    return (name.kind === 'site' || name.kind === 'variable') && this.finder.isExact(name.methods);
  }

  /** The site, if the text is its printed form. It need not exist. This is much quicker than `matches`. */
  printedSite(text: string): Site | undefined {
    const at = text.lastIndexOf('@');
    let offset = at < 0 || at === text.length - 1 ? NaN : 0;
    for (let place = at + 1; place < text.length && offset <= MAX_OFFSET; place++) {
      const digit = text.charCodeAt(place) - 48;
      offset = digit >= 0 && digit <= 9 ? 10 * offset + digit : NaN;
    }
    const method = offset <= MAX_OFFSET ? this.printedMethod(text.slice(0, at)) : undefined;
    return method === undefined ? undefined : { method, offset };
  }

  /** The matches, a few at a time. */
  *matches(name: Name, kind: SiteKind): Generator<Match[]> {
    if (name.kind === 'variable')
      throw badInput(`#${name.variable} names a variable. This command takes methods and sites.`);
    const { graph } = this.world;
    for (const methods of this.methodsFor(name)) {
      yield methods.flatMap((method): Match[] => {
        if (name.kind === 'methods') return [{ method }];
        const offsets: number[] = [];
        const first = graph.nodeFrom(method, name.kind === 'site' ? name.offset : 0);
        for (let node = first; node < method.endNode; node++) {
          const offset = graph.offset(node);
          if (name.kind === 'site' && offset !== name.offset) break;
          if (kind.accepts(graph, node) && (name.kind === 'site' || method.lineAt(offset) === name.line))
            offsets.push(offset);
        }
        return offsets.length > 0 ? [{ method, offsets }] : [];
      });
    }
  }

  /** The error for a name without matches, with the nearest ones. */
  noMatch(text: string, name: Name, kind: SiteKind): NoMatch {
    return new NoMatch(this.wordNoMatch(text, name, kind));
  }

  variable(text: string): Variable {
    const { graph, symbols } = this.world;
    const name = parseName(text);
    if (name.kind === 'methods') {
      throw badInput(
        `${text} is not a variable. Write METHOD#name, METHOD#this, METHOD#arg0, METHOD#return, or a site.`,
      );
    }
    const found: Variable[] =
      name.kind === 'variable'
        ? [...this.methodsFor(name)]
            .flat()
            .filter((method) => variablesOf(graph, method).has(name.variable))
            .map(({ member }) => ({ method: member, name: name.variable }))
        : [...this.matches(name, WITH_BASE)]
            .flat()
            .flatMap(({ method, offsets = [] }) => offsets.map((offset) => ({ method: method.member, offset })));
    const printed = [...new Set(found.map((variable) => printVariable(symbols, variable)))];
    if (printed.length === 0) throw this.noMatch(text, name, WITH_BASE);
    if (printed.length === 1) return found[0];
    throw badInput(
      `${text} could mean any of: ${printed.slice(0, MAX_LISTED).join(', ')}${printed.length > MAX_LISTED ? ', ...' : ''}`,
    );
  }

  private printedMethod(text: string): MemberId | undefined {
    const { symbols } = this.world;
    const known = symbols.printedMethod(text);
    const method = known ?? this.finder.printed(text);
    return method !== undefined && this.finder.hasClassFile(symbols.ownerOf(method)) ? method : undefined;
  }

  methodsFor(name: Name): Iterable<readonly Declaration[]> {
    if (name.kind !== 'line') return this.finder.methods(name.methods);
    const folder = packageOf(name.file);
    const file = name.file.slice(folder.length);
    const units = this.world.units.with(keyOfText(Index.Sources, file)).filter((unit) => {
      // The folders that were typed may be more than the package, as in `src/com/acme/`, or only the end of it.
      const [typed, actual] = [`/${folder}`, `/${packageOf(unit.name)}`];
      return unit.body.sourceFile === file && (typed.endsWith(actual) || actual.endsWith(typed));
    });
    const own = units.filter(({ fromJdk }) => !fromJdk);
    return (own.length > 0 ? own : units).map(({ definitions }) => methodsOf(definitions[0]));
  }

  private *wordNoMatch(text: string, name: Name, kind: SiteKind): Generator<void, string> {
    const { graph, symbols } = this.world;
    const methods: Declaration[] = [];
    for (const some of this.methodsFor(name)) yield void methods.push(...some);
    if (methods.length === 0 || name.kind === 'methods') {
      const hint = yield* name.kind === 'line' ? this.hintForFile(name.file) : this.finder.hint(name.methods);
      return `${text} matches nothing. ${hint}`;
    }
    if (name.kind === 'variable') {
      const near = new Nearest(name.variable);
      let hasLocals = false;
      for (const method of methods) {
        for (const other of variablesOf(graph, method).keys()) near.offer(`#${other}`, other);
        if (method.definition?.unit.body.locals(method.ordinal).length) hasLocals = true;
        yield;
      }
      const hint = near.names.length > 0 ? `Nearest: ${near.names.join(', ')}.` : '';
      const advice = hasLocals ? '' : ' Locals have names only in classes that were compiled with -g.';
      return `${text} matches no variable that holds a reference. ${hint}${advice}`;
    }
    const near = new Shortlist();
    for (const method of methods) {
      for (const offset of graph
        .nodesOf(method, (node) => kind.accepts(graph, node))
        .map((node) => graph.offset(node))) {
        const gap = name.kind === 'site' ? offset - name.offset : (method.lineAt(offset) ?? Infinity) - name.line;
        const source = name.kind === 'line' && sourceOf(method, offset);
        yield near.offer(source || printVariable(symbols, { method: method.member, offset }), Math.abs(gap), offset);
      }
    }
    return `there is no ${kind.noun} at ${text}.${near.names.length > 0 ? ` Nearest: ${near.names.join(', ')}` : ''}`;
  }

  private *hintForFile(path: string): Generator<void, string> {
    const [stem, extension] = path.slice(packageOf(path).length).split(/(?=\.[^.]*$)/);
    const near = new Nearest(stem);
    for (const name of this.world.units.classNames()) yield near.offer(name.replace(/^.*\/|\$.*$/g, ''));
    if (near.names.includes(stem))
      return 'Check the folders in the name, and that the class was compiled with source file names.';
    return `Nearest: ${near.names.map((name) => name + extension).join(', ')}`;
  }
}
