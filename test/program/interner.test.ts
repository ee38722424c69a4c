import { expect, test } from 'vitest';
import { Interner } from '../../daemon/program/interner.js';

test('an interner keeps the bytes of the text that makes it grow', () => {
  const interner = new Interner<number>();
  const texts = Array.from({ length: 5000 }, (_, at) => `name${at}`);
  const ids = texts.map((text) => interner.internLatin1(Buffer.from(text), 0, text.length));
  expect(ids.map((id) => interner.text(id))).toEqual(texts);
  expect(texts.map((text) => interner.intern(text))).toEqual(ids);
});
