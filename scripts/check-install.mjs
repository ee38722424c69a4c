// Installs the last commit outside the checkout, from a packed tarball and from a git URL, and uses each as a user would.
// `--only tarball` or `--only git` checks one of them.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import { symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const { version, devDependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const scratch = mkdtempSync(join(tmpdir(), 'devirt-install-'));
const env = {
  ...process.env,
  XDG_CACHE_HOME: join(scratch, 'cache'),
  XDG_RUNTIME_DIR: scratch,
  // SQLite is compiled up to three times, and without optimisation that takes seconds rather than minutes.
  CFLAGS: '-O0',
  CXXFLAGS: '-O0',
};

function run(cwd, command, ...args) {
  const { status, error, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8' });
  assert.equal(status, 0, `${command} ${args.join(' ')} failed: ${error?.message ?? stdout + stderr}`);
  return { stdout, stderr };
}

/** For a command that must not warn of anything. */
function quietly(cwd, command, ...args) {
  const { stdout, stderr } = run(cwd, command, ...args);
  assert.equal(stderr, '', `${command} ${args.join(' ')} warned: ${stderr}`);
  return stdout;
}

/** Packing in a clone leaves out whatever is not committed, and old files in `dist`. */
function tarball() {
  const clone = join(scratch, 'clone');
  run(scratch, 'git', 'clone', '--quiet', ROOT, clone);
  symlinkSync(join(ROOT, 'node_modules'), join(clone, 'node_modules'));
  run(clone, 'npm', 'pack', '--pack-destination', scratch);
  return join(scratch, `devirt-${version}.tgz`);
}

function gitUrl() {
  return `git+${pathToFileURL(ROOT)}#${run(ROOT, 'git', 'rev-parse', 'HEAD').stdout.trim()}`;
}

function install(project, source) {
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }\n');
  const tools = ['typescript', '@types/node'].map((name) => `${name}@${devDependencies[name]}`);
  run(project, 'npm', 'install', '--no-audit', '--no-fund', source, ...tools);
}

function check(project) {
  const [devirt, tsc] = ['devirt', 'tsc'].map((name) => join(project, 'node_modules/.bin', name));
  const examples = join(project, 'node_modules/devirt/examples');
  assert.equal(quietly(project, devirt, '--version'), `${version}\n`);
  assert.match(quietly(project, devirt, 'demo'), /^new-target[^]*^new-caller[^]*^new-store/m);
  assert.match(quietly(project, devirt, 'export', '--format', 'rules'), /:-/);

  const shop = readdirSync(join(examples, 'demo'), { recursive: true }).filter((name) => name.endsWith('.java'));
  run(join(examples, 'demo'), 'javac', '-g', '-d', join(project, 'plugins'), ...shop);
  mkdirSync(join(project, 'classes'));
  renameSync(join(project, 'plugins/shop'), join(project, 'classes/shop'));
  const expression = ['-cp', 'classes', '--source-path', join(examples, 'demo/app'), 'Checkout.java:10:30'];
  assert.match(quietly(project, devirt, 'points-to', ...expression, '--budget', 'none'), /new Book\(1250\)/);
  run(project, devirt, 'run', '--summary', 'summary.json', '--', 'java', '-cp', 'classes', 'shop.Shop');
  const { complete, classes } = JSON.parse(readFileSync(join(project, 'summary.json'), 'utf8'));
  assert.ok(complete && classes > 0, 'the agent did not follow the program');

  // Without `skipLibCheck`, this checks the library's own declarations too.
  copyFileSync(join(examples, 'jit/jit.ts'), join(project, 'jit.ts'));
  run(project, tsc, '--strict', '--module', 'nodenext', '--target', 'es2023', '--types', 'node', 'jit.ts');
  const jar = quietly(project, devirt, 'agent', '--client').trim();
  for (const client of [
    [process.execPath, 'jit.js'],
    ['java', '-cp', jar, join(examples, 'jit/Jit.java')],
  ]) {
    quietly(project, devirt, 'start', '-cp', 'classes');
    try {
      const printed = quietly(project, ...client, 'Checkout.shipping', '--', 'plugins/express');
      assert.match(printed, /inline shop\.Post\.fee.*\ndeoptimise .* new-caller by express\.Express\n/);
    } finally {
      quietly(project, devirt, 'stop');
    }
  }
}

const SOURCES = { tarball, git: gitUrl };

try {
  const { only } = parseArgs({ options: { only: { type: 'string' } } }).values;
  assert.ok(only === undefined || Object.hasOwn(SOURCES, only), '--only takes tarball or git');
  for (const name of only === undefined ? Object.keys(SOURCES) : [only]) {
    console.error(`${name}: installing`);
    install(join(scratch, name), SOURCES[name]());
    check(join(scratch, name));
    console.log(`${name}: the command, the demo, the agent and both libraries work on Node ${process.version}`);
  }
} catch (error) {
  console.error(`error: ${error.message}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
