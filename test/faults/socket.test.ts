import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { connect } from '../../client-cli/client.js';
import { checkSocketPath } from '../../protocol/places.js';
import { BOOK } from '../daemon/shop.js';
import { devirt, devirtJson } from '../support/cli.js';
import { backgroundSocket, lastCall, rawConnection, serve, spawnDevirt } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { isRoot, newStore, NOBODY, padding, shop, total, world } from './support.js';

const folder = shop.folder();
const modeOf = (path: string) => fs.statSync(path).mode & 0o7777;

test('daemons that find one stale socket at once end as one', async () => {
  const socket = backgroundSocket();
  const dead = await serve(folder, [], socket);
  dead.child.kill('SIGKILL');
  await dead.ended;
  const args = ['start', ...world(newStore(), folder), '--socket', socket];
  const starts = (await Promise.all([1, 2, 3, 4].map(() => devirtJson(args)))).flat();
  expect(starts).toMatchObject(Array(4).fill({ pid: starts[0].pid, state: 'ready' }));
});

test('a daemon that is suspended keeps its socket', async () => {
  const daemon = await serve(folder);
  daemon.child.kill('SIGSTOP');
  const second = await devirt(['serve', ...world(newStore(), folder), '--socket', daemon.socket]);
  daemon.child.kill('SIGCONT');
  expect(second).toMatchObject({ status: 1, stderr: expect.stringContaining('already listening') });
  expect(await daemon.json('status')).toMatchObject([{ pid: daemon.child.pid }]);
});

test("one whose socket was removed serves its clients, then ends, and leaves its successor's socket alone", async () => {
  const first = await serve(folder);
  const client = await first.connect();
  fs.rmSync(first.socket);
  const second = await serve(folder, [], first.socket);
  expect(await lastCall(client, 'Cart.total')).toMatchObject({ targets: [BOOK] });
  client.close();
  expect(await first.ended).toMatchObject({ status: 1, stderr: expect.stringContaining('the socket was removed') });
  expect(await second.json('status')).toMatchObject([{ pid: second.child.pid }]);
});

test('SIGTERM in the middle of indexing tells the clients, removes the socket and leaves a good store', async () => {
  const [jar] = writeFiles(scratch(), { 'large.jar': padding(8000) });
  const [store, socket, classPath] = [newStore(), join(scratch(), 's'), `${folder}:${jar}`];
  const { child, ended } = spawnDevirt(['serve', ...world(store, classPath), '--socket', socket]);
  await expect.poll(() => fs.existsSync(socket), { timeout: 60_000, interval: 5 }).toBe(true);
  const wire = await rawConnection(socket);
  await wire.hello();
  await wire.request('subscribe');
  await wire.until(({ event }) => event === 'progress');
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ status: 0, stderr: '' });
  expect(wire.messages.at(-1)).toEqual({ event: 'stopped' });
  expect(fs.existsSync(socket)).toBe(false);
  expect(await devirt(total(store, folder))).toMatchObject({ status: 0, stderr: '' });
});

test('a client of another version is told what to do', async () => {
  const daemon = await serve(folder);
  const told = async (version: number) => (await (await rawConnection(daemon.socket)).hello({ version })).error;
  expect(await told(0)).toEqual({ code: 'bad-version', message: expect.stringContaining('Upgrade the client') });
  expect((await told(2)).message).toMatch(
    `version 2, and this daemon 1. End the daemon, which is process ${daemon.child.pid}`,
  );
});

test('whatever the umask, the socket is 0600 in a folder of 0700, and it is all that the daemon listens on', async () => {
  const mask = process.umask(0);
  const daemon = await serve(folder, [], join(scratch(), 'new/s')).finally(() => process.umask(mask));
  expect([modeOf(daemon.socket), modeOf(dirname(daemon.socket))]).toEqual([0o600, 0o700]);
  if (process.platform !== 'linux') return;
  const own = `/proc/${daemon.child.pid}`;
  const sockets = fs.readdirSync(`${own}/fd`).flatMap((fd) => {
    const target = fs.existsSync(`${own}/fd/${fd}`) ? fs.readlinkSync(`${own}/fd/${fd}`) : '';
    return /^socket:\[(\d+)\]$/.exec(target)?.[1] ?? [];
  });
  const local = fs.readFileSync(`${own}/net/unix`, 'utf8').split(/\s+/);
  expect(sockets.length).toBeGreaterThan(0);
  expect(sockets.filter((inode) => !local.includes(inode))).toEqual([]);
});

describe("the socket's folder", () => {
  function folderWith(mode: number, uid?: number, gid?: number) {
    const path = scratch();
    if (uid !== undefined) fs.chownSync(path, uid, gid ?? 0);
    fs.chmodSync(path, mode);
    return path;
  }

  test('is refused by a daemon and by a client if others can write to it, and nothing is made there', async () => {
    const open = folderWith(0o777);
    for (const command of [['start', ...world(newStore(), folder)], ['serve', '--jdk', 'none'], ['status']]) {
      expect(await devirt([...command, '--socket', join(open, 's')])).toMatchObject({
        status: 2,
        stderr: expect.stringContaining(`${open}: other users can write to this folder`),
      });
    }
    expect(fs.readdirSync(open)).toEqual([]);
  });

  test('may be sticky, as /tmp is, where a link in the place of the log is not followed', async () => {
    const socket = join(folderWith(0o1777), 's');
    expect(() => checkSocketPath(socket)).not.toThrow();
    fs.symlinkSync(join(scratch(), 'target'), `${socket}.log`);
    expect(await devirt(['start', ...world(newStore(), folder), '--socket', socket])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("cannot write the daemon's log"),
    });
  });

  test("is refused if it is another user's or another group's, and so is another user's socket", async ({ skip }) => {
    skip(!isRoot, 'only root can give a file away');
    expect(() => checkSocketPath(join(folderWith(0o700, NOBODY), 's'))).toThrow(/folder belongs to another user/);
    expect(() => checkSocketPath(join(folderWith(0o770, 0, NOBODY), 's'))).toThrow(/other users can write/);
    const daemon = await serve(folder);
    fs.chownSync(daemon.socket, NOBODY, NOBODY);
    await expect(connect({ socket: daemon.socket })).rejects.toThrow(/it belongs to another user/);
  });

  test('must be closed to others altogether if it is the default one', async () => {
    const runtime = scratch();
    fs.mkdirSync(join(runtime, 'devirt'));
    fs.chmodSync(join(runtime, 'devirt'), 0o755);
    vi.stubEnv('XDG_RUNTIME_DIR', runtime);
    await expect(connect()).rejects.toThrow(/other users have access to this folder/);
    vi.unstubAllEnvs();
  });
});
