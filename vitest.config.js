import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Many tests run javac or start a daemon. The limits only catch a hang.
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
