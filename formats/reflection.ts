import { badInput } from '../protocol/errors.js';
import type { Reflection } from '../protocol/exposure.js';
import { internalName, isClassName } from '../protocol/java-types.js';
import { contentLines } from './lists.js';
import { parseNativeImageMetadata } from './metadata/native-image.js';
import { isTamiFlexLine, parseTamiFlexLog } from './metadata/tamiflex.js';
import { checkReadable } from './text.js';

const FORMATS =
  "GraalVM's reachability-metadata.json, reflect-config.json, jni-config.json, proxy-config.json or " +
  'serialization-config.json, or a TamiFlex log';
const RESOURCE_FOLDER = 'META-INF/native-image/';
const RESOURCE_FILE = /\/(?:reachability-metadata|(?:reflect|reflection|jni|proxy|serialization)-config)\.json$/;

/** Reads reflection metadata in whichever format its content shows. Errors name `location`. */
export function parseReflection(text: string, location: string): Reflection {
  const reflection = parseByContent(text, location);
  const names = reflection.members.map(({ owner, name, parameters }) => `${owner}.${name}${parameters ?? ''}`);
  for (const name of [...names, ...reflection.proxies.flat()]) checkReadable(name, `${location}: `);
  return reflection;
}

function parseByContent(text: string, location: string): Reflection {
  const lines = contentLines(text);
  if (lines.length === 0) throw badInput(`${location}: is empty. Write [] to declare no reflection`);
  if (/^(?:[[{]|\/\*)/.test(lines[0])) return parseNativeImageMetadata(text, location);
  if (lines.some(isTamiFlexLine)) return parseTamiFlexLog(text, location);
  throw badInput(`${location}: is not reflection metadata. Expected ${FORMATS}`);
}

/** Whether a path inside a jar is one that `parseReflection` understands. */
export function isReflectionResource(name: string): boolean {
  return name.startsWith(RESOURCE_FOLDER) && RESOURCE_FILE.test(name);
}

/**
 * The internal names of the providers in a file under `META-INF/services`. Some frameworks keep properties in that
 * folder. `ServiceLoader` would refuse such a line, so it names no provider.
 */
export function parseServiceFile(text: string): string[] {
  const names = text.split(/[\r\n]/).map((line) => line.split('#', 1)[0].trim());
  return [...new Set(names.filter(isClassName).map(internalName))];
}
