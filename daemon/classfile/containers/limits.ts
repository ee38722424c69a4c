import { badInput } from '../../../protocol/errors.js';

const MB = 1024 * 1024;

/** One class file or resource, unpacked. */
export const MAX_ENTRY_BYTES = 64 * MB;
/** A ZIP file's central directory or an image's index, which is read whole. */
export const MAX_INDEX_BYTES = 256 * MB;
/** The metadata resources of one archive together, since they are handed over at once. */
export const MAX_RESOURCES_BYTES = 256 * MB;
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
