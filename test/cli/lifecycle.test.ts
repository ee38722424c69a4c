import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compileShop } from '../daemon/shop.js';
import { devirt, devirtJson, jsonLines } from '../support/cli.js';
import { backgroundSocket, serve, spawnDevirt } from '../support/daemon.js';
import { scratch, writeFiles } from '../support/scratch.js';

const shop = compileShop();
const folder = shop.folder();
const world = () => ['-cp', folder, '--jdk', 'none', '--store', join(scratch(), 'store.db')];

test('start, a second start, status and stop', async () => {
  const socket = backgroundSocket();
  const [at, options] = [['--socket', socket], world()];
  const starts = await Promise.all([1, 2].map(() => devirtJson(['start', ...options, ...at])));
  const [[{ pid }]] = starts;
  expect(starts).toMatchObject([[{ pid, state: 'ready' }], [{ pid, state: 'ready' }]]);
  expect(statSync(socket).mode & 0o777).toBe(0o600);
  expect(await devirt(['start', ...options, ...at])).toMatchObject({
    status: 0,
    stdout: `Process ${pid} is already listening on ${socket}\n`,
  });
  expect(await devirt(['start', ...world(), ...at])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('with other options'),
  });
  expect(await devirt(['serve', ...options, ...at])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('already listening'),
  });
  expect(await devirtJson(['status', ...at])).toMatchObject([{ pid, socket, classPath: folder }]);
  expect(await devirt(['stop', ...at])).toEqual({ status: 0, stdout: 'Stopped.\n', stderr: '' });
  expect(existsSync(socket)).toBe(false);
  for (const command of ['status', 'stop', 'watch'])
    expect(await devirt([command, ...at])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('no daemon is listening'),
    });
});

test('the default socket belongs to the working folder, and status --wait waits for it', async () => {
  const cwd = scratch();
  const waiting = devirtJson(['status', '--wait'], cwd);
  const { ended } = spawnDevirt(['serve', ...world()], cwd);
  expect(await waiting).toMatchObject([{ state: 'ready' }]);
  expect((await devirt(['status'], scratch())).status).toBe(1);
  await devirt(['stop'], cwd);
  expect((await ended).status).toBe(0);
});

describe('watch', () => {
  async function watching() {
    const daemon = await serve(folder);
    const watch = spawnDevirt(['watch', '--json', '--socket', daemon.socket]);
    await watch.printed('\n');
    return { daemon, watch };
  }

  test('prints what breaks, and ends well after SIGTERM though another daemon has taken the socket', async () => {
    const { daemon, watch } = await watching();
    const [{ guard, site }] = await daemon.json('calls', 'Cart.total', '--budget', 'none');
    await daemon.run('load', shop.file('plugin/Gift'));
    await watch.printed('invalidated');
    watch.child.kill('SIGSTOP');
    daemon.child.kill('SIGTERM');
    await expect.poll(() => existsSync(daemon.socket), { timeout: 60_000 }).toBe(false);
    const successor = await serve(folder, [], daemon.socket);
    watch.child.kill('SIGCONT');
    const { status, stdout, stderr } = await watch.ended;
    expect({ status, stderr }).toEqual({
      status: 0,
      stderr: 'warning: the daemon has stopped, which ends every guard\n',
    });
    expect(jsonLines(stdout)).toMatchObject([
      { event: 'subscribed' },
      { event: 'invalidated', guard, site, rule: 'new-store', cause: 'plugin.Gift', via: 'app.Cart.item' },
    ]);
    expect((await daemon.ended).status).toBe(0);
    expect((await successor.run('status')).status).toBe(0);
  });

  test('fails when the daemon dies, whose stale socket the next one clears', async () => {
    const { daemon, watch } = await watching();
    daemon.child.kill('SIGKILL');
    expect(await watch.ended).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('connection to the daemon was lost'),
    });
    expect(existsSync(daemon.socket)).toBe(true);
    expect(await (await serve(folder, [], daemon.socket)).json('status')).toMatchObject([{ state: 'ready' }]);
  });
});

describe('a bad option gives its cause and leaves no daemon', () => {
  const root = scratch();
  writeFiles(root, {
    'broken.json': '[{"name": ',
    'notes.txt': 'These are notes, and certainly no database.\n'.repeat(9),
  });

  test.each([
    ['--jdk', '.', 'is not a JDK'],
    ['--reflection', 'absent.json', 'no such file'],
    ['--reflection', 'broken.json', ':1: the JSON ends too early'],
    ['--loaded', 'absent.log', 'no such file'],
    ['--store', 'notes.txt', 'it is not a devirt store'],
    ['--store', 'notes.txt/store.db', 'a part of the path is not a folder'],
  ])('%s %s', async (option, name, cause) => {
    const [path, socket] = [join(root, name), backgroundSocket()];
    const args = [...world(), option, path, '--socket', socket];
    for (const command of [['start'], ['serve'], ['calls', 'Cart']]) {
      const { status, stdout, stderr } = await devirt([...command, ...args]);
      expect({ status, stdout, stderr }).toEqual({
        status: 2,
        stdout: '',
        stderr: expect.stringMatching(/^error: .*\n$/),
      });
      expect(stderr).toContain(path);
      expect(stderr).toContain(cause);
      expect(existsSync(socket)).toBe(false);
    }
  });

  test('a socket that is a file, or whose path is too long', async () => {
    const file = join(root, 'notes.txt');
    const before = readFileSync(file);
    expect(await devirt(['start', ...world(), '--socket', file])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('not a socket'),
    });
    expect(readFileSync(file)).toEqual(before);
    const long = join(root, 's'.repeat(120));
    expect(await devirt(['start', ...world(), '--socket', long])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('at most'),
    });
  });
});
