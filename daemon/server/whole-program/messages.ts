import type { Answer } from '../../../protocol/answers.js';
import type { ErrorCode } from '../../../protocol/errors.js';
import type { Params, Request } from '../../../protocol/requests.js';
import {
  type AnalysisProgress,
  checkOptions,
  type ExportPart,
  isWholeProgram,
} from '../../../protocol/whole-program.js';
import type { Basis } from '../../ingest/basis.js';
import type { Wanted } from '../../source/locate.js';
import type { SourceSetting } from '../../source/sources.js';
import type { Prepared } from '../expressions.js';

// Between the query thread and the thread of the whole-program analyses.

export interface Setup {
  readonly basis: Basis;
  readonly libraries: readonly RegExp[];
  /** One word, which the query thread sets to end the work, since a busy thread reads no messages. */
  readonly cancelled: Int32Array;
}

type TaskName = 'calls' | 'aliases' | 'alias' | 'pointsTo' | 'analyze' | 'countPairs' | 'export';

export type Task =
  | { [R in TaskName]: { readonly method: R; readonly params: Params<R> & Prepared } }[TaskName]
  | {
      readonly method: 'locate';
      readonly params: { readonly wanted: readonly Wanted[]; readonly sources: SourceSetting };
    }
  | {
      readonly method: 'quote';
      readonly params: { readonly places: readonly string[]; readonly sources: SourceSetting };
    };

/** The request, if it is one for that thread. */
export function taskOf(request: Request): Task | undefined {
  const { method } = request;
  if (method === 'countPairs') return request;
  if (method === 'analyze' || method === 'export') {
    checkOptions(request.params.algorithm ?? 'andersen', request.params);
    return request;
  }
  if (method !== 'calls' && method !== 'aliases' && method !== 'alias' && method !== 'pointsTo') return undefined;
  const { algorithm = 'auto' } = request.params;
  checkOptions(algorithm, request.params);
  return isWholeProgram(algorithm) ? request : undefined;
}

export type Part = readonly Answer[] | ExportPart;

export type Order =
  /** `pack` holds the units' summaries by slot. */
  | { readonly op: 'units'; readonly pack: Uint8Array; readonly fromJdk: boolean }
  | { readonly op: 'available'; readonly names: readonly string[] }
  /** `start` and `next` are each answered with one `Step`, so a task goes no faster than its client reads. */
  | { readonly op: 'start'; readonly id: number; readonly task: Task }
  | { readonly op: 'next' | 'drop'; readonly id: number }
  | { readonly op: 'close' };

export type Step =
  | { readonly part: Part }
  | { readonly result: unknown }
  | { readonly error: { readonly code: ErrorCode; readonly message: string } };

export type Report = { readonly id: number } & ({ readonly step: Step } | { readonly progress: AnalysisProgress });
