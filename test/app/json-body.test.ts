import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowsOfJson } from '../../shared/app/api/body.ts';
import { plainRows } from '../../shared/app/api/json-body.ts';
import { ENVELOPES } from '../../shared/app/api/schemas.ts';

test('a row and a list of rows need no schema', () => {
  expect(plainRows({ a: 1 })).toEqual([{ a: 1 }]);
  expect(plainRows([{ a: 1 }, {}])).toEqual([{ a: 1 }, {}]);
});

test('envelopes and what is no row are left to the schemas', () => {
  const envelopes = Object.keys(ENVELOPES).map((key) => ({ [key]: [] }));
  for (const body of [...envelopes, null, 1, 'a', [null], [{}, []]]) expect(plainRows(body)).toBeUndefined();
});

test('whatever is taken without a schema, the schemas take in the same way', () => {
  fc.assert(
    fc.property(fc.json(), (text) => {
      const rows = plainRows(JSON.parse(text));
      if (rows) expect(rows).toEqual(rowsOfJson(JSON.parse(text)));
    }),
  );
});
