import type { Statement } from 'better-sqlite3';
import { Connection, type StorePlace } from './connection.js';
import { corrupt, unseal } from './seals.js';

/** The query thread's view of the store. It only reads, so no writer can block it. */
export class BodyReader {
  private opened: { connection: Connection; select: Statement } | undefined;

  constructor(
    private readonly path: string,
    private readonly onDamage: Connection['onDamage'] = () => undefined,
  ) {}

  /** Without this, the first read opens whatever store is at the path then. */
  open(identity?: StorePlace['identity']): { connection: Connection; select: Statement } {
    if (this.opened) return this.opened;
    const connection = Connection.open({ path: this.path, identity }, 'read');
    connection.onDamage = this.onDamage;
    return (this.opened = { connection, select: connection.statement('SELECT body FROM units WHERE id = ?').pluck() });
  }

  bodyOf(id: number): Uint8Array {
    const { connection, select } = this.opened ?? this.open();
    try {
      const body = select.get(id);
      if (body === undefined) throw corrupt('a row is lost');
      return unseal(body);
    } catch (error) {
      throw connection.failure(error);
    }
  }

  close(): void {
    this.opened?.connection.close();
  }
}
