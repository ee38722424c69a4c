import { isReflectionResource, parseReflection, parseServiceFile } from '../../formats/reflection.js';
import { decodeText } from '../../formats/text.js';
import { causeOf, DevirtError } from '../../protocol/errors.js';
import { ClassFormatError } from '../classfile/cursor.js';
import { type EncodedUnit, encodeUnit } from '../fragment/encode.js';
import type { UnitDraft } from '../fragment/fragment.js';
import { lowerClass, lowerProviders, lowerReflection } from '../fragment/lower.js';
import { lowerStandInObject } from '../fragment/models/natives.js';

export type InputKind = 'class' | 'services' | 'reflection' | 'stand-in';

export interface Input {
  readonly kind: InputKind;
  /** The file, for messages. */
  readonly location: string;
  readonly bytes: Uint8Array;
}

/** A message that names the file and the cause. */
export interface Problem {
  readonly problem: string;
}

/** The kind of a file by its path within a folder or jar, if it is one that the analysis reads. */
export function kindOfEntry(name: string): InputKind | undefined {
  if (name.endsWith('.class')) return 'class';
  if (name.startsWith('META-INF/services/')) return 'services';
  return isReflectionResource(name) ? 'reflection' : undefined;
}

export function problemWith(location: string, error: unknown): Problem {
  if (error instanceof DevirtError && error.code !== 'bad-input') throw error;
  return { problem: error instanceof DevirtError ? error.message : `${location}: ${causeOf(error)}` };
}

export function lower(input: Input): EncodedUnit | Problem {
  try {
    return encodeUnit(draftOf(input));
  } catch (error) {
    if (error instanceof ClassFormatError || error instanceof DevirtError) return problemWith(input.location, error);
    return { problem: `${input.location}: devirt could not lower this file: ${causeOf(error)}` };
  }
}

function draftOf({ kind, location, bytes }: Input): UnitDraft {
  switch (kind) {
    case 'class':
      return lowerClass(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
    case 'services':
      return lowerProviders(parseServiceFile(decodeText(bytes)));
    case 'reflection':
      return lowerReflection(parseReflection(decodeText(bytes), location));
    case 'stand-in':
      return lowerStandInObject();
  }
}
