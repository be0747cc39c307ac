import { expect, test } from 'vitest';
import { nearMissWarning } from '../../../shared/data/prepare/near-misses.ts';
import { tableOf } from '../../support/tables.ts';

const warningFor = (value, label, steps = []) =>
  nearMissWarning(tableOf({ Result: ['string', ['Fail', 'Pass', value]] }), { steps, label });

test.each(['FAIL', 'Fail ', 'Fail.', 'Ｆａｉｌ'])(
  'warns that %j is not the keyword that it looks like',
  (value) => {
    for (const label of [
      "result = 'Fail'",
      "'Fail' != result",
      "result <> 'Fail'",
      "result NOT IN ('x', 'Fail')",
      "CASE result WHEN 'Fail' THEN 1 END",
    ]) {
      expect(warningFor(value, label).message).toContain(`holds "${value}", which is not the "Fail"`);
    }
    expect(warningFor(value, 'y', [{ kind: 'filter', expression: "result = 'Fail'" }]).code).toBe(
      'lookalike-values',
    );
  },
);

test('is quiet where the pipeline has seen to it, or the value is simply another', () => {
  expect(warningFor('FAIL', "result IN ('Fail', 'FAIL')")).toBeUndefined();
  expect(warningFor('FAIL', "lower(result) = 'fail'")).toBeUndefined();
  expect(
    warningFor('FAIL', "result = 'fail'", [{ kind: 'derive', name: 'result', expression: 'lower(result)' }]),
  ).toBeUndefined();
  expect(warningFor('Failed', "result = 'Fail'")).toBeUndefined();
});
