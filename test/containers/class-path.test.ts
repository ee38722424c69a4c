import { chmodSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { jarsIn, parseClassPath, walkFolder } from '../../daemon/classfile/containers/class-path.js';
import { folderWith } from './support.js';

vi.mock('node:fs', async (importOriginal) => {
  const fs = await importOriginal<typeof import('node:fs')>();
  return { ...fs, readdirSync: vi.fn(fs.readdirSync) };
});

const folderOf = (...names: string[]) => folderWith(Object.fromEntries(names.map((name) => [name, ''])));
const namesIn = (folder: string) => walkFolder(folder).map(({ name }) => name);

test.each([
  ['my lib/a.jar', '/cwd/my lib/a.jar', false],
  ['../classes/', '/classes', false],
  ['/opt/a.jar', '/opt/a.jar', false],
  ['', '/cwd', false],
  ['lib/*', '/cwd/lib', true],
  ['*', '/cwd', true],
  ['/*', '/', true],
  ['lib/*.jar', '/cwd/lib/*.jar', false],
  ['lib*', '/cwd/lib*', false],
])('parses the class path entry %j', (text, path, wildcard) => {
  const entry = { path: resolve(path), wildcard };
  expect(parseClassPath(text, '/cwd')).toEqual([entry]);
  expect(parseClassPath([text, 'b', text].join(delimiter), '/cwd')).toEqual([
    entry,
    { path: resolve('/cwd/b'), wildcard: false },
    entry,
  ]);
});

test('expands a wildcard to the jar files of one folder', () => {
  const folder = folderOf('b.jar', 'C.JAR', 'd.Jar', 'e.zip', 'deeper/f.jar', 'folder.jar/A.class');
  symlinkSync('b.jar', join(folder, 'a.jar'));
  symlinkSync('gone', join(folder, 'dangling.jar'));
  expect(jarsIn(folder)).toEqual(['C.JAR', 'a.jar', 'b.jar'].map((name) => join(folder, name)));
  expect(jarsIn(join(folder, 'gone'))).toEqual([]);
});

describe('walkFolder', () => {
  test('finds classes and metadata, sorted by name', () => {
    const expected = {
      'META-INF/native-image/g/reflect-config.json': 'resource',
      'META-INF/services/a.S': 'resource',
      'a.class/B.class': 'class',
      'a/é.class': 'class',
      'module-info.class': 'resource',
    };
    const folder = folderOf(...Object.keys(expected), 'a/A.java', 'META-INF/versions/11/a/A.class');
    expect(walkFolder(folder)).toEqual(
      Object.entries(expected).map(([name, kind]) => ({ name, kind, path: join(folder, name) })),
    );
  });

  test('finds nothing in a folder that is absent', () => {
    expect(walkFolder(join(folderWith(), 'gone'))).toEqual([]);
  });

  test('follows links, but not dangling ones or loops', () => {
    const [folder, elsewhere] = [folderOf('real/A.class'), folderOf('B.class')];
    const links = {
      alias: 'real',
      linked: elsewhere,
      'C.class': join(elsewhere, 'B.class'),
      'Dangling.class': 'gone',
      'Self.class': 'Self.class',
      'real/up': '..',
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));
    expect(namesIn(folder)).toEqual(['C.class', 'alias/A.class', 'linked/B.class', 'real/A.class']);
  });

  test('follows each link once among folders that all link to each other', () => {
    const packages = [...'abcdefghijkl'];
    const folder = folderOf(...packages.map((name) => `${name}/A.class`));
    for (const from of packages) for (const to of packages) symlinkSync(`../${to}`, join(folder, from, to));
    // Each class once under its own name, and once through the link from each other folder.
    expect(namesIn(folder)).toHaveLength(packages.length ** 2);
  });

  test('goes on when a folder vanishes during the walk', () => {
    const folder = folderOf('a/A.class', 'b/B.class');
    const listing = readdirSync(folder, { withFileTypes: true });
    vi.mocked(readdirSync).mockReturnValueOnce(listing as never);
    rmSync(join(folder, 'a'), { recursive: true });
    expect(namesIn(folder)).toEqual(['b/B.class']);
  });

  test.skipIf(!process.getuid?.())('skips a folder that java could not enter, but not one that it could', () => {
    const folder = folderOf('A.class');
    const closed = join(folder, 'closed');
    mkdirSync(closed, { mode: 0 });
    try {
      expect(namesIn(folder)).toEqual(['A.class']);
      chmodSync(closed, 0o100);
      expect(() => walkFolder(folder)).toThrow(`${closed}: permission denied`);
    } finally {
      chmodSync(closed, 0o700);
    }
  });
});
