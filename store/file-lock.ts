import type { Database } from 'better-sqlite3';
import { systemCode } from '../protocol/errors.js';
import { openDatabase } from './sqlite.js';

/**
 * A lock on an empty file, which the kernel lets go of however its holder ends. Node has no `flock`, so it is SQLite's
 * lock, which also holds between the threads of one process.
 */
export class FileLock {
  private constructor(private readonly database: Database) {}

  /** `undefined` if somebody else has it for longer than `waitMillis`. The file is made if need be. */
  static take(path: string, mode: 'shared' | 'exclusive', waitMillis: number): FileLock | undefined {
    const database = openDatabase(path, { timeout: waitMillis });
    try {
      database.exec(
        mode === 'shared' ? 'BEGIN; SELECT 1 FROM sqlite_schema' : 'PRAGMA journal_mode = MEMORY; BEGIN EXCLUSIVE',
      );
      return new FileLock(database);
    } catch (error) {
      database.close();
      if (systemCode(error)?.startsWith('SQLITE_BUSY')) return undefined;
      throw error;
    }
  }

  release(): void {
    this.database.close();
  }
}
