import { expect, test } from 'vitest';
import { decodeValue, encodeValue } from '../../shared/data/table/codec.ts';
import { assemble, numberPart } from '../../shared/stages/vector/assemble.ts';

test.each([
  { size: 3, rows: 1000 },
  { size: 3, rows: 3000 },
  { size: 5, rows: 400 },
  { size: 3, rows: 1000, zeroAt: 0 },
  { size: 3, rows: 1000, zeroAt: 999 },
])('numbers are assembled and stored without their zeros: %o', ({ size, rows, zeroAt }) => {
  const columns = Array.from({ length: size }, (_, index) =>
    Float64Array.from({ length: rows }, (_, row) => (row === zeroAt && index === 1 ? 0 : row + index + 0.5)),
  );
  const expected = { offsets: [0], indices: [], values: [] };
  for (let row = 0; row < rows; row++) {
    const indices = [...columns.keys()].filter((index) => columns[index][row] !== 0);
    expected.offsets.push(expected.indices.push(...indices));
    expected.values.push(...indices.map((index) => columns[index][row]));
  }
  const vectors = assemble(columns.map(numberPart), rows);
  const blob = Buffer.concat(encodeValue(vectors, false).parts);
  for (const { offsets, indices, values } of [vectors, decodeValue(blob).value])
    expect({ offsets: [...offsets], indices: [...indices], values: [...values] }).toEqual(expected);
  expect(blob.length < 12 * expected.values.length).toBe(zeroAt === undefined);
});
