// Products of columns: every level of a category takes part, and the rightmost factor varies fastest.
import type { Column, VectorColumn } from '../../data/table/column.ts';
import { type ColumnInfo, expectFeatureCount, type Layout } from '../column-info.ts';
import type { HandleInvalid, StagePass } from '../stage-pass.ts';
import { allocateVector, assemble, trimVector } from '../vector/assemble.ts';
import { joinLayouts, levelBlock, plainBlock } from '../vector/blocks.ts';

export interface Factor {
  layout: Layout;
  input: ColumnInfo;
  vector(column: Column, run: StagePass): VectorColumn;
}

export function factorOf(column: ColumnInfo, handleInvalid: HandleInvalid): Factor {
  // As in Spark, a category with one level counts as the number 0.
  const count = column.levels?.count ?? 0;
  const { layout, input, part } =
    column.indexed && count > 1 ? levelBlock(column, count) : plainBlock(column, handleInvalid);
  const vector = (values: Column, run: StagePass) => assemble([part(values, run)], run.rows);
  return spreadLevels({ layout, input, vector });
}

/** Gives each feature that holds levels, such as a bucket number, a feature for each level. */
function spreadLevels(factor: Factor): Factor {
  const { layout, input } = factor;
  if (!layout.levels) return factor;
  const spreads = Array.from({ length: layout.size }, (_, index): Layout => {
    const levels = layout.levels?.(index);
    if (!levels || levels.count < 2) return { size: 1, name: (_, sample) => layout.name(index, sample) };
    return {
      size: levels.count,
      name: (level, sample) => ({ ...layout.name(index, sample), label: levels.label(level) }),
    };
  });
  const spread = spreads.flatMap(({ size }, index) => (size > 1 ? index : []));
  if (spread.length === 0) return factor;
  const starts = [0];
  for (const { size } of spreads) starts.push(starts[starts.length - 1] + size);

  function vector(column: Column, run: StagePass): VectorColumn {
    const from = factor.vector(column, run);
    const to = allocateVector(starts[layout.size], run.rows, from.values.length + run.rows * spread.length);
    const levels = new Float64Array(layout.size);
    for (let row = 0, next = 0; row < run.rows; row++) {
      for (let at = from.offsets[row]; at < from.offsets[row + 1]; at++) {
        const index = from.indices[at];
        if (spreads[index].size > 1) levels[index] = from.values[at];
        else {
          to.indices[next] = starts[index];
          to.values[next++] = from.values[at];
        }
      }
      for (const index of spread) {
        if (levels[index] < spreads[index].size) {
          to.indices[next] = starts[index] + levels[index];
          to.values[next++] = 1;
        }
        levels[index] = 0;
      }
      to.offsets[row + 1] = next;
    }
    return trimVector(to);
  }

  return { layout: joinLayouts(spreads), input, vector };
}

export function productLayout(left: Layout, right: Layout): Layout {
  expectFeatureCount(left.size * right.size);
  return {
    size: left.size * right.size,
    name(index, sample) {
      const a = left.name(Math.floor(index / right.size), sample);
      const b = right.name(index % right.size, sample);
      return { column: `${a.column}:${b.column}`, label: `${a.label} × ${b.label}` };
    },
  };
}

export function product(left: VectorColumn, right: VectorColumn): VectorColumn {
  const rows = left.offsets.length - 1;
  let capacity = 0;
  for (let row = 0; row < rows; row++) {
    capacity += (left.offsets[row + 1] - left.offsets[row]) * (right.offsets[row + 1] - right.offsets[row]);
  }
  const vector = allocateVector(left.size * right.size, rows, capacity);
  for (let row = 0, next = 0; row < rows; row++) {
    for (let a = left.offsets[row]; a < left.offsets[row + 1]; a++) {
      for (let b = right.offsets[row]; b < right.offsets[row + 1]; b++) {
        vector.indices[next] = left.indices[a] * right.size + right.indices[b];
        vector.values[next++] = left.values[a] * right.values[b];
      }
    }
    vector.offsets[row + 1] = next;
  }
  return vector;
}
