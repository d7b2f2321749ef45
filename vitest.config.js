import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (path) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^bread-admin$/, replacement: source('app/index.ts') },
      { find: /^bread-admin\/model$/, replacement: source('app/model/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/globalSetup.js',
    testTimeout: 30_000,
    hookTimeout: 60_000,
  },
});
