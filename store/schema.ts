import type { Database } from 'better-sqlite3';

/** `DVRT`. It tells our files from other SQLite databases. */
export const APPLICATION_ID = 0x44565254;

/**
 * Each entry takes a store from one format to the next, so the format is the number of entries applied. A released
 * entry is never changed. `lowering` names the code that made a row's fragments, and rows of other code are ignored.
 */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE units (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     lowering TEXT NOT NULL,
     hash BLOB NOT NULL,
     outline TEXT NOT NULL,
     conversions TEXT NOT NULL,
     keys BLOB NOT NULL,
     body BLOB NOT NULL,
     UNIQUE (lowering, hash)
   );
   CREATE TABLE archives (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     lowering TEXT NOT NULL,
     hash BLOB NOT NULL,
     java_version INTEGER NOT NULL,
     listing TEXT NOT NULL,
     UNIQUE (lowering, hash, java_version)
   );
   CREATE TABLE packs (archive INTEGER NOT NULL REFERENCES archives (id), pack BLOB NOT NULL);
   CREATE INDEX packs_by_archive ON packs (archive);
   CREATE TABLE files (path TEXT PRIMARY KEY, stamp TEXT NOT NULL, hash BLOB NOT NULL) WITHOUT ROWID;`,
  `CREATE TABLE starts (id INTEGER PRIMARY KEY AUTOINCREMENT, key BLOB NOT NULL UNIQUE, facts TEXT NOT NULL);
   CREATE TABLE start_parts (start INTEGER NOT NULL REFERENCES starts (id), place INTEGER NOT NULL, bytes BLOB NOT NULL);
   CREATE INDEX parts_by_start ON start_parts (start, place);`,
];

export const FORMAT: number = MIGRATIONS.length;

/** 0 for an empty database. Throws for one that is not ours, or that is newer. */
export function formatOf(database: Database): number {
  const number = (pragma: string): number => database.pragma(pragma, { simple: true }) as number;
  const read = database.transaction((): number => {
    const isEmpty = database.prepare('SELECT 1 FROM sqlite_schema').get() === undefined;
    if (isEmpty && number('application_id') === 0 && number('user_version') === 0) return 0;
    if (number('application_id') !== APPLICATION_ID) throw new Error('it is a database of some other program');
    const found = number('user_version');
    if (found > FORMAT)
      throw new Error(`it has format ${found}, and this devirt reads up to ${FORMAT}. Upgrade devirt`);
    return found;
  });
  return read();
}

/** Brings a database to the current format. It writes nothing to one that is not ours or that is newer. */
export function migrate(database: Database): void {
  if (formatOf(database) === FORMAT) return;
  database.pragma('page_size = 16384');
  database.pragma('journal_mode = WAL');
  const upgrade = database.transaction(() => {
    // Another process may have got here first.
    for (const migration of MIGRATIONS.slice(formatOf(database))) database.exec(migration);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${FORMAT}`);
  });
  upgrade.immediate();
}
