import { expect, test } from 'vitest';
import { resume } from '../../../shared/engine/flow/resumable.ts';
import { stepContext } from '../../support/flows.ts';

test('a job is closed when its time is up, when it fails and when it ends', async () => {
  const context = stepContext({ stepMilliseconds: 0 });
  let closed = 0;
  const step = (move) =>
    resume('job', context, async () => ({
      start: () => 0,
      move,
      result: (count) => (count === 2 ? 'done' : undefined),
      close: () => closed++,
    }));
  const count = async (done) => done + 1;
  expect([await step(count), closed]).toEqual([null, 1]);
  await expect(step(() => Promise.reject(new Error('cancelled')))).rejects.toThrow('cancelled');
  expect([await step(count), closed]).toEqual(['job', 3]);
});
