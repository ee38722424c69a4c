import { checkSize, MAX_NESTED_JAR_BYTES, MAX_NESTED_TOTAL_BYTES, NESTED_CACHE_BYTES } from './limits.js';
import { MemorySource } from './source.js';
import { Zip, type ZipEntry } from './zip.js';

/**
 * Opens the jars inside a ZIP file. Spring Boot stores them, so they are read in place. Wars usually deflate them,
 * and since every worker opens the war by itself, only the most recently used stay unpacked.
 */
export class NestedJars {
  /** From the least to the most recently used. */
  private readonly unpacked = new Map<ZipEntry, Buffer>();
  private cachedBytes = 0;
  private totalBytes = 0;

  constructor(
    private readonly outer: Zip,
    private readonly cacheLimit = NESTED_CACHE_BYTES,
  ) {}

  open(entry: ZipEntry): Zip {
    const stored = this.outer.inPlace(entry);
    if (stored) return new Zip(stored, this.outer.totals);
    this.totalBytes += entry.size;
    checkSize(this.outer.location, 'its compressed nested jars', this.totalBytes, MAX_NESTED_TOTAL_BYTES);
    const source = new MemorySource(this.outer.locationOf(entry.name), entry.size, () => this.bytesOf(entry));
    return new Zip(source, this.outer.totals);
  }

  private bytesOf(entry: ZipEntry): Buffer {
    const bytes = this.unpacked.get(entry) ?? this.outer.read(entry, MAX_NESTED_JAR_BYTES);
    this.drop(entry);
    for (const oldest of this.unpacked.keys()) {
      if (this.cachedBytes + bytes.length <= this.cacheLimit) break;
      this.drop(oldest);
    }
    this.unpacked.set(entry, bytes);
    this.cachedBytes += bytes.length;
    return bytes;
  }

  private drop(entry: ZipEntry): void {
    if (this.unpacked.delete(entry)) this.cachedBytes -= entry.size;
  }
}
