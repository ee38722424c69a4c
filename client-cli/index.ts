// The public library. Whatever is exported here has to keep working in every later release.

export type {
  Algorithm,
  AliasAnswer,
  Answer,
  CallAnswer,
  ObjectAnswer,
  PointsToAnswer,
  Target,
} from '../protocol/answers.js';
export type { Budget } from '../protocol/budget.js';
export { DevirtError, type ErrorCode } from '../protocol/errors.js';
export type { Evicted, GuardLost, Invalidated, Rule, Settled, Stopped } from '../protocol/events.js';
export type {
  Batch,
  BatchOptions,
  LoadParams,
  LoadResult,
  PointsToOptions,
  QueryOptions,
} from '../protocol/requests.js';
export type { Quote, Quotes } from '../protocol/source.js';
export type { Position, Status } from '../protocol/status.js';
export type { Explanation } from '../protocol/explanations.js';
export { type Client, connect, type ConnectOptions } from './client.js';
