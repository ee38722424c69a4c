import { Worker, type WorkerOptions } from 'node:worker_threads';

/** What can run as a process or a thread of its own. Each has a bundle. */
export const PROGRAMS = {
  commands: 'client-cli/program.ts',
  background: 'client-cli/background.ts',
  ingestion: 'daemon/ingest/worker.ts',
  lowering: 'daemon/ingest/lowering-worker.ts',
  analysis: 'daemon/server/whole-program/worker.ts',
} as const;

export type ProgramName = keyof typeof PROGRAMS;

/** Runs the program that its argument names. */
export const ENTRY = new URL('./entry.js', import.meta.url);

export function startWorker(name: ProgramName, options: WorkerOptions): Worker {
  return new Worker(ENTRY, { ...options, argv: [name] });
}
