import { unescape } from 'node:querystring';
import { MAX_MANIFEST_BYTES } from './limits.js';
import type { Zip } from './zip.js';

/** The main section of a manifest, by attribute name in lower case. */
export type Manifest = ReadonlyMap<string, string>;

const MANIFEST_NAME = /^META-INF\/MANIFEST\.MF$/i;

/** Empty if the jar has none. Like `java`, this takes the last entry that has the name in any case. */
export function manifestOf(zip: Zip): Manifest {
  const entry = [...zip.entries.values()].findLast(({ name }) => MANIFEST_NAME.test(name));
  if (!entry) return new Map();
  zip.totals.addContent(entry.size);
  return parseManifest(zip.read(entry, MAX_MANIFEST_BYTES));
}

/** JAR File Specification, "Name-Value pairs and Sections". */
function parseManifest(bytes: Buffer): Manifest {
  // Lines are wrapped by bytes, even inside a character, so they are joined before they are decoded.
  const text = bytes.toString('latin1').replace(/\r\n?/g, '\n');
  const blankLine = text.search(/^\n/m);
  const lines = (blankLine < 0 ? text : text.slice(0, blankLine)).replaceAll('\n ', '').split('\n');
  // What follows the last line break is not a line, and `java` ignores it.
  lines.pop();

  const attributes = new Map<string, string>();
  for (const line of lines) {
    const colon = line.indexOf(': ');
    if (colon < 0) continue;
    attributes.set(line.slice(0, colon).toLowerCase(), Buffer.from(line.slice(colon + 2), 'latin1').toString());
  }
  // `java` first searches the raw bytes for this, so it overlooks the attribute if the line is wrapped.
  if (!/multi-release: true/i.test(text)) attributes.delete('multi-release');
  return attributes;
}

export function isMultiRelease(manifest: Manifest): boolean {
  return manifest.get('multi-release')?.toLowerCase() === 'true';
}

/** The paths that `Class-Path` names, and apart from them its URLs that are not local files. */
export function classPathOf(manifest: Manifest): { paths: string[]; foreign: string[] } {
  const paths: string[] = [];
  const foreign: string[] = [];
  for (const url of manifest.get('class-path')?.match(/[^ \t\f]+/g) ?? []) {
    const path = localPath(url);
    if (path === undefined) foreign.push(url);
    else paths.push(path);
  }
  return { paths, foreign };
}

/** Not `fileURLToPath`, since `java` also takes `file:lib/a.jar`, as a relative path. */
function localPath(url: string): string | undefined {
  const [, scheme = 'file', host = '', path] = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/([^/]*))?(.*)$/is.exec(url)!;
  if (scheme.toLowerCase() !== 'file' || !['', 'localhost'].includes(host.toLowerCase())) return undefined;
  // Unlike `decodeURIComponent`, this leaves a stray percent sign as it is.
  const decoded = unescape(path);
  return process.platform === 'win32' ? decoded.replace(/^\/(?=[a-z]:)/i, '') : decoded;
}
