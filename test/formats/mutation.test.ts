import fc from 'fast-check';
import { expect, it } from 'vitest';
import { splitArgFile } from '../../formats/argfile.js';
import { parseClassLoadLog } from '../../formats/class-load-log.js';
import { parseHotMethods } from '../../formats/hot-methods.js';
import { parseReflection } from '../../formats/reflection.js';
import { decodeText } from '../../formats/text.js';
import { DevirtError } from '../../protocol/errors.js';
import { parseName, tryParseName } from '../../protocol/names.js';
import * as samples from './samples.js';

const READERS = [
  (text: string) => expect(parseHotMethods(text).methods.filter(({ name }) => !tryParseName(name))).toEqual([]),
  (text: string) => expect(parseClassLoadLog(text).filter(({ name }) => !/^[^.;[]+$/.test(name))).toEqual([]),
  (text: string) => parseReflection(text, 'mutant'),
  (text: string) => parseName(text.split('\n')[1] ?? ''),
  splitArgFile,
];

const edit = fc.record({
  at: fc.nat(),
  removed: fc.nat(20),
  inserted: fc.oneof(
    fc.constantFrom(...'\n ()[]{}<>"\':;,.#@\\', '::', 'null', '[]', '{}').map((text) => [...Buffer.from(text)]),
    fc.array(fc.nat(255), { maxLength: 4 }),
  ),
});

it.each(Object.entries(samples))('a damaged %s gives a result or a DevirtError', (_, sample) => {
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
    const bytes = [...Buffer.from(sample)];
    for (const { at, removed, inserted } of edits) bytes.splice(at % bytes.length, removed, ...inserted);
    const text = decodeText(Uint8Array.from(bytes));
    for (const read of READERS) {
      try {
        read(text);
      } catch (error) {
        if (!(error instanceof DevirtError)) throw error;
        expect(error.code).toBe('bad-input');
      }
    }
  });
  fc.assert(property, { seed: 7, numRuns: 150 });
});
