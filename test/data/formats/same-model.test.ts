import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { previewFile } from '../../../shared/app/api/data-preview.ts';
import { bytesSource } from '../../../shared/engine/storage/blob-store.ts';
import { zipOf } from '../../support/archives.ts';
import { faultFree } from '../../support/in-process.ts';
import { fixture } from './fixtures.ts';

const CSV = fixture('orders.csv');
const FORMATS = [
  ['orders.xlsx', fixture('orders-openpyxl.xlsx')],
  ['orders.XLSX', fixture('orders-xlsxwriter.xlsx')],
  ['orders.json.zip', fixture('orders.json.zip')],
  ['orders.jsonl.zst', fixture('orders.jsonl.zst')],
  ['orders.zip', zipOf({ 'orders.csv': CSV })],
];

const modelOf = (name, content) => faultFree({ pipeline: 'label: late', files: { [name]: content } });
const fromCsv = await modelOf('orders.csv', CSV);

test.each(FORMATS)('%s gives the model, the split and the preview of the CSV', async (name, content) => {
  expect(await modelOf(name, content)).toEqual(fromCsv);
  const preview = async (bytes) => (await previewFile(bytesSource(name, bytes), {})).columns;
  expect(await preview(content)).toEqual(await preview(CSV));
});

test('CSV under the name of a newer format is still split by its whole name', async () => {
  const misnamed = await modelOf('orders.json', gzipSync(CSV));
  expect(misnamed).toEqual(await modelOf('orders.json.csv', CSV));
  expect(misnamed.learner).not.toEqual(fromCsv.learner);
});
