import { expect, test } from 'vitest';
import { definePass } from '../../../shared/engine/flow/pass.ts';
import { UserError } from '../../../shared/errors.ts';
import { runFlow, stepContext } from '../../support/flows.ts';

const listing = definePass('listing', async () => ({
  async map({ failAt }, shard) {
    if (shard === failAt) throw new UserError('bad-shard', `Shard ${shard} is bad`, { line: 7 });
    return [shard];
  },
  merge: (parts) => parts.flat(),
}));

test.each([1, 2, 32, 33, 1025])('merges %i shards in order and keeps only the whole', async (shards) => {
  const context = stepContext();
  const summary = await runFlow(listing.over(shards, {}), listing.operations, context);
  expect(await context.work.get(summary)).toEqual([...Array(shards).keys()]);
  const left = [];
  for await (const blob of context.work.blobs.list('')) left.push(blob.path);
  expect(left).toEqual([`run/listing/0-${shards}`]);
});

test('a merge that runs again finds its own result', async () => {
  const context = stepContext();
  const steps = [];
  const summary = await runFlow(listing.over(3, {}), listing.operations, context, (_, input) =>
    steps.push(input),
  );
  expect(await listing.operations[1].run(steps.at(-1), context)).toBe(summary);
});

test("a shard's failure reaches the caller whole", async () => {
  const run = runFlow(listing.over(40, { failAt: 35 }), listing.operations, stepContext());
  await expect(run).rejects.toMatchObject({ name: 'UserError', code: 'bad-shard', location: { line: 7 } });
});
