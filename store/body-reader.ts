import type { Database, Statement } from 'better-sqlite3';
import { openDatabase, storeError } from './database.js';

/** The query thread's view of the store. It only reads, so no writer can block it. */
export class BodyReader {
  private open: { database: Database; select: Statement<[number], Buffer> } | undefined;

  constructor(private readonly path: string) {}

  bodyOf(id: number): Uint8Array {
    if (!this.open) {
      const database = openDatabase(this.path, 'read');
      this.open = {
        database,
        select: database.prepare<[number], Buffer>('SELECT body FROM units WHERE id = ?').pluck(),
      };
    }
    try {
      const body = this.open.select.get(id);
      if (!body) throw new Error('it was changed while in use. Start devirt again');
      return body;
    } catch (error) {
      throw storeError(this.path, error);
    }
  }

  close(): void {
    this.open?.database.close();
  }
}
