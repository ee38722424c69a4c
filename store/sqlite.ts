import SQLite, { type Database, type Options, type PragmaOptions, type Statement } from 'better-sqlite3';
import { causeOf, DevirtError, systemCode } from '../protocol/errors.js';

// Built against Node 24.19 or later, better-sqlite3 12 aborts the process when the collector frees one of its objects
// while no JavaScript is running. Version 13 does not run on Node 20. So each is kept until its thread ends.

const everMade: unknown[] = [];

/** For a database, a statement or an iterator. Nothing that is done again and again may make one. */
export function kept<T>(object: T): T {
  everMade.push(object);
  return object;
}

/** The native part is loaded with the first database. */
function connect(path: string, options: Options): Database {
  try {
    return new SQLite(path, options);
  } catch (error) {
    if (systemCode(error) !== 'ERR_DLOPEN_FAILED' && !causeOf(error).includes('locate the bindings file')) throw error;
    const advice = 'Where devirt is installed, run: npm rebuild better-sqlite3';
    throw new DevirtError('store', `SQLite has not been built for Node ${process.version}. ${advice}`);
  }
}

/** Its statements are kept, and those of its pragmas are used again. */
export function openDatabase(path: string, options: Options = {}): Database {
  const database = kept(connect(path, options));
  const prepare = database.prepare.bind(database);
  const pragmas = new Map<string, Statement>();
  database.prepare = (sql) => kept(prepare(sql));
  database.pragma = (source: string, { simple = false }: PragmaOptions = {}) => {
    let statement = pragmas.get(source);
    if (!statement) pragmas.set(source, (statement = database.prepare(`PRAGMA ${source}`)));
    if (!statement.reader) return void statement.run();
    return simple ? statement.pluck().get() : statement.pluck(false).all();
  };
  return database;
}
