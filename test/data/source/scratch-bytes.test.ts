import { expect, test } from 'vitest';
import { withScratchBytes } from '../../../shared/data/source/scratch-bytes.ts';

const borrow = (size) => withScratchBytes(async (allocate) => allocate(size));

test('memory is lent again, but never to two at once', async () => {
  const first = await borrow(1000);
  const [second, third] = await Promise.all([borrow(900), borrow(900)]);
  expect(second.buffer).toBe(first.buffer);
  expect(third.buffer).not.toBe(first.buffer);
  expect([second.length, (await borrow(5000)).length]).toEqual([900, 5000]);
});
