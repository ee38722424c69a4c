import { badInput } from '../../protocol/errors.js';
import { parseName } from '../../protocol/names.js';
import type { QueryOptions } from '../../protocol/requests.js';
import { isWholeProgram } from '../../protocol/whole-program.js';
import { forwardings, isCallSite, lambdaCandidates, names } from '../demand/context/inlining.js';
import { printVariable } from '../demand/describe.js';
import { nodesAt, type Question, type Site } from '../demand/question.js';
import { NodeKind } from '../fragment/fragment.js';
import type { NodeId } from '../program/graph.js';
import { Lookups } from '../program/lookups.js';
import type { MemberId } from '../program/symbols.js';
import type { Declaration } from '../program/unit.js';
import type { World } from '../program/world.js';
import type { Resolver, SiteKind } from './resolver.js';

const ANY_CALL: SiteKind = { noun: 'call', accepts: isCallSite };
/** HotSpot inlines 15 levels deep by default. */
const MAX_PATH = 64;
const MAX_LISTED = 8;

/** It yields after each small piece of work, since finding a lambda can mean going through thousands. */
type Work<T> = Generator<void, T>;

/** Returns a function that puts a question into the request's inlining context, if it has one. */
export function inliner(
  world: World,
  resolver: Resolver,
  { inlinedInto: texts, algorithm = 'auto' }: Pick<QueryOptions, 'inlinedInto' | 'algorithm'>,
): ((question: Question) => Work<Question>) | undefined {
  if (!texts?.length) return undefined;
  if (isWholeProgram(algorithm))
    throw badInput(
      `${algorithm} answers for all contexts at once. Ask about an inlining context with auto or context.`,
    );
  if (texts.length > MAX_PATH)
    throw badInput(`an inlining context has at most ${MAX_PATH} calls, and this has ${texts.length}`);
  const paths = new PathFinder(world, resolver, texts);
  return function* (question) {
    if (question.kind === 'alias')
      return { ...question, inlinedInto: yield* paths.toPair(question.a.method, question.b.method) };
    return {
      ...question,
      inlinedInto: yield* paths.to((question.kind === 'call' ? question.site : question.variable).method),
    };
  };
}

/** A name such as a line can stand for several calls. Of those, the one counts that leads into the method before it. */
class PathFinder {
  private readonly lookups: Lookups;
  private readonly candidates: readonly (readonly Site[])[];
  private readonly paths = new Map<MemberId, Site[]>();

  constructor(
    world: World,
    resolver: Resolver,
    private readonly texts: readonly string[],
  ) {
    this.lookups = new Lookups(world, { stalled: false, isDue: () => true });
    this.candidates = texts.map((text) => {
      const name = parseName(text);
      if (name.kind === 'variable')
        throw badInput(`${text} is a variable. Name the call that is inlined, as Cart.total@17.`);
      const matches = [...resolver.matches(name, ANY_CALL)].flat();
      if (matches.length === 0) throw resolver.noMatch(text, name, ANY_CALL);
      const sites = matches.flatMap(({ method, offsets }) => {
        const { graph } = world;
        const all =
          offsets ?? graph.nodesOf(method, (node) => isCallSite(graph, node)).map((node) => graph.offset(node));
        return all.map((offset) => ({ method: method.member, offset }));
      });
      if (sites.length === 0) throw badInput(`${text} makes no call, so nothing can be inlined into it`);
      return [...new Map(sites.map((site) => [`${site.method}@${site.offset}`, site])).values()];
    });
  }

  *to(method: MemberId): Work<Site[]> {
    let path = this.paths.get(method);
    if (path) return path;
    path = [];
    for (let level = 0; level < this.texts.length; level++)
      path.push(yield* this.callOf(path.at(-1)?.method ?? method, level));
    this.paths.set(method, path);
    return path;
  }

  /** One of the two is in the inlined method. The other is there too, or in a method that it is inlined into. */
  *toPair(a: MemberId, b: MemberId): Work<Site[]> {
    if (a === b) return yield* this.to(a);
    // A wrapper has the selector of the method that it calls, so the call could lead into either.
    const isCaller = (member: MemberId): boolean => this.candidates.flat().some(({ method }) => method === member);
    const isInner = (yield* this.leadingInto(a, 0)).length > 0 && (isCaller(b) || !isCaller(a));
    const [inner, outer] = isInner ? [a, b] : [b, a];
    const path = yield* this.to(inner);
    if (path.some(({ method }) => method === outer)) return path;
    const { symbols } = this.lookups;
    throw badInput(
      `${symbols.printMember(outer)} is neither the inlined method nor one of those that it is inlined into`,
    );
  }

  private *callOf(callee: MemberId, level: number): Work<Site> {
    const { symbols, graph } = this.lookups;
    const candidates = this.candidates[level];
    const fitting = yield* this.leadingInto(callee, level);
    if (fitting.length === 1) return fitting[0];
    const text = this.texts[level];
    if (fitting.length > 1)
      throw badInput(`${text} could mean any of: ${listed(fitting.map((site) => printVariable(symbols, site)))}`);
    const called = candidates
      .flatMap((site) => this.callsAt(site))
      .map((call) => symbols.printMember(graph.member(call)));
    const order = this.texts.length > 1 ? ' List the calls from the innermost outwards.' : '';
    throw badInput(
      `${symbols.printMember(callee)} cannot be inlined into ${text}, which calls ${listed(called)}.${order}`,
    );
  }

  private *leadingInto(member: MemberId, level: number): Work<Site[]> {
    const sites: Site[] = [];
    for (const site of this.candidates[level]) if (yield* this.leadsInto(site, member)) sites.push(site);
    return sites;
  }

  private *leadsInto(site: Site, member: MemberId): Work<boolean> {
    for (const method of this.lookups.declared(member)) {
      for (const call of this.callsAt(site)) {
        if ((yield* this.mayRun(call, method)) || (yield* this.mayRunByLambda(call, method))) return true;
      }
    }
    return false;
  }

  /** By the declared types. That no object selects the method there is for the answer to say. */
  private *mayRun(call: NodeId, method: Declaration): Work<boolean> {
    const { lookups } = this;
    const { graph, symbols } = lookups;
    if (!names(lookups, call, method)) return false;
    if (graph.kind(call) !== NodeKind.CallVirtual) return lookups.callees(call).items.includes(method);
    const named = symbols.ownerOf(graph.member(call));
    for (;;) {
      const mayRun = lookups.compatible(named, method.owner);
      if (!lookups.pacer.stalled) return mayRun;
      lookups.pacer.stalled = false;
      yield;
    }
  }

  private *mayRunByLambda(call: NodeId, method: Declaration): Work<boolean> {
    const { lookups } = this;
    for (const callee of lambdaCandidates(lookups, call)?.walk() ?? []) {
      for (const inner of callee ? forwardings(lookups, callee, method) : []) {
        if (yield* this.mayRun(inner, method)) return true;
      }
      yield;
    }
    return false;
  }

  private callsAt(site: Site): NodeId[] {
    return nodesAt(this.lookups, site, isCallSite);
  }
}

function listed(items: readonly string[]): string {
  const distinct = [...new Set(items)];
  return distinct.slice(0, MAX_LISTED).join(', ') + (distinct.length > MAX_LISTED ? ', ...' : '');
}
