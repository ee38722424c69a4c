import { expect, it } from 'vitest';
import { expandArgFiles } from '../../formats/argfile.js';
import { scratchFolder } from './files.js';
import { ARGFILE } from './samples.js';

const { write } = scratchFolder();

it('reads quotes, escapes, comments and continued lines', () => {
  expect(expandArgFiles(['calls', `@${write('args', ARGFILE.replaceAll('\n', '\r\n'))}`, '--json'])).toEqual([
    'calls',
    '-cp',
    'my app/a.jar:b.jar',
    'C:\\plain\\path',
    'say "hi"',
    'tab\there',
    'halfquoted part',
    '',
    '#1',
    'left open',
    '@inner',
    '--json',
  ]);
});

it('leaves alone what is no argfile', () => {
  expect(expandArgFiles(['@@x', '@', 'Cart.total@17', '--', '@theirs'])).toEqual([
    '@x',
    '@',
    'Cart.total@17',
    '--',
    '@theirs',
  ]);
});

it('keeps the variable in METHOD#name', () => {
  expect(expandArgFiles([`@${write('variable', 'Cart.total#this # a comment')}`])).toEqual(['Cart.total#this']);
});

it('names a file that is missing', () => {
  expect(() => expandArgFiles(['@no-such-argfile'])).toThrow('no-such-argfile: no such file');
});
