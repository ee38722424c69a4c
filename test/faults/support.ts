import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { openDatabase } from '../../store/sqlite.js';
import { compileShop } from '../daemon/shop.js';
import { environment } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { zip } from '../support/zip.js';

export const shop = compileShop();

export const newStore = () => join(scratch(), 'store.db');

export function world(store: string, classPath: string) {
  return ['-cp', classPath, '--jdk', 'none', '--store', store];
}

/** The command whose answer is `Book.price`. */
export function total(store: string, classPath: string) {
  return ['calls', 'Cart.total', ...world(store, classPath), '--budget', 'none'];
}

/** A jar of classes that have nothing to do with the shop. From 3,000 on, the store keeps the start. */
export function padding(count: number, folder = 'p') {
  const template = shop.bytes('app/Box').toString('latin1');
  const entries = Array.from({ length: count }, (_, at): [string, Buffer] => {
    const name = `${folder}/${String(at).padStart(5, '0')}`;
    return [`${name}.class`, Buffer.from(template.replaceAll('app/Box', name), 'latin1')];
  });
  return zip(entries, { stored: true });
}

export function withDatabase<T>(path: string, use: (database: SQLite.Database) => T) {
  const database = openDatabase(path);
  try {
    return use(database);
  } finally {
    database.close();
  }
}

/** Runs any program to its end. */
export function run(
  command: string,
  args: string[],
  options: { uid?: number; gid?: number; cwd?: string; env?: NodeJS.ProcessEnv } = {},
) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(command, args, { env: environment(), ...options }, (error, stdout, stderr) => {
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr });
    });
  });
}

export const isRoot = process.getuid?.() === 0;
export const NOBODY = 65534;
