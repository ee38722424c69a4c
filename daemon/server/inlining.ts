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

/** Returns a function that puts a question into the request's inlining context. */
export function inliner(
  world: World,
  resolver: Resolver,
  { inlinedInto: texts, algorithm = 'auto' }: Pick<QueryOptions, 'inlinedInto' | 'algorithm'>,
): (question: Question) => Question {
  if (!texts?.length) return (question) => question;
  if (isWholeProgram(algorithm))
    throw badInput(
      `${algorithm} answers for all contexts at once. Ask about an inlining context with auto or context.`,
    );
  if (texts.length > MAX_PATH)
    throw badInput(`an inlining context has at most ${MAX_PATH} calls, and this has ${texts.length}`);
  const paths = new PathFinder(world, resolver, texts);
  return (question) => {
    if (question.kind === 'alias')
      return { ...question, inlinedInto: paths.toPair(question.a.method, question.b.method) };
    return {
      ...question,
      inlinedInto: paths.to((question.kind === 'call' ? question.site : question.variable).method),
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
    this.lookups = new Lookups(world, { stalled: false, isDue: () => false });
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

  to(method: MemberId): Site[] {
    let path = this.paths.get(method);
    if (path) return path;
    path = [];
    for (let level = 0; level < this.texts.length; level++)
      path.push(this.callOf(path.at(-1)?.method ?? method, level));
    this.paths.set(method, path);
    return path;
  }

  /** One of the two is in the inlined method. The other is there too, or in a method that it is inlined into. */
  toPair(a: MemberId, b: MemberId): Site[] {
    if (a === b) return this.to(a);
    const [inner, outer] = this.candidates[0].some((site) => this.leadsInto(site, a)) ? [a, b] : [b, a];
    const path = this.to(inner);
    if (path.some(({ method }) => method === outer)) return path;
    const { symbols } = this.lookups;
    throw badInput(
      `${symbols.printMember(outer)} is neither the inlined method nor one of those that it is inlined into`,
    );
  }

  private callOf(callee: MemberId, level: number): Site {
    const { symbols, graph } = this.lookups;
    const candidates = this.candidates[level];
    const fitting = candidates.filter((site) => this.leadsInto(site, callee));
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

  private leadsInto(site: Site, member: MemberId): boolean {
    const { lookups } = this;
    return lookups
      .declared(member)
      .some((method) =>
        this.callsAt(site).some((call) => this.mayRun(call, method) || this.mayRunByLambda(call, method)),
      );
  }

  /** By the declared types. That no object selects the method there is for the answer to say. */
  private mayRun(call: NodeId, method: Declaration): boolean {
    const { lookups } = this;
    const { graph, symbols } = lookups;
    if (!names(lookups, call, method)) return false;
    if (graph.kind(call) !== NodeKind.CallVirtual) return lookups.callees(call).items.includes(method);
    return lookups.compatible(symbols.ownerOf(graph.member(call)), method.owner);
  }

  private mayRunByLambda(call: NodeId, method: Declaration): boolean {
    const { lookups } = this;
    const callees = lambdaCandidates(lookups, call);
    for (let index = 0, callee; (callee = callees?.at(index, lookups.pacer)); index++) {
      if (forwardings(lookups, callee, method).some((inner) => this.mayRun(inner, method))) return true;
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
