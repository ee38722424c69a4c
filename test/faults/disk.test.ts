import { chmodSync, mkdirSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { MAIN } from '../support/cli.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { isRoot, NOBODY, padding, run, shop } from './support.js';

describe('a read-only cache folder is named', async () => {
  // Root may write anywhere, so it runs the command as another user.
  const root = mkdtempSync(join(tmpdir(), 'devirt-'));
  chmodSync(root, 0o755);
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  const devirt = (...args: string[]) =>
    run(process.execPath, [MAIN, ...args], { cwd: root, ...(isRoot ? { uid: NOBODY, gid: NOBODY } : {}) });
  const canRun = (await devirt('--version')).status === 0;
  const folder = join(root, 'cache');
  mkdirSync(folder, { mode: 0o555 });

  test.for(['store.db', 'devirt/store.db'])('for %s', async (name, { skip }) => {
    skip(!canRun, 'no user but root can read this checkout');
    expect(await devirt('calls', 'Cart', '-cp', root, '--jdk', 'none', '--store', join(folder, name))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`the folder ${folder} is read-only (permission denied)`),
    });
  });
});

test.runIf(process.platform === 'linux').for([
  ['calls', 'Cart', '--store', '/proc/devirt/store.db'],
  ['start', '--socket', '/proc/devirt/socket'],
])('%s names a folder that the file system refuses to make', async (args) => {
  expect(await run(process.execPath, [MAIN, ...args, '-cp', scratch(), '--jdk', 'none'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('/proc/devirt'),
  });
});

test('the cache folder is private, whichever command makes it', async () => {
  const env = { ...process.env, XDG_CACHE_HOME: scratch() };
  await run(process.execPath, [MAIN, 'agent'], { env });
  expect(statSync(join(env.XDG_CACHE_HOME, 'devirt')).mode & 0o777).toBe(0o700);
});

describe('on a small disk of its own', async () => {
  const [jar] = writeFiles(scratch(), { 'large.jar': padding(3000) });

  /** Runs a shell script in which `$DISK` has 8 MB. `fill` and `empty` take and give back all that is free. */
  function onSmallDisk(script: string) {
    const prelude = `DISK=$1 NODE=$2 MAIN=$3 APP=$4 JAR=$5 SOCKET=$6
      mount -t tmpfs -o size=8m tmpfs "$DISK" || exit 1
      fill() { cat /dev/zero > "$DISK/ballast" 2>/dev/null; }
      empty() { rm "$DISK/ballast"; }
      devirt() { "$NODE" "$MAIN" "$@" 2>&1; echo "status $?"; }
      total() { devirt calls Cart.total --budget none "$@"; }
      WORLD="--jdk none --store $DISK/store.db"
    `;
    const args = [scratch(), process.execPath, MAIN, shop.folder(), jar, join(scratch(), 's')];
    return run('unshare', ['--map-root-user', '--mount', 'sh', '-c', prelude + script, 'sh', ...args]);
  }
  const canMount = (await onSmallDisk('true')).status === 0;
  const NO_MOUNT = 'this user cannot mount a file system in a namespace';

  test('a command says that the disk is full, and works once there is room', async ({ skip }) => {
    skip(!canMount, NO_MOUNT);
    const { stdout } = await onSmallDisk(`
      fill; total -cp "$APP" $WORLD
      truncate -s -400k "$DISK/ballast"; total -cp "$APP:$JAR" $WORLD
      empty; total -cp "$APP:$JAR" $WORLD`);
    expect(stdout).toMatch(/^(?:error: \S+store.db: cannot use this store: the disk is full.*\nstatus 1\n){2}/);
    expect(stdout).toMatch(/Book\.price[^]*status 0\n$/);
    expect(stdout).not.toContain('damaged');
  });

  test('a daemon goes on answering, says that it is behind, and catches up by itself', async ({ skip }) => {
    skip(!canMount, NO_MOUNT);
    const { stdout } = await onSmallDisk(`
      shows() { for try in $(seq 200); do devirt status --socket "$SOCKET" | grep "$1" && return; sleep 0.2; done; }
      mkdir "$APP/lib"
      devirt start -cp "$APP:$APP/lib/*" $WORLD --socket "$SOCKET"
      fill; truncate -s -400k "$DISK/ballast"; cp "$JAR" "$APP/lib"
      shows problems; total --socket "$SOCKET"
      empty; shows '3,0.. classes'; devirt status --socket "$SOCKET" | grep -c problems
      devirt stop --socket "$SOCKET"`);
    expect(stdout).toMatch(/problems .*the world stays as it was.*the disk is full[^]*Book\.price/);
    expect(stdout).toMatch(/3,0\d\d classes loaded.*\n0\nStopped/);
  });
});
