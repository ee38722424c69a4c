import type { WriteStream } from 'node:tty';
import { afterEach, expect, test, vi } from 'vitest';
import { ProgressBar } from '../../client-cli/output/progress.js';
import { CLEAR_LINE, paint } from '../../client-cli/output/terminal.js';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

test.each([
  [true, 'xterm', '', '\x1b[32mok\x1b[0m'],
  [false, 'xterm', '', 'ok'],
  [true, 'dumb', '', 'ok'],
  [true, 'xterm', '1', 'ok'],
])('colour, with isTTY %s, TERM=%s and NO_COLOR=%s', (isTTY, term, noColour, expected) => {
  vi.stubEnv('TERM', term).stubEnv('NO_COLOR', noColour);
  expect(paint(['ok', 'green'], { isTTY } as WriteStream)).toBe(expected);
});

test('a name cannot drive the terminal', () => {
  expect(paint('a\x1b[2Jb')).toBe('a\\u001b[2Jb');
});

test.each([
  [true, 'xterm', true],
  [true, 'dumb', false],
  [false, 'xterm', false],
])('the progress bar, with isTTY %s and TERM=%s', (isTTY, term, isShown) => {
  vi.stubEnv('TERM', term);
  const written: string[] = [];
  const stderr = { isTTY, columns: 80, write: (text: string) => written.push(text) };
  vi.spyOn(process, 'stderr', 'get').mockReturnValue(stderr as never);
  const bar = new ProgressBar();
  for (const done of [1, 2]) bar.show({ source: 'app.jar', done, total: 2 });
  const shown = `${CLEAR_LINE}Indexing ${'█'.repeat(12)}${'░'.repeat(12)} 1/2 app.jar`;
  expect(written).toEqual(isShown ? [shown, CLEAR_LINE] : []);
});
