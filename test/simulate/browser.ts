import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Readable, Writable } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { scratch } from '../support/scratch.js';

export const chromium = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find((path) => existsSync(path));

const FLAGS = [
  '--headless',
  '--disable-gpu',
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--remote-debugging-pipe',
  // Chromium refuses to start its sandbox as root.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];

/** Opens a file in Chromium, and drives it through the DevTools protocol on a pipe. */
export async function openPage(file: string) {
  const child = spawn(chromium!, [...FLAGS, `--user-data-dir=${scratch()}`, 'about:blank'], {
    stdio: ['ignore', 'ignore', 'ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  const waiting = new Map();
  const requests: string[] = [];
  const errors: unknown[] = [];
  let [lastId, unread] = [0, ''];
  (child.stdio[4] as Readable).setEncoding('utf8').on('data', (chunk) => {
    const messages = (unread + chunk).split('\0');
    unread = messages.pop()!;
    for (const message of messages.map((text) => JSON.parse(text))) {
      if (message.method === 'Network.requestWillBeSent') requests.push(message.params.request.url);
      if (['Runtime.exceptionThrown', 'Log.entryAdded'].includes(message.method)) errors.push(message.params);
      waiting.get(message.id ?? message.method)?.(message);
    }
  });
  const next = (key: number | string) =>
    Promise.race([
      new Promise((resolve) => waiting.set(key, resolve)),
      exited.then(() => Promise.reject(new Error('Chromium has ended'))),
    ]);
  const call = async (method: string, params = {}, sessionId?: string) => {
    (child.stdio[3] as Writable).write(`${JSON.stringify({ id: ++lastId, method, params, sessionId })}\0`);
    const { result, error } = await next(lastId);
    if (error) throw new Error(`${method}: ${error.message}`);
    return result;
  };

  const { targetId } = await call('Target.createTarget', { url: 'about:blank' });
  const { sessionId } = await call('Target.attachToTarget', { targetId, flatten: true });
  const send = (method: string, params = {}) => call(method, params, sessionId);
  for (const domain of ['Page', 'Runtime', 'Network', 'Log']) await send(`${domain}.enable`);
  await Promise.all([next('Page.loadEventFired'), send('Page.navigate', { url: pathToFileURL(file).href })]);

  const evaluate = async (expression: string) => {
    const { result, exceptionDetails } = await send('Runtime.evaluate', { expression, returnByValue: true });
    if (exceptionDetails) throw new Error(result.description);
    return result.value;
  };
  return {
    requests,
    errors,
    send,
    evaluate,
    /** Types over whatever the search box holds. */
    async search(text: string) {
      await evaluate(`document.getElementById('search').focus(); document.getElementById('search').select()`);
      await send('Input.insertText', { text });
    },
    rows: (): Promise<string[][]> =>
      evaluate(`[...document.querySelectorAll('#sites tr')].map((row) => [...row.cells].map((td) => td.textContent))`),
    position: () => evaluate(`document.getElementById('position').textContent`),
    async close() {
      await call('Browser.close').catch(() => undefined);
      await exited;
    },
  };
}
