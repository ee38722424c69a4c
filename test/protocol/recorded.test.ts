import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { rawConnection, serve } from '../support/daemon.js';
import { compile } from '../support/java.js';

// Each line of a recording is a request, its frame, and what a release sent back up to the end of its reply, about the
// classes of Cart.java. Later releases may add fields, and must keep these.

const fixture = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** Only their types are promised: they measure the run or the analysis's effort, or are worded for people. */
const FREE = new Set(
  `instance pid classPath store configuration parsed bytes clients message micros millis memoryBytes steps touched
   reproved methods reachableMethods callEdges variables averagePointsToSize averageAllocations`.split(/\s+/),
);

function promised(value: unknown, key = ''): unknown {
  if (Array.isArray(value)) return value.map((item) => promised(item));
  if (typeof value === 'object' && value !== null)
    return Object.fromEntries(Object.entries(value).map(([field, item]) => [field, promised(item, field)]));
  return FREE.has(key) ? expect.any(typeof value === 'string' ? String : Number) : value;
}

/** How many of these come depends on time. */
const steady = (messages: { event?: string }[]) => messages.filter(({ event }) => event !== 'analysing');

test.each([1])('a client of protocol version %i gets what it got from the release', async (version) => {
  const classes = compile({ 'Cart.java': readFileSync(fixture('Cart.java'), 'utf8') });
  const wire = await rawConnection((await serve(classes, ['--loaded', fixture('loaded.lst')])).socket);
  const lines = readFileSync(fixture(`version-${version}.jsonl`), 'utf8').trim();
  for (const { request, frame, received } of lines.split('\n').map((line) => JSON.parse(line))) {
    wire.socket.write(Buffer.from(frame, 'hex'));
    await (request.method === 'stop' ? wire.closed : wire.reply(request.id));
    expect(steady(wire.messages.splice(0)), JSON.stringify(request)).toMatchObject(
      promised(steady(received)) as object,
    );
  }
});
