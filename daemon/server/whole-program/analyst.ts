import { getHeapStatistics } from 'node:v8';
import type { Answer } from '../../../protocol/answers.js';
import { badInput, DevirtError } from '../../../protocol/errors.js';
import type { Batch, BatchParams, QueryOptions } from '../../../protocol/requests.js';
import {
  type AnalysisOptions,
  type AnalysisProgress,
  type AnalyzeResult,
  DEFAULT_MEMORY_LIMIT,
  type ExportParams,
  type ExportPart,
  heapOf,
  isContextSensitive,
  isWholeProgram,
  PRE_ANALYSES,
  type WholeProgramOptions,
} from '../../../protocol/whole-program.js';
import { present } from '../../demand/describe.js';
import { solve } from '../../exhaustive/andersen.js';
import { answer } from '../../exhaustive/answers.js';
import { callGraphAsDot, callGraphAsJson, factsAsTsv, factsForClingo, inParts } from '../../exhaustive/export.js';
import { Facts } from '../../exhaustive/facts.js';
import { countPairs } from '../../exhaustive/liveness/count-pairs.js';
import { metricsOf } from '../../exhaustive/metrics.js';
import { Program } from '../../exhaustive/program.js';
import type { Solution } from '../../exhaustive/solution.js';
import { Engine, finish } from '../../guards/engine.js';
import type { World } from '../../program/world.js';
import { withSourceFacts } from '../../source/facts.js';
import { locate } from '../../source/locate.js';
import { quote } from '../../source/quotes.js';
import { Sources } from '../../source/sources.js';
import type { Prepared } from '../expressions.js';
import { type Answerer, Queries } from '../queries.js';
import { ALIASES, type BatchKind, CALLS } from '../questions.js';
import type { Part, Task } from './messages.js';

const ANSWERS_PER_PART = 256;
const MILLIS_BETWEEN_LOOKS = 20;

type Options = WholeProgramOptions & Pick<QueryOptions, 'algorithm'> & Pick<AnalysisOptions, 'main'>;

interface Solved extends Pick<AnalyzeResult, 'millis' | 'memoryBytes'> {
  readonly solution: Solution;
}

/** Carries out the whole-program requests on one revision. It keeps the latest solution. */
export class Analyst {
  private latest: Solved | undefined;

  /** `pulse` is called many times a second while there is long work, and may throw to end it. */
  constructor(
    private readonly world: World,
    private readonly pulse: (progress?: AnalysisProgress) => void,
  ) {}

  *carryOut({ method, params }: Task): Generator<Part, unknown> {
    switch (method) {
      case 'calls':
      case 'aliases':
        return yield* this.batch(method === 'calls' ? CALLS : ALIASES, params);
      case 'alias':
        return finish(this.queries(params).single([params.a, params.b], params, 0));
      case 'pointsTo':
        return finish(this.queries(params).single([params.variable], params, 0));
      case 'analyze': {
        const { solution, ...cost } = this.solved(params);
        const metrics = metricsOf(solution, () => this.pulse());
        return present({ ...metrics, ...cost, selectionMillis: solution.selectionMillis }) satisfies AnalyzeResult;
      }
      case 'countPairs':
        this.latest = undefined;
        return countPairs(this.world, params, this.watched(params, { algorithm: 'liveness' }));
      case 'export':
        yield* this.export(params);
        return {};
      case 'locate':
        return Sources.using(this.world, params.sources, (sources) => locate(sources, params.wanted));
      case 'quote':
        return Sources.using(this.world, params.sources, (sources) => quote(sources, params.places));
    }
  }

  private *batch(kind: BatchKind, params: BatchParams): Generator<Part, Batch<Answer>> {
    const answers: Answer[] = [];
    const job = this.queries(params).batch(kind, params, 0, (next) => {
      return answers.push(next) < ANSWERS_PER_PART ? undefined : Promise.resolve();
    });
    for (;;) {
      const step = job.next();
      if (step.done) return { answers, unmatched: step.value };
      yield answers.splice(0);
    }
  }

  /** Names are resolved as for the ladder, and first, so that a misspelt one does not wait for an analysis. */
  private queries(options: QueryOptions): Queries {
    let solution: Solution | undefined;
    const reply = (...[question, { maxTargets }]: Parameters<Answerer['ask']>): Answer | undefined => {
      solution ??= this.solved(options).solution;
      const startedAt = performance.now();
      const found = answer(solution, question, maxTargets);
      return found && { ...found, micros: Math.round((performance.now() - startedAt) * 1000) };
    };
    return new Queries(new Engine(this.world, 0), {
      recall: () => undefined,
      // eslint-disable-next-line require-yield -- Nothing else runs in this thread that it could give way to.
      *ask(...parameters) {
        return reply(...parameters);
      },
    });
  }

  private export(params: ExportParams & Prepared): Iterable<ExportPart> {
    const { format, main } = params;
    if (format === 'json') return inParts(callGraphAsJson(this.solved(params).solution));
    if (format === 'dot') return inParts(callGraphAsDot(this.solved(params).solution));
    if (main !== undefined)
      throw badInput('the facts cover every loaded method, so a main class goes only with json or dot');
    const options = analysisOf(params);
    if (isContextSensitive(options.algorithm))
      throw badInput(`the rules have no contexts, so ${options.algorithm} goes only with json or dot`);
    if (options.heap === 'merged')
      throw badInput('the facts have an object for each allocation, so a merged heap goes only with json or dot');
    const program = new Program(this.world, () => this.pulse());
    const ofCode = new Facts(program, options);
    const facts = params.sources ? withSourceFacts(ofCode, program, params.sources, () => this.pulse()) : ofCode;
    return format === 'tsv' ? factsAsTsv(facts) : inParts(factsForClingo(facts));
  }

  private solved(given: Options): Solved {
    const options = analysisOf(given);
    if (this.latest && JSON.stringify(this.latest.solution.options) === JSON.stringify(options)) return this.latest;
    this.latest = undefined;
    const startedAt = performance.now();
    const solution = solve(this.world, options, this.watched(given, options));
    return (this.latest = { solution, millis: Math.round(performance.now() - startedAt), memoryBytes: memoryInUse() });
  }

  /** Takes an analysis's progress, and ends it at the memory limit. */
  private watched(
    { memoryLimit = DEFAULT_MEMORY_LIMIT }: WholeProgramOptions,
    options: Options,
  ): (progress: AnalysisProgress) => void {
    let lookedAt = -Infinity;
    return (progress) => {
      if (performance.now() - lookedAt < MILLIS_BETWEEN_LOOKS) return;
      lookedAt = performance.now();
      if (memoryInUse() > memoryLimit) throw outOfMemory(memoryLimit, options);
      this.pulse(progress);
    };
  }
}

/** Options that mean the same come out the same. */
function analysisOf({ algorithm: named, callGraph = 'on-the-fly', select = [], heap, main }: Options): AnalysisOptions {
  const algorithm = isWholeProgram(named) ? named : 'andersen';
  const ordered = PRE_ANALYSES.filter((name) => select.includes(name));
  return { algorithm, callGraph, select: ordered, heap: heapOf({ algorithm, heap }), main };
}

/** Of this thread alone, with its typed arrays. */
function memoryInUse(): number {
  const { used_heap_size: objects, external_memory: buffers } = getHeapStatistics();
  return objects + buffers;
}

function outOfMemory(limit: number, { algorithm, select }: Options): DevirtError {
  const selecting =
    isContextSensitive(algorithm) && !select?.length ? ', give fewer variables contexts with --select' : '';
  const size = `${Math.round(limit / 2 ** 20).toLocaleString('en-US')} MiB`;
  return new DevirtError(
    'out-of-memory',
    `the analysis was stopped at its memory limit of ${size}, and has no result. Raise --memory-limit${selecting}, or analyse fewer classes with --loaded`,
  );
}
