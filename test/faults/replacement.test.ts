import { afterEach, expect, test, vi } from 'vitest';
import { markReplacement, outsideReplacement } from '../../shared/app/runs/replacement.ts';
import { memoryStorage, putInputs, trainInProcess } from '../support/in-process.ts';
import { churnCsv, churnPipeline } from '../support/synthetic.ts';

afterEach(() => vi.useRealTimers());

test('a replacement that was cut off fails runs, until its marker is deleted as the message says', async () => {
  const storage = memoryStorage();
  await putInputs(storage, 'm', { pipeline: churnPipeline(), files: { 'a.csv': churnCsv(100) } });
  await markReplacement(storage, 'm');
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 120_000 });
  const { error } = await trainInProcess(storage, 'm');
  expect(error.code).toBe('being-replaced');
  await storage.container('data').delete(/delete data\/(\S+)/.exec(error.message)[1]);
  expect(await trainInProcess(storage, 'm')).toMatchObject({ status: 'succeeded', version: 1 });
});

test('files that were listed as a replacement began are listed again', async () => {
  const storage = memoryStorage();
  const stat = vi.spyOn(storage.container('data'), 'stat');
  const list = vi.fn(async () => 'the new files');
  list.mockImplementationOnce(async () => {
    stat.mockResolvedValueOnce({ modified: Date.now() });
    return 'a mixture';
  });
  expect(await outsideReplacement(storage, 'm', list)).toBe('the new files');
});
