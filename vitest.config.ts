import { defineConfig } from 'vitest/config';
import { unitTests } from './scripts/unit-tests.js';

const UNIT = unitTests(/^test\/(faults|scale|spark|browser|install)\//);

const project = (name, options) => ({
  test: { name, testTimeout: 120_000, hookTimeout: 120_000, ...options },
});

export default defineConfig({
  test: {
    maxWorkers: 2,
    projects: [
      // They share their modules, which most of their time would otherwise go to loading.
      project('unit', { include: UNIT, isolate: false }),
      project('node', {
        include: ['test/**/*.test.ts'],
        exclude: ['test/{faults,scale,spark,browser,install}/**', ...UNIT],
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
