// Kernels that map whole columns, against the plain loops that serve short ones.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { drawForRows } from '../../shared/data/prepare/draw.ts';
import { compileFilter } from '../../shared/data/sql/compile.ts';
import { parseExpression } from '../../shared/data/sql/parse.ts';
import { Table } from '../../shared/data/table/table.ts';
import { numberColumn } from '../../shared/data/table/values.ts';
import { FEWEST_KERNEL_ROWS } from '../../shared/engine/wasm/workspace.ts';
import { assemble, levelPart, numberPart } from '../../shared/stages/vector/assemble.ts';
import { seededRandom } from '../support/synthetic.ts';

const SHORT = FEWEST_KERNEL_ROWS - 1;
const RUNS = { seed: 1, numRuns: 20 };
const lengths = fc.integer({ min: SHORT + 1, max: 2 * SHORT });
const ODD_NUMBERS = [0, -0, 1, -1, 2.5, 3, 1e300, Number.NaN, Infinity, -Infinity];

function picked(choices, length, random) {
  return Array.from({ length }, () => choices[Math.floor(random() * choices.length)]);
}

test('rows draw alike in a long column and in short ones, also past row 2^32', () => {
  const firsts = fc.constantFrom(0, 2 ** 31 - 99, 2 ** 32 - 99, 2 ** 45);
  const property = fc.property(fc.nat(), lengths, firsts, (seed, length, first) => {
    const draw = (numbers) => [...drawForRows({ purpose: 'split', seed, file: 'a.csv' }, numbers)];
    const numbers = Float64Array.from({ length }, (_, row) => first + 3 * row);
    expect(draw(numbers)).toEqual([...draw(numbers.subarray(0, SHORT)), ...draw(numbers.subarray(SHORT))]);
  });
  fc.assert(property, RUNS);
});

test.each(['x > 0', 'x >= 0 AND y < 3', 'x BETWEEN -1 AND 2.5 AND y <= 0', 'x = 0', 'x < y AND y > 1'])(
  '%s keeps the same rows of a long table as of short ones',
  (filter) => {
    const property = fc.property(fc.nat(), lengths, (seed, length) => {
      const random = seededRandom(seed);
      const column = () => numberColumn('double', picked([...ODD_NUMBERS, null], length, random));
      const table = new Table(length, [
        ['x', column()],
        ['y', column()],
      ]);
      const kept = (part) => [...compileFilter(parseExpression(filter), table.fields)(part)];
      const rest = table.take(Uint32Array.from({ length: length - SHORT }, (_, row) => SHORT + row));
      expect(kept(table)).toEqual([...kept(table.head(SHORT)), ...kept(rest).map((row) => SHORT + row)]);
    });
    fc.assert(property, { ...RUNS, numRuns: 5 });
  },
);

test('numbers and levels make the same vectors in a long column as in short ones', () => {
  const sizes = fc.array(fc.constantFrom(undefined, 0, 1, 4), { minLength: 1, maxLength: 9 });
  const property = fc.property(fc.nat(), lengths, sizes, (seed, length, levels) => {
    const random = seededRandom(seed);
    const columns = levels.map((size) =>
      Float64Array.from(picked(size === undefined ? ODD_NUMBERS : [-1, 0, 1, 3, 4], length, random)),
    );
    function rowsOf(from, to) {
      const parts = columns.map((values, i) =>
        levels[i] === undefined
          ? numberPart(values.subarray(from, to))
          : levelPart(values.subarray(from, to), levels[i]),
      );
      const { offsets, indices, values } = assemble(parts, to - from);
      return Array.from({ length: to - from }, (_, row) =>
        [indices, values].map((entries) => entries.subarray(offsets[row], offsets[row + 1])).join(';'),
      );
    }
    expect(rowsOf(0, length)).toEqual([...rowsOf(0, SHORT), ...rowsOf(SHORT, length)]);
  });
  fc.assert(property, RUNS);
});
