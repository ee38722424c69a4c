import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs';
import { badInput, causeOf, DevirtError } from '../../../protocol/errors.js';
import { checkSize, MAX_ENTRY_BYTES } from './limits.js';

/** Bytes that are read by position: a file, or a jar inside one. */
export abstract class Source {
  constructor(
    /** How messages name these bytes. */
    readonly location: string,
    readonly size: number,
  ) {}

  /** Positions come from the file itself, so every read is checked. The result belongs to the caller. */
  read(position: number, length: number): Buffer {
    if (!this.holds(position, length)) throw this.corrupt('it refers to bytes beyond its end');
    return this.readInBounds(position, length);
  }

  holds(position: number, length: number): boolean {
    return position >= 0 && length >= 0 && position + length <= this.size;
  }

  corrupt(cause: string): DevirtError {
    return corrupt(this.location, cause);
  }

  protected abstract readInBounds(position: number, length: number): Buffer;
}

export function corrupt(location: string, cause: string): DevirtError {
  return badInput(`${location}: is corrupt or incomplete: ${cause}`);
}

export class FileSource extends Source {
  private constructor(
    path: string,
    size: number,
    private descriptor: number | undefined,
  ) {
    super(path, size);
  }

  static open(path: string): FileSource {
    let descriptor: number | undefined;
    try {
      // Without O_NONBLOCK, opening a named pipe waits for a writer.
      descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
      const stats = fstatSync(descriptor);
      if (!stats.isFile()) throw new Error(stats.isDirectory() ? 'is a folder, not a file' : 'is not a regular file');
      return new FileSource(path, stats.size, descriptor);
    } catch (error) {
      if (descriptor !== undefined) closeSync(descriptor);
      throw badInput(`${path}: ${causeOf(error)}`);
    }
  }

  close(): void {
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  protected readInBounds(position: number, length: number): Buffer {
    // The number of a closed descriptor may already belong to another file.
    if (this.descriptor === undefined) throw new DevirtError('internal', `${this.location}: was read after closing`);
    const bytes = Buffer.allocUnsafe(length);
    try {
      for (let filled = 0; filled < length;) {
        const count = readSync(this.descriptor, bytes, filled, length - filled, position + filled);
        if (count === 0) throw new Error('the file has become shorter since it was opened');
        filled += count;
      }
    } catch (error) {
      throw badInput(`${this.location}: ${causeOf(error)}`);
    }
    return bytes;
  }
}

/** A class file outside any archive has the same limit as one within. */
export function readClassFile(path: string): Buffer {
  const file = FileSource.open(path);
  try {
    checkSize(path, 'the class', file.size, MAX_ENTRY_BYTES);
    return file.read(0, file.size);
  } finally {
    file.close();
  }
}

/** A stretch of another source, such as a jar that is stored without compression. */
export class SliceSource extends Source {
  constructor(
    location: string,
    private readonly whole: Source,
    private readonly start: number,
    size: number,
  ) {
    super(location, size);
  }

  protected readInBounds(position: number, length: number): Buffer {
    return this.whole.read(this.start + position, length);
  }
}

/** Bytes in memory that are fetched for each read, so that their owner is free to drop them in between. */
export class MemorySource extends Source {
  constructor(
    location: string,
    size: number,
    private readonly fetch: () => Buffer,
  ) {
    super(location, size);
  }

  protected readInBounds(position: number, length: number): Buffer {
    return Buffer.from(this.fetch().subarray(position, position + length));
  }
}
