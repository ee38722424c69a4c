import { resolve } from 'node:path';
import type { Command } from 'commander';
import type { StoreReport } from '../../daemon/server/store-care.js';
import { defaultStore } from '../../protocol/places.js';
import { withExample } from '../options.js';
import { aligned, type Cell, count, megabytes, paint, print, printJson, warn } from '../output/terminal.js';

interface CacheFlags {
  readonly store?: string;
  readonly json?: boolean;
  readonly all?: boolean;
}

const USES = { yes: 'in use', maybe: 'may be in use', no: '' };

function storeOf({ store }: CacheFlags): string {
  return store === undefined ? defaultStore() : resolve(store);
}

function bytesOf({ bytes, setAside }: StoreReport): number {
  return setAside.reduce((sum, file) => sum + file.bytes, bytes);
}

function show({ store, format, bytes, lowerings, setAside }: StoreReport): string[] {
  const rows = lowerings.map(({ lowering, current, units, archives, starts, bytes, inUse }): Cell[] => [
    current ? 'this version' : 'another version',
    [lowering, 'dim'],
    megabytes(bytes),
    [count(units, 'file'), count(archives, 'archive'), count(starts, 'start')].join(', '),
    [USES[inUse], 'green'],
  ]);
  return [
    paint(format === 0 ? `${store}: there is no store yet` : `${store}: ${megabytes(bytes)}, format ${format}`),
    ...aligned(rows, '  '),
    ...setAside.map(({ path, bytes }) => paint(`${path}: ${megabytes(bytes)}, damaged and set aside`)),
  ];
}

async function describe(flags: CacheFlags): Promise<void> {
  const report = (await import('../../daemon/server/store-care.js')).describeStore(storeOf(flags));
  if (flags.json) printJson([report]);
  else print(show(report));
}

async function prune(flags: CacheFlags): Promise<void> {
  const { describeStore, pruneStore } = await import('../../daemon/server/store-care.js');
  const store = storeOf(flags);
  const before = describeStore(store);
  const obstacle = pruneStore(store, flags.all === true);
  const after = describeStore(store);
  const freedBytes = Math.max(0, bytesOf(before) - bytesOf(after));
  if (obstacle) warn(`${store}: the file keeps its size, and the room in it will be used again: ${obstacle}`);
  if (after.lowerings.some(({ inUse }) => inUse !== 'no'))
    warn('what a running devirt may be using was kept. To prune that too, stop it first.');
  if (flags.json) printJson([{ ...after, freedBytes }]);
  else print([`Freed ${megabytes(freedBytes)}.`, ...show(after)]);
}

export function addCacheCommand(program: Command): void {
  const cache = program
    .command('cache')
    .description('show what the store holds, or prune it')
    .option('--store <file>', "the SQLite database (default: in the user's cache folder)")
    .option('--json', 'print one JSON object a line')
    .configureHelp({ showGlobalOptions: true });
  const add = (name: string, description: string, action: typeof describe, isDefault = false): Command =>
    withExample(cache.command(name, { isDefault }).description(description), `cache ${name}`).action(
      (_, command: Command) => action(command.optsWithGlobals<CacheFlags>()),
    );
  withExample(cache, 'cache', 'cache prune');
  add('show', 'show what the store holds', describe, true);
  add('prune', "delete other versions' classes, and those of files that have changed or gone", prune).option(
    '--all',
    'delete everything that is not in use',
  );
}
