import { expect, test } from 'vitest';
import { numberColumn } from '../../../shared/data/table/values.ts';
import { cellsOf } from '../../support/tables.ts';

test("dates beyond Date's range are shown, as java.time shows them", () => {
  expect(cellsOf(numberColumn('date', [0, 2 ** 31 - 1, -(2 ** 31)]))).toEqual([
    '1970-01-01',
    '+5881580-07-11',
    '-5877641-06-23',
  ]);
});
