import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WeightedQueue } from '../../shared/app/weighted-queue.ts';

/** `inside` maps what has been admitted to the function by which it leaves. */
function watched(capacity) {
  const queue = new WeightedQueue(capacity);
  const inside = new Map();
  return {
    inside,
    enter(name, weight) {
      queue.enter(weight).then((leave) => inside.set(name, leave));
      return nextTurn();
    },
    leave(name) {
      inside.get(name)();
      inside.delete(name);
      return nextTurn();
    },
  };
}

test('light work passes heavy work, and an endless stream of it holds none up', async () => {
  const { inside, enter, leave } = watched(100);
  await enter('heavy', 500);
  await enter('next', 500);
  for (const name of ['a', 'b', 'c']) await enter(name, 10);
  expect([...inside.keys()]).toEqual(['heavy', 'a', 'b']);
  await leave('a');
  await leave('heavy');
  expect([...inside.keys()]).toEqual(['b', 'c', 'next']);
});

test('in any order of leaving, the capacity holds and all get in', async () => {
  const jobs = fc.array(fc.record({ weight: fc.integer({ min: 1, max: 75 }), pick: fc.nat() }), {
    maxLength: 20,
  });
  const property = fc.asyncProperty(jobs, async (all) => {
    const { inside, enter, leave } = watched(100);
    for (const job of all) await enter(job, job.weight);
    for (const { pick } of all) {
      const admitted = [...inside.keys()];
      expect(admitted.length).toBeGreaterThan(0);
      expect(admitted.reduce((total, { weight }) => total + weight, 0)).toBeLessThanOrEqual(100);
      await leave(admitted[pick % admitted.length]);
    }
  });
  await fc.assert(property, { seed: 1 });
});
