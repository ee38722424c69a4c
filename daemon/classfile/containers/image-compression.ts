import { badInput } from '../../../protocol/errors.js';
import type { ImageStrings } from './image-strings.js';
import { inflate } from './inflate.js';
import { checkSize, MAX_COMPRESSION_LAYERS, MAX_ENTRY_BYTES } from './limits.js';
import { expandSharedStrings } from './shared-strings.js';
import { corrupt } from './source.js';

/** Each jlink plugin that compresses a resource puts this in front of its output, with its own name in it. */
const LAYER = { magic: 0xcafefafa, length: 29, size: 12, plugin: 20 } as const;

/** Undoes the compressions of one resource of an image, from the outermost in. */
export function decompress(location: string, packed: Buffer, strings: ImageStrings, littleEndian: boolean): Buffer {
  let bytes = packed;
  for (let layers = 0; bytes.length >= LAYER.length; layers++) {
    const header = new DataView(bytes.buffer, bytes.byteOffset, LAYER.length);
    if (header.getUint32(0, littleEndian) !== LAYER.magic) break;
    if (layers === MAX_COMPRESSION_LAYERS) throw corrupt(location, `it is compressed more than ${layers} times over`);
    const size = Number(header.getBigUint64(LAYER.size, littleEndian));
    checkSize(location, 'the entry', size, MAX_ENTRY_BYTES);

    const plugin = strings.recurringTextAt(header.getUint32(LAYER.plugin, littleEndian));
    const content = bytes.subarray(LAYER.length);
    if (plugin === 'zip') bytes = inflate(location, content, size, 'zlib');
    else if (plugin === 'compact-cp') bytes = expandSharedStrings(location, content, size, strings);
    else
      throw badInput(`${location}: was compressed by the jlink plugin ${JSON.stringify(plugin)}, which is not known`);
  }
  if (bytes === packed) throw corrupt(location, 'the header of its compressed data is missing');
  return bytes;
}
