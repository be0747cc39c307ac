import { expect, test } from 'vitest';
import { jsonInSlices } from '../../shared/app/api/json-in-slices.ts';

/** An answer whose rows each take 25 ms on a clock of its own. */
function slowAnswer(length) {
  const made = { rows: 0 };
  const predictions = { length, at: (row) => ({ prediction: row, made: ++made.rows }) };
  return {
    made,
    bytes: jsonInSlices({ model: 'm', version: 1, predictions, warnings: [] }, () => 25 * made.rows),
  };
}

test('other work runs between the slow rows of a short answer', async () => {
  const { made, bytes } = slowAnswer(3);
  expect(await new Promise((resolve) => setImmediate(() => resolve(made.rows)))).toBeLessThan(3);
  expect(JSON.parse(Buffer.from(await bytes))).toEqual({
    model: 'm',
    version: 1,
    predictions: [0, 1, 2].map((prediction) => ({ prediction, made: prediction + 1 })),
    warnings: [],
  });
});

test('an answer that would outlast the request is refused after 2 s, with a size that works', async () => {
  const { made, bytes } = slowAnswer(9000);
  await expect(bytes).rejects.toMatchObject({
    code: 'too-many-rows',
    message: expect.stringContaining('at most 4,000 rows'),
  });
  expect(made.rows).toBe(80);
  expect(JSON.parse(Buffer.from(await slowAnswer(4000).bytes)).predictions).toHaveLength(4000);
});
