import { splitArgFile } from '../../../formats/argfile.js';
import { parseClassLoadLog } from '../../../formats/class-load-log.js';
import { parseHotMethods } from '../../../formats/hot-methods.js';
import { parseReflection, parseServiceFile } from '../../../formats/reflection.js';
import { decodeText } from '../../../formats/text.js';
import { parseName } from '../../../protocol/names.js';
import * as samples from '../../../test/formats/samples.js';
import { IN_PLACE, inserting, mutated, repeating, RESIZING } from '../mutations.js';
import { succeeds, type Target } from '../target.js';

const TOKENS = [
  ...'\n\r\t ()[]{}<>"\':;,.#@$*/\\&é\ufeff',
  '::',
  'null',
  '[]',
  '{}',
  '1e999',
  '&#x110000;',
  '__proto__',
];

/** Each reader gets each kind of file, since users mix them up. */
const READERS: readonly ((text: string) => unknown)[] = [
  parseHotMethods,
  parseClassLoadLog,
  (text) => parseReflection(text, 'mutant'),
];

/** Logs, lists, metadata, argument files and names. */
export function textTarget(): Target {
  const seeds = Object.values(samples).map((sample) => Buffer.from(sample));
  const insert = inserting(TOKENS.map((token) => Buffer.from(token)));
  const mutations = [...IN_PLACE, ...RESIZING, insert, insert, insert, repeating];
  return {
    generate(random) {
      const bytes = mutated(random.pick(seeds), mutations, random);
      return random.below(20) === 0 ? Buffer.from(bytes.toString(), 'utf16le') : bytes;
    },
    accepts(input) {
      const text = decodeText(input);
      splitArgFile(text);
      parseServiceFile(text);
      succeeds(() => parseName(text.split('\n', 2).at(-1) ?? ''), 'bad-input');
      return READERS.filter((read) => succeeds(() => read(text), 'bad-input')).length > 0;
    },
  };
}
