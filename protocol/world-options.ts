import { createHash } from 'node:crypto';

/** What a daemon, or an engine in the caller's own process, answers about. All paths are absolute. */
export interface WorldOptions {
  /** As for `java`. Relative entries start at `cwd`. */
  readonly classPath: string | undefined;
  readonly cwd: string;
  /** A JDK's home, or `none`. By default `JAVA_HOME`, then the `java` on `PATH`. */
  readonly jdk: string | undefined;
  /** The internal names of the classes that count as loaded at first. By default all do. */
  readonly loaded: readonly string[] | undefined;
  readonly reflection: readonly string[];
  /** Classes and packages, such as `com.acme.*`, whose public API is exposed. */
  readonly libraries: readonly string[];
  readonly store: string;
  /** Folders and jars with source files, for the requests that name none. */
  readonly sourcePath?: readonly string[];
}

export interface DaemonOptions {
  readonly cacheBytes: number;
  /** How long a `load` waits for a holder before it cuts it off. */
  readonly holderTimeoutMillis: number;
  /** How long to wait for a build to put back a folder or jar that it has deleted. */
  readonly settleMillis: number;
}

export const DEFAULT_DAEMON_OPTIONS: DaemonOptions = {
  cacheBytes: 256 * 2 ** 20,
  holderTimeoutMillis: 5000,
  settleMillis: 5000,
};

/** Equal for equal options. */
export function configurationOf(options: WorldOptions): string {
  return createHash('sha256').update(JSON.stringify(options)).digest('hex').slice(0, 16);
}
