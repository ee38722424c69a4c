import { chmodSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { findJdk } from '../../daemon/classfile/containers/jdk.js';
import { zip } from '../support/zip.js';
import { image } from './image-writer.js';
import { expectBadInput, folderWith } from './support.js';

afterEach(() => vi.unstubAllEnvs());

const classOfVersion = (major: number) => Buffer.from([0xca, 0xfe, 0xba, 0xbe, 0, 0, 0, major]);
const modularJdk = (prefix = '') => ({ [`${prefix}lib/modules`]: '', [`${prefix}release`]: 'JAVA_VERSION="21.0.4"\n' });

function withJava(script: string, files = {}) {
  const folder = folderWith({ 'bin/java': `#!/bin/sh\n${script}\n`, ...files });
  chmodSync(join(folder, 'bin/java'), 0o755);
  return folder;
}

test.each(['', 'Contents/Home/', 'libexec/openjdk.jdk/Contents/Home/'])('finds a home at %j', (prefix) => {
  const folder = folderWith(modularJdk(prefix));
  const home = join(folder, prefix, '.');
  expect(findJdk(folder)).toEqual({ home, version: 21, archives: [join(home, 'lib/modules')] });
});

test.each([
  ['25', 25],
  ['26-ea', 26],
  ['1.8.0_452', 8],
])('reads the version %s', (text, version) => {
  const release = `JAVA_VERSION_DATE="2025-09-16"\r\nJAVA_VERSION="${text}"\r\n`;
  expect(findJdk(folderWith({ 'lib/modules': '', release })).version).toBe(version);
});

test('takes the version from the classes if there is no release file', () => {
  const modules = image({ 'java.base/java/lang/Object.class': classOfVersion(55) });
  expect(findJdk(folderWith({ 'lib/modules': modules })).version).toBe(11);
});

test.each(['.', 'jre'])('lists the boot and extension jars of JDK 8 from %j', (home) => {
  const others = [
    'lib/tools.jar',
    'jre/lib/deploy.jar',
    'jre/lib/jce.jar',
    'jre/lib/jsse.jar',
    'jre/lib/ext/nashorn.jar',
  ];
  const folder = folderWith({
    release: 'JAVA_VERSION="1.8.0_452"\n',
    'jre/lib/rt.jar': zip({ 'java/lang/Object.class': classOfVersion(52) }),
    ...Object.fromEntries(others.map((name) => [name, ''])),
  });
  expect(findJdk(join(folder, home))).toMatchObject({
    version: 8,
    archives: ['rt.jar', 'jsse.jar', 'jce.jar', 'ext/nashorn.jar'].map((name) => join(folder, 'jre/lib', name)),
  });
});

test('prefers the argument to JAVA_HOME, and that to the PATH', () => {
  const [given, fromEnvironment] = [folderWith(modularJdk()), folderWith(modularJdk())];
  vi.stubEnv('JAVA_HOME', fromEnvironment);
  expect([findJdk(given).home, findJdk().home]).toEqual([given, fromEnvironment]);
});

test('says what to do about a folder that is no JDK', () => {
  const folder = folderWith();
  expectBadInput(() => findJdk(folder), folder, /is not a JDK.*holds bin\/java/);
  vi.stubEnv('JAVA_HOME', join(folder, 'gone'));
  expectBadInput(() => findJdk(), join(folder, 'gone'), /no such folder; set JAVA_HOME/);
});

describe.skipIf(process.platform === 'win32')('without JAVA_HOME', () => {
  function findOnPath(...folders: string[]) {
    vi.stubEnv('JAVA_HOME', '');
    vi.stubEnv('PATH', folders.join(delimiter));
    return findJdk();
  }

  test('follows a link from the first java that can run', () => {
    const home = withJava('exit 1', modularJdk());
    const links = folderWith();
    symlinkSync(join(home, 'bin/java'), join(links, 'java'));
    expect(findOnPath(folderWith({ java: 'not executable' }), links).home).toBe(home);
  });

  test('asks a shim, even one that lies beside a folder of kernel modules', () => {
    const home = folderWith(modularJdk());
    const usr = withJava(`echo "Property settings:\n    java.home = ${home}" >&2`, { 'lib/modules/6.1/a.ko': '' });
    expect(findOnPath(join(usr, 'bin')).home).toBe(home);
  });

  test('says what to do about a shim without a JDK', () => {
    const bin = join(withJava('exit 1'), 'bin');
    expectBadInput(() => findOnPath(bin), join(bin, 'java'), /does not lead to a JDK; set JAVA_HOME/);
  });

  test('says what to do if there is no java', () => {
    expectBadInput(() => findOnPath(folderWith()), 'no JDK found', /install a JDK, or set JAVA_HOME/);
  });
});
