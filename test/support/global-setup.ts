import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

declare module 'vitest' {
  interface ProvidedContext {
    scratchRoot: string;
    cacheHome: string;
  }
}

/** Indexes the JDK once for all tests. Set DEVIRT_TEST_CACHE to a folder to keep that store between runs. */
export default function setup(project: TestProject) {
  const root = mkdtempSync(join(tmpdir(), 'devirt-'));
  const cacheHome = process.env.DEVIRT_TEST_CACHE ?? join(root, 'cache');
  project.provide('scratchRoot', root);
  project.provide('cacheHome', cacheHome);
  const main = join(project.config.root, 'dist/client-cli/main.js');
  const args = [main, 'calls', '--class-path', mkdtempSync(join(root, 'empty')), 'java.lang.Object'];
  execFileSync(process.execPath, args, { env: { ...process.env, XDG_CACHE_HOME: cacheHome } });
  return () => rmSync(root, { recursive: true, force: true });
}
