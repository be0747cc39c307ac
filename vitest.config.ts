import { defineConfig } from 'vitest/config';

const project = (name, options) => ({
  test: { name, testTimeout: 120_000, hookTimeout: 120_000, ...options },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      project('node', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/{faults,scale,spark,browser,install}/**'],
      }),
      project('stress', { include: ['test/{faults,scale}/**/*.test.ts'] }),
      project('browser', { include: ['test/browser/**/*.test.ts'] }),
      project('spark', { include: ['test/spark/**/*.test.ts'], testTimeout: 900_000, hookTimeout: 900_000 }),
      project('install', {
        include: ['test/install/**/*.test.ts'],
        testTimeout: 900_000,
        hookTimeout: 900_000,
      }),
    ],
  },
});
