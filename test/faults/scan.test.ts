import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { scan } from '../../shared/app/runs/scan.ts';

const TICK = 300_000;
beforeEach(() => vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => vi.useRealTimers());

function pageOf(blobs, size, marker = '') {
  const rest = blobs.filter(({ path }) => path >= marker).sort((a, b) => (a.path < b.path ? -1 : 1));
  return { blobs: rest.slice(0, size), next: rest[size]?.path };
}

test('however blobs come, go and fail, each version is settled, and no call makes over 100 visits', async () => {
  const change = fc.record({
    from: fc.nat(400),
    count: fc.nat(250),
    failures: fc.nat(2),
    isDeleted: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(change, { maxLength: 6 }),
      fc.integer({ min: 40, max: 500 }),
      async (changes, size) => {
        const blobs = new Map();
        let cursor = { since: 0 };
        for (let tick = 0; tick < 100; tick++) {
          const { from = 0, count = 0, failures, isDeleted } = changes[tick] ?? {};
          for (let index = from; index < from + count; index++) {
            const path = String(index);
            if (isDeleted) blobs.delete(path);
            else blobs.set(path, { path, modified: Date.now() + ((index * 1000) % TICK), failures });
          }
          vi.setSystemTime(Date.now() + TICK);
          let visits = 0;
          cursor = await scan(cursor, async (marker) => pageOf([...blobs.values()], size, marker), {
            async visit(blob) {
              visits++;
              return blob.failures-- <= 0;
            },
          });
          expect(visits).toBeLessThanOrEqual(tick < 99 ? 100 : 0);
        }
        expect([...blobs.values()].filter(({ failures }) => failures >= 0)).toEqual([]);
      },
    ),
    { seed: 1, numRuns: 25 },
  );
});
