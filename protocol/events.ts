import type { Answer } from './answers.js';
import type { ErrorCode } from './errors.js';
import type { Held, JvmActivity } from './live.js';
import type { AnalysisProgress } from './whole-program.js';

export type Rule = 'new-target' | 'new-caller' | 'new-store' | 'redefined';

/** What the lost answer was about: a `site`, a pair `a` and `b`, or a `variable`. */
export interface Subject {
  readonly site?: string;
  readonly a?: string;
  readonly b?: string;
  readonly variable?: string;
  /** The site at which the variable was asked about, if at any. */
  readonly at?: string;
  /** The inlining context, if the question had one. */
  readonly inlinedInto?: readonly string[];
}

export interface Blame {
  readonly rule: Rule;
  /** The class, or the metadata file, whose coming, going or change broke the answer. */
  readonly cause: string;
  /** The method or field through which it did. */
  readonly via: string;
  /** The site in the cause that is to blame, or the method if that is a new target. */
  readonly statement?: string;
  /** The statement's `File.java:line`. */
  readonly source?: string;
}

/** A change of the world broke an answer. */
export interface Invalidated extends Subject, Blame {
  readonly event: 'invalidated';
  readonly guard: number;
  readonly revision: number;
  readonly old: Answer;
  /** The answer now, which has no guard. Absent if what was asked about is gone. */
  readonly new?: Answer;
}

/** An answer left the full cache. Nothing contradicts it yet, but nobody is watching any longer. */
export interface Evicted extends Subject {
  readonly event: 'evicted';
  readonly guard: number;
  readonly revision: number;
  readonly old: Answer;
  /** It was not for want of room: a JVM that the daemon followed has gone, and every guard with it. */
  readonly reason?: 'detached';
}

/** All the invalidations of this revision have been sent. */
export interface Settled {
  readonly event: 'settled';
  readonly revision: number;
  readonly loaded: number;
  readonly unloaded: number;
  readonly invalidated: number;
}

export interface Warning {
  readonly event: 'warning';
  readonly message: string;
}

/** Class files are being lowered into the store. */
export interface Progress {
  readonly event: 'progress';
  readonly source: string;
  readonly done: number;
  readonly total: number;
}

/** A whole-program analysis that this connection asked for is under way. */
export interface Analysing extends AnalysisProgress {
  readonly event: 'analysing';
}

/** The daemon's last message on every connection. One that ends without it was cut off, or the daemon died. */
export interface Stopped {
  readonly event: 'stopped';
  /** Why it had to give up. Absent if it was asked to stop. */
  readonly error?: { readonly code: ErrorCode; readonly message: string };
}

export type GuardLost = Invalidated | Evicted;
export type DevirtEvent = GuardLost | Settled | Warning | Progress | Analysing | Stopped | JvmActivity | Held;
