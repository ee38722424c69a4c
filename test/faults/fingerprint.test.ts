import { execFileSync } from 'node:child_process';
import { appendFileSync, cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { connect } from '../../client-cli/client.js';
import { loweringFiles } from '../../daemon/ingest/fingerprint.js';
import { devirtJson } from '../support/cli.js';
import { backgroundSocket } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { newStore, padding, run, shop, total, world } from './support.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** These only word messages, find files, or keep the database. None of them shapes a row. */
const BYSTANDERS =
  /^(?:protocol\/errors|daemon\/ingest\/(?:source|stamps)|store\/(?:connection|failures|locks|sqlite))\.ts$/;

test('the fingerprint covers all that the lowering imports', () => {
  const covered = new Set(loweringFiles());
  const imported = [...covered].flatMap((file) => {
    const imports = readFileSync(file, 'utf8').matchAll(/^(?:import|export) (?!type )[^;]*? from '(\.[^']*)\.js';/gm);
    return [...imports].map(([, path]) => join(dirname(file), `${path}.ts`));
  });
  expect(imported).toContain(join(ROOT, 'daemon/fragment/lower.ts'));
  const uncovered = imported.filter((file) => !covered.has(file)).map((file) => relative(ROOT, file));
  expect([...new Set(uncovered)].filter((file) => !BYSTANDERS.test(file))).toEqual([]);
});

function installation() {
  const root = scratch();
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), join(root, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(root, 'node_modules'));
  const fingerprint = () => {
    const script = `import('${root}/dist/daemon/ingest/fingerprint.js').then((it) => console.log(it.loweringFingerprint()))`;
    return execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' }).trim();
  };
  /** Changes the lowering's code, and gives the bundles the fingerprint that a build would. */
  const upgrade = () => {
    const before = fingerprint();
    appendFileSync(join(root, 'dist/daemon/fragment/models/natives.js'), '\n');
    const after = fingerprint();
    for (const name of readdirSync(join(root, 'dist/bundles'))) {
      const file = join(root, 'dist/bundles', name);
      writeFileSync(file, name.endsWith('.bytecode') ? '' : readFileSync(file, 'utf8').replaceAll(before, after));
    }
    return { before, after };
  };
  const devirt = (...args: string[]) => run(process.execPath, [join(root, 'dist/client-cli/main.js'), ...args]);
  return { devirt, upgrade };
}

const loweringsIn = async (store: string) => {
  const [{ lowerings }] = await devirtJson(['cache', '--store', store]);
  return Object.fromEntries(lowerings.map(({ lowering, units }: Record<string, unknown>) => [lowering, units]));
};

test('an upgrade under a running daemon mixes no fragments, and the new version lowers everything again', async () => {
  const { devirt, upgrade } = installation();
  const [store, folder, socket] = [newStore(), shop.folder(), backgroundSocket()];
  const [jar] = writeFiles(scratch(), { 'large.jar': padding(4000) });
  await devirt('start', ...world(store, folder), '--socket', socket);
  const { before, after } = upgrade();
  const client = await connect({ socket });
  // So many classes would be lowered by new threads.
  expect(await client.load({ files: [jar] })).toMatchObject({ loaded: 4000 });
  await expect(client.analyze({})).rejects.toThrow(/files were changed while it was running/);
  await client.stop();
  expect((await devirt(...total(store, folder))).stdout).toContain('Book.price');
  const units = shop.appNames.length + 1;
  expect(await loweringsIn(store)).toEqual({ [before]: units + 4000, [after]: units });
});
