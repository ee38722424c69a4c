import { badInput } from '../../../protocol/errors.js';

const MB = 1024 * 1024;

/** One class file or resource, unpacked. */
export const MAX_ENTRY_BYTES = 64 * MB;
/** A manifest. `java` has about the same limit. */
export const MAX_MANIFEST_BYTES = 16 * MB;
/** An image's index, or the central directories of a ZIP file and its nested jars. They are read whole. */
export const MAX_INDEX_BYTES = 256 * MB;
/** The files of one archive and its nested jars. A JDK has about 30,000. */
const MAX_ENTRIES = 1_000_000;
/** The classes, metadata and manifests of one archive and its nested jars, unpacked. A JDK has about 130 MB. */
const MAX_UNPACKED_BYTES = 4096 * MB;
/** The metadata resources of one archive together, since they are handed over at once. */
export const MAX_RESOURCES_BYTES = 256 * MB;
/** The jars within one archive. */
export const MAX_NESTED_JARS = 10_000;
/** One compressed nested jar, which has to be unpacked in memory. A stored one is read in place and has no limit. */
export const MAX_NESTED_JAR_BYTES = 512 * MB;
/** The compressed nested jars of one archive together, each of which is unpacked once to be listed. */
export const MAX_NESTED_TOTAL_BYTES = 4096 * MB;
/** How much of the unpacked nested jars an open archive keeps. The rest is unpacked again when it is needed. */
export const NESTED_CACHE_BYTES = 128 * MB;
/** Levels of jars within jars that are opened. Spring Boot's launcher and servlet containers also stop at one. */
export const MAX_NESTING = 1;
/** Compressions applied to one resource of an image, one on top of another. jlink has two kinds. */
export const MAX_COMPRESSION_LAYERS = 4;

/** Refuses a size that a file claims, before anything of that size is allocated. */
export function checkSize(location: string, what: string, size: number, limit: number): void {
  if (size > limit) {
    throw badInput(`${location}: ${what} would take ${Math.ceil(size / MB)} MB, and the limit is ${limit / MB} MB`);
  }
}

export function checkCount(location: string, things: string, amount: number, limit: number): void {
  if (amount > limit)
    throw badInput(`${location}: has more ${things} than the limit of ${limit.toLocaleString('en-US')}`);
}

/**
 * What one archive claims, together with its nested jars. Entries can share their bytes, so the size of the file is no
 * bound on any of these.
 */
export class Totals {
  private entries = 0;
  private indexBytes = 0;
  private unpackedBytes = 0;

  constructor(private readonly location: string) {}

  addEntries(amount: number): void {
    checkCount(this.location, 'entries', (this.entries += amount), MAX_ENTRIES);
  }

  addIndex(size: number): void {
    checkSize(this.location, 'its index', (this.indexBytes += size), MAX_INDEX_BYTES);
  }

  /** An entry that is too large by itself is never unpacked, and should not cost the user the others. */
  addContent(size: number): void {
    if (size > MAX_ENTRY_BYTES) return;
    checkSize(this.location, 'its classes and metadata', (this.unpackedBytes += size), MAX_UNPACKED_BYTES);
  }
}
