import { cpSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { paint, print, reportError } from '../../client-cli/output/terminal.js';
import { causeOf, systemCode } from '../../protocol/errors.js';
import { Shell } from './shell.js';

// What `npm start` and `devirt demo` run. The commands that it shows are the ones that it runs.

const SOURCES = fileURLToPath(new URL('../../../examples/demo', import.meta.url));
/** Steps, not time, so that a slow machine gives the same verdicts. */
const QUERY = ['--methods', 'hot-methods.txt', '--budget', '1000steps'];

const PLUG_INS = [
  ['vat', 'A plug-in brings a second kind of Tax. The class hierarchy alone would notice this one.'],
  ['express', 'The next adds no subtype. It only calls shipping() with a Courier.'],
  ['loyalty', 'The third calls no hot method. It only writes the field that total() reads.'],
  ['giftcard', 'The last calls two hot methods too, but their answers are proved again, so no code is thrown away.'],
] as const;

function say(text: string): void {
  print(['', paint([text, 'bold'])]);
}

async function compile(shell: Shell, folder: string): Promise<void> {
  const names = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' });
  const sources = names.filter((name) => name.endsWith('.java')).map((name) => join(SOURCES, name));
  await shell.javac(['-g', '-d', 'plugins', ...sources]);
  // One run of javac compiles everything. The application then gets a class path without the plug-ins.
  cpSync(join(folder, 'plugins/shop'), join(folder, 'classes/shop'), { recursive: true });
  cpSync(join(SOURCES, 'hot-methods.txt'), join(folder, 'hot-methods.txt'));
}

async function tour(shell: Shell, folder: string): Promise<void> {
  print([paint(['Compiling the small shop in examples/demo/app, and four plug-ins for it.', 'bold'])]);
  await compile(shell, folder);

  say('The daemon reads the shop and the whole JDK. Only the first start has to index the JDK.');
  await shell.serve(['--class-path', 'classes']);

  say('Which calls in the hot methods can a JIT inline? Each proof comes with a guard.');
  await shell.devirt(['calls', ...QUERY]);

  say('Which accesses to a field can it reorder, because they never touch one object?');
  await shell.devirt(['aliases', ...QUERY]);

  for (const [name, story] of PLUG_INS) {
    say(story);
    await shell.devirt(['load', `plugins/${name}`]);
  }

  say('That is all.');
  await shell.devirt(['stop']);
  print(['', 'To ask about a program of your own, see docs/commands.md, or run: npx devirt --help']);
}

const folder = mkdtempSync(join(tmpdir(), 'devirt-demo-'));
const shell = new Shell(folder);
let isInterrupted = false;
const interrupt = (): void => {
  isInterrupted = true;
  void shell.close();
};
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, interrupt);
let isUnread = false;
process.stdout.on('error', (error) => {
  isUnread ||= systemCode(error) === 'EPIPE';
  interrupt();
});
try {
  await tour(shell, folder);
} catch (error) {
  if (!isInterrupted) reportError(causeOf(error));
  process.exitCode = isUnread ? 0 : 1;
} finally {
  await shell.close();
  rmSync(folder, { recursive: true, force: true });
}
