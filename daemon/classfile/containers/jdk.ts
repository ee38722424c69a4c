import { spawnSync } from 'node:child_process';
import { accessSync, constants, existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { badInput } from '../../../protocol/errors.js';
import { openArchive } from './archive.js';
import { jarsIn } from './class-path.js';
import { corrupt } from './source.js';
import { BASE_VERSION } from './zip-root.js';

export interface Jdk {
  readonly home: string;
  /** The feature version: 8, 17, 25. */
  readonly version: number;
  /** `lib/modules`, or for JDK 8 `rt.jar` and then the other jars of the boot and extension class loaders. */
  readonly archives: readonly string[];
}

/** Where the home lies in what people call a JDK: the folder itself, a macOS bundle, or a Homebrew prefix. */
const HOMES = ['.', 'Contents/Home', 'Home', 'libexec/openjdk.jdk/Contents/Home'];
/** The rest of JDK 8's default boot class path. Which of them exist depends on the vendor. */
const BOOT_JARS = ['resources.jar', 'sunrsasign.jar', 'jsse.jar', 'jce.jar', 'charsets.jar', 'jfr.jar'];
const SHIM_TIMEOUT_MS = 15_000;
/** JVMS §4.1: `major_version` lies at this offset, and is the feature version plus 44. */
const MAJOR_VERSION = { offset: 6, ofVersionZero: 44 } as const;

/** The JDK in `home`, or else that of `JAVA_HOME`, or else that of the `java` on the `PATH`. */
export function findJdk(home?: string): Jdk {
  if (home) return requireJdk(home, 'name the folder that holds bin/java');
  const { JAVA_HOME } = process.env;
  if (JAVA_HOME) return requireJdk(JAVA_HOME, 'set JAVA_HOME to the folder that holds bin/java, or unset it');

  const java = javaOnPath();
  if (!java)
    throw badInput('no JDK found: java is not on the PATH; install a JDK, or set JAVA_HOME to the folder of one');
  const jdk = jdkIn(dirname(dirname(realpathSync(java)))) ?? jdkBehindShim(java);
  if (!jdk) throw badInput(`${java}: does not lead to a JDK; set JAVA_HOME to the folder of one`);
  return jdk;
}

function requireJdk(folder: string, advice: string): Jdk {
  const jdk = jdkIn(resolve(folder));
  if (jdk) return jdk;
  const cause = existsSync(folder) ? 'is not a JDK, as it has neither lib/modules nor lib/rt.jar' : 'no such folder';
  throw badInput(`${folder}: ${cause}; ${advice}`);
}

function jdkIn(folder: string): Jdk | undefined {
  for (const home of HOMES.map((relative) => join(folder, relative))) {
    const archives = archivesIn(home);
    if (archives) return { home, version: releaseVersion(home) ?? versionOfClasses(archives[0]), archives };
  }
  return undefined;
}

function archivesIn(home: string): string[] | undefined {
  // It has to be a file: above a shim in /usr/bin, lib/modules is the folder of Linux's kernel modules.
  const image = join(home, 'lib', 'modules');
  if (isFile(image)) return [image];
  const lib = [join(home, 'jre', 'lib'), join(home, 'lib')].find((folder) => isFile(join(folder, 'rt.jar')));
  if (!lib) return undefined;
  return [...['rt.jar', ...BOOT_JARS].map((name) => join(lib, name)).filter(isFile), ...jarsIn(join(lib, 'ext'))];
}

/** From `JAVA_VERSION="17.0.15"` or `JAVA_VERSION="1.8.0_452"`. Some packages and JDK 8's `jre` lack the file. */
function releaseVersion(home: string): number | undefined {
  try {
    const match = /^JAVA_VERSION="?(?:1\.)?(\d+)/m.exec(readFileSync(join(home, 'release'), 'utf8'));
    return match ? Number(match[1]) : undefined;
  } catch {
    return undefined;
  }
}

function versionOfClasses(path: string): number {
  const archive = openArchive(path, BASE_VERSION);
  try {
    const name = 'java/lang/Object';
    const bytes = archive.readClass(name);
    if (bytes.length < MAJOR_VERSION.offset + 2) throw corrupt(archive.locationOf(name), 'it is too short for a class');
    return bytes.readUInt16BE(MAJOR_VERSION.offset) - MAJOR_VERSION.ofVersionZero;
  } finally {
    archive.close();
  }
}

function javaOnPath(): string | undefined {
  const name = process.platform === 'win32' ? 'java.exe' : 'java';
  const folders = process.env.PATH?.split(delimiter).filter(Boolean) ?? [];
  return folders.map((folder) => resolve(folder, name)).find(isExecutable);
}

/** Version managers and macOS put a program on the `PATH` that chooses a JDK when it runs. */
function jdkBehindShim(java: string): Jdk | undefined {
  const { stderr } = spawnSync(java, ['-XshowSettings:properties', '-version'], {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
    timeout: SHIM_TIMEOUT_MS,
  });
  const home = /^\s*java\.home = (.+)$/m.exec(stderr ?? '')?.[1];
  return home === undefined ? undefined : jdkIn(resolve(home));
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}
