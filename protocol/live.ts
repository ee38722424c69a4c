import type { CallAnswer } from './answers.js';
import type { Exposure } from './exposure.js';

// What a JVM's agent tells the daemon, and what the daemon passes on.

export interface AttachParams {
  readonly pid: number;
  /** The main class or jar, for people. */
  readonly name: string;
  /** Milliseconds since the JVM started. */
  readonly uptime?: number;
  /** Its classes stay in the world when it has gone, for a report. */
  readonly keep?: boolean;
  /** It is sent every call answer that any connection comes to hold, and holds it too. */
  readonly audit?: boolean;
}

/** What is known of a hidden class whose bytes cannot be seen. All are internal names. */
export interface Shape {
  readonly superclass: string;
  readonly interfaces: readonly string[];
  /** The classes whose members it may use. They are exposed whole. */
  readonly uses: readonly string[];
}

/** A class that a JVM defines. It has one of `hash`, `bytes` and `shape`. */
export interface ClassDefinition {
  /** An internal name, such as `com/acme/Cart`. */
  readonly name: string;
  /** The SHA-256 of the class file. */
  readonly hash?: Uint8Array;
  readonly bytes?: Uint8Array;
  readonly shape?: Shape;
  /** A number of the agent's choice for the class loader. Absent for the JVM's built-in loaders. */
  readonly loader?: number;
  readonly jdk?: boolean;
  readonly hidden?: boolean;
  /** The hash of an earlier version in this loader, which another agent has changed before it could be defined. */
  readonly replaces?: Uint8Array;
}

export interface Urgency {
  /** The reply does not wait for holders. It is for a thread that a holder may itself be waiting for. */
  readonly prompt?: boolean;
}

export interface DefineParams extends Urgency {
  readonly classes: readonly ClassDefinition[];
}

export interface DefineResult {
  /** The positions of the classes whose hash is not in the store. They must be sent again, with their bytes. */
  readonly wanted: readonly number[];
}

export interface ExposeParams extends Urgency {
  readonly members: readonly Exposure[];
  /** The agent reached them for its own work, so they do not belong in the program's list. */
  readonly own?: boolean;
}

/** A receiver that an answer ruled out, and that arrived while its guard stood. */
export interface WrongAnswer {
  readonly site: string;
  readonly guard: number;
  /** The algorithm that proved it. */
  readonly proof?: string;
  /** The methods that the answer allowed. */
  readonly targets: readonly string[];
  readonly receiver: string;
  /** The method that the receiver selected. */
  readonly actual: string;
}

export interface ReportParams {
  /** Methods that have become hot, in their printed form. */
  readonly hot?: readonly string[];
  /** How many answers have met a receiver so far. */
  readonly audited?: number;
  readonly wrong?: readonly WrongAnswer[];
  /** The JVM is about to end. */
  readonly exiting?: boolean;
}

/** What a JVM has done. The counts are totals, and the lists hold what is new since its last such event. */
export interface JvmActivity {
  readonly event: 'jvm';
  readonly jvm: number;
  readonly pid: number;
  readonly name: string;
  /** `lost` is a connection that ended without notice, so the JVM may be running on unobserved. */
  readonly state: 'running' | 'exited' | 'lost';
  /** In milliseconds since 1970. */
  readonly startedAt: number;
  readonly counts: {
    readonly classes: number;
    readonly exposed: number;
    readonly hot: number;
    /** The calls in the daemon's world whose targets are proved, by a guard that a connection holds. */
    readonly proofs: number;
    readonly audited: number;
    readonly wrong: number;
  };
  /** `at` is in milliseconds since the JVM started. */
  readonly loaded: readonly { readonly at: number; readonly name: string }[];
  readonly exposed: readonly Exposure[];
  readonly hot: readonly string[];
  readonly wrong: readonly WrongAnswer[];
}

/** For a JVM that audits: some connection now holds this answer. */
export interface Held {
  readonly event: 'held';
  readonly answer: CallAnswer;
}
