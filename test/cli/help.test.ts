import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { devirt } from '../support/cli.js';
import { spawnDevirt } from '../support/daemon.js';

interface Help {
  readonly command: string;
  readonly text: string;
}

/** The help of a command, and of every command that it lists. */
async function helpsFrom(...words: string[]): Promise<Help[]> {
  const { status, stdout: text, stderr } = await devirt([...words, '--help']);
  expect({ words, status, stderr }).toEqual({ words, status: 0, stderr: '' });
  const listed = /^Commands:\n((?:.+\n)+)/m.exec(text)?.[1].match(/(?<=^ {2})[a-z][\w-]*/gm) ?? [];
  const helps = [{ command: ['devirt', ...words].join(' '), text }];
  for (const name of listed) if (name !== 'help') helps.push(...(await helpsFrom(...words, name)));
  return helps;
}

const helps = await helpsFrom();
const manual = readFileSync(new URL('../../docs/commands.md', import.meta.url), 'utf8');
const examplesIn = (text: string) => /^Example:\n((?:.+\n)+)/m.exec(text)?.[1].match(/devirt.*/g) ?? [];

test('the walk finds the commands', () => {
  expect(helps.map(({ command }) => command)).toEqual(expect.arrayContaining(['devirt calls', 'devirt demo']));
});

test('every example uses only options that its command has', () => {
  for (const example of helps.flatMap(({ text }) => examplesIn(text))) {
    const { text } = helps.findLast(({ command }) => `${example} `.startsWith(`${command} `))!;
    const options = example.split(' -- ')[0].match(/(?<= )--?[a-z][\w-]*/g) ?? [];
    const described = text.slice(0, text.indexOf('Example:')).split(/[\s,;]+/);
    expect(described, example).toEqual(expect.arrayContaining(options));
  }
});

describe.each(helps)('$command', ({ command, text }) => {
  const words = command.split(' ').slice(1);

  test('has a description, an example and a place in the manual', () => {
    expect(text).toMatch(/^Usage: .*\n\n\w/);
    expect(examplesIn(text).filter((example) => example.startsWith(command))).not.toEqual([]);
    expect(manual).toMatch(new RegExp(`\`(?:devirt )?${words[0] ?? ''}`));
  });

  test('points to its help after a mistake', async () => {
    const { status, stdout, stderr } = await devirt([...words, '--no-such-option']);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    // A command may stand for its default subcommand.
    expect(stderr).toMatch(new RegExp(`^error: [^]*${command}( \\w+)? --help\n$`));
  });
});

test.each([['--help'], ['export', '--format', 'rules'], ['demo']])(
  '%s ends quietly on a closed pipe',
  async (...args) => {
    const { child, ended } = spawnDevirt(args);
    child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: '' });
  },
);
