import { badInput, DevirtError } from '../../protocol/errors.js';
import type { Params, PointsToOptions, Request } from '../../protocol/requests.js';
import { isExpressionName, type Quotes, type SourceOptions } from '../../protocol/source.js';
import type { WorldOptions } from '../../protocol/world-options.js';
import type { Engine } from '../guards/engine.js';
import type { Basis } from '../ingest/basis.js';
import type { Located, Role, Wanted } from '../source/locate.js';
import type { SourceSetting } from '../source/sources.js';
import type { Job } from './scheduler.js';
import { Analyses } from './whole-program/analyses.js';
import type { Task } from './whole-program/messages.js';

/** What a request's parameters gain on their way to `Queries` or to the thread of the analyses. */
export interface Prepared {
  /** For each name of an expression, what it stands for. */
  readonly meanings?: ReadonlyMap<string, Located['meaning']>;
  readonly sources?: SourceSetting;
}

/** How often to start again when a class is replaced while its source is being read. */
const ATTEMPTS = 3;

const NO_NAMES: readonly string[] = [];

const QUERIES = ['calls', 'aliases', 'alias', 'pointsTo', 'why', 'flows'] as const;

type Query = Extract<Request, { method: (typeof QUERIES)[number] }>;

function isQuery(request: Request): request is Query {
  return (QUERIES as readonly string[]).includes(request.method);
}

function subjectsOf({ method, params }: Query): readonly string[] {
  if (method === 'pointsTo' || method === 'flows') return [params.variable];
  return method === 'alias' ? [params.a, params.b] : params.names;
}

function pointOf({ method, params }: Query): string | undefined {
  return method === 'pointsTo' ? params.at : undefined;
}

function extended<R extends Request>(request: R, more: Prepared & PointsToOptions): R {
  return { ...request, params: { ...request.params, ...more } };
}

/** The printed name of the site that an expression stands for, or any other name as it is. */
function soleSite(name: string, meanings: Prepared['meanings']): string {
  const meaning = meanings?.get(name);
  if (!meaning || !('sites' in meaning)) return name;
  if (meaning.sites.length > 1) throw badInput(`${name} could mean any of: ${meaning.sites.join(', ')}`);
  return meaning.sites[0];
}

/** The query thread's side of expressions in the source. All the work is done by a thread of their own. */
export class Expressions {
  private readonly threads: Analyses;

  constructor(
    private readonly engine: Engine,
    private readonly options: WorldOptions,
    basis: () => Basis,
  ) {
    this.threads = new Analyses(engine.world, basis);
  }

  /** Quick, since every request passes it. */
  static concerns(request: Request): boolean {
    if (!isQuery(request)) return request.method === 'export';
    const { inlinedInto = NO_NAMES } = request.params;
    return (
      subjectsOf(request).some(isExpressionName) ||
      inlinedInto.some(isExpressionName) ||
      isExpressionName(pointOf(request) ?? '')
    );
  }

  /** The same request, with all that it needs from the source. */
  *prepare(request: Request): Job<Request> {
    if (request.method === 'export') return extended(request, { sources: this.settingFor(request.params) });
    if (!isQuery(request)) return request;
    const { method, params } = request;
    const [names, point] = [subjectsOf(request), pointOf(request)];
    const isSite = method === 'calls' || (method === 'why' && names.length === 1);
    const role: Role = isSite ? 'virtual call' : method === 'aliases' ? 'field access' : 'variable';
    const mayMatchNothing = 'skipUnmatched' in params && params.skipUnmatched;
    const wanted = [
      ...names.map((name): Wanted => ({ name, role, mayMatchNothing })),
      ...(params.inlinedInto ?? []).map((name): Wanted => ({ name, role: 'call' })),
      ...(point === undefined ? [] : [{ name: point, role: 'point' } as const]),
    ].filter(({ name }) => isExpressionName(name));
    const found = yield* this.locate(wanted, params);
    const meaningsAs = (some: Role): Map<string, Located['meaning']> =>
      new Map(wanted.flatMap((one, at) => (one.role === some ? [[one.name, found[at].meaning]] : [])));
    const meanings = meaningsAs(role);
    for (const [name, meaning] of meanings) {
      if (params.inlinedInto?.length && 'parts' in meaning && meaning.parts.length > 1)
        throw badInput(`${name} was compiled into several methods, so it has no one inlining context`);
    }
    const inlinedInto = params.inlinedInto?.map((name) => soleSite(name, meaningsAs('call')));
    return extended(request, { meanings, inlinedInto, at: point && soleSite(point, meaningsAs('point')) });
  }

  *quote({ places, ...options }: Params<'quote'>): Job<Quotes> {
    const sources = this.settingFor(options);
    if (!sources || places.length === 0) return { quotes: [], warnings: [] };
    return (yield* this.run({ method: 'quote', params: { places, sources } })) as Quotes;
  }

  dropOutdated(): void {
    this.threads.dropOutdated();
  }

  close(): Promise<void> {
    return this.threads.close();
  }

  private *locate(wanted: readonly Wanted[], options: SourceOptions): Job<Located[]> {
    const sources = this.settingFor(options);
    const [{ name }] = wanted;
    if (!sources)
      throw badInput(`${name} names an expression, which needs its source. Give --source-path, here or to the daemon.`);
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const found = (yield* this.run({ method: 'locate', params: { wanted, sources } })) as Located[];
      while (this.engine.isChanging) yield;
      const isCurrent = ({ units }: Located): boolean =>
        units.every(([slot, id]) => this.engine.world.units.get(slot)?.summary.id === id);
      if (found.every(isCurrent)) return found;
    }
    throw new DevirtError('no-match', `the class of ${name} kept changing while its source was read`);
  }

  private *run(task: Task): Job<unknown> {
    while (this.engine.isChanging) yield;
    return (yield* this.threads.run(task, { part: () => undefined, progress: () => undefined })).result;
  }

  private settingFor({ sourcePath = this.options.sourcePath }: SourceOptions): SourceSetting | undefined {
    const { classPath, cwd, jdk } = this.options;
    return sourcePath?.length ? { sourcePath, classPath, cwd, jdk } : undefined;
  }
}
