import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import type { ClassPath } from '../../daemon/ingest/class-path.js';
import { Watcher } from '../../daemon/ingest/watcher.js';

// When the watcher takes files in, on a simulated clock and without any events.

const SETTLE_MILLIS = 5000;

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/** Each step is the files on disk, a letter for each, and how long they stay. Returns each state that was taken in. */
async function revisionsOf(steps: [files: string, millis: number][]) {
  let onDisk = 'abcde';
  const survey = () => new Map([['classes', new Map([...onDisk].map((file) => [file, 'stamp']))]]);
  const classPath = { roots: [], survey, taken: survey() };
  const revisions: string[] = [];
  async function takeIn() {
    classPath.taken = survey();
    revisions.push(onDisk);
  }
  new Watcher(classPath as unknown as ClassPath, SETTLE_MILLIS, (work) => void work(), takeIn).start();
  for (const [files, millis] of steps) {
    onDisk = files;
    await vi.advanceTimersByTimeAsync(millis);
  }
  return revisions;
}

test('a clean build is one revision, though it pauses with most of its files written', async () => {
  expect(
    await revisionsOf([
      ['', 4000],
      ['abcd', 4000],
      ['abcdef', 10_000],
    ]),
  ).toEqual(['abcdef']);
});

test('a file that a clean build does not put back goes in the end', async () => {
  expect(
    await revisionsOf([
      ['', 4000],
      ['abcd', 10_000],
    ]),
  ).toEqual(['abcd']);
});

test('one deleted file does not wait for a build', async () => {
  expect(await revisionsOf([['abcd', 1000]])).toEqual(['abcd']);
});

test('files that never come to rest are taken in all the same', async () => {
  const steps = Array.from({ length: 500 }, (_, at): [string, number] => [
    `abcde${String.fromCharCode(256 + at)}`,
    100,
  ]);
  expect(await revisionsOf(steps)).toHaveLength(1);
});
