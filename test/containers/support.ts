import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { openArchive, type Archive } from '../../daemon/classfile/containers/archive.js';
import type { ZipContent } from '../support/zip.js';

export const MANIFEST = 'META-INF/MANIFEST.MF';

/** A folder with these files, which is removed after the test. */
export function folderWith(files: Record<string, ZipContent> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'devirt containers é-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function fileWith(content: ZipContent): string {
  return join(folderWith({ app: content }), 'app');
}

/** Opens a path, or a file with these bytes, until the test ends. */
export function open(file: string | Buffer, javaVersion = 17): Archive {
  const archive = openArchive(typeof file === 'string' ? file : fileWith(file), javaVersion);
  onTestFinished(() => archive.close());
  return archive;
}

/** The readers do not parse classes, so the tests' classes hold a word that says which copy they are. */
export function classesOf(archive: Archive): Record<string, string> {
  return Object.fromEntries(archive.classNames.map((name) => [name, archive.readClass(name).toString()]));
}

export function expectBadInput(action: () => unknown, location: string, cause: RegExp): void {
  let error;
  try {
    action();
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toMatchObject({ code: 'bad-input', message: expect.stringMatching(cause) });
  expect((error as Error).message.slice(0, location.length + 2)).toBe(`${location}: `);
}
