// The stretches of an assembled vector: how each is named, and how its values are got.

import type { Column, NumberColumn, VectorColumn } from '../../data/table/column.ts';
import { firstNonFinite } from '../../data/table/finite.ts';
import { hasGap } from '../../data/table/vectors.ts';
import { quote } from '../../errors.ts';
import {
  type ColumnInfo,
  expectKind,
  type Layout,
  layoutOf,
  type Traits,
  vectorFrom,
} from '../column-info.ts';
import type { HandleInvalid, StagePass } from '../stage-pass.ts';
import { levelPart, numberPart, type Part, vectorPart } from './assemble.ts';

export interface Block {
  layout: Layout;
  /** The column that `part` takes. */
  input: ColumnInfo;
  part(column: Column, run: StagePass): Part;
}

/** A number or a vector, as it is. */
export function plainBlock(input: ColumnInfo, handleInvalid: HandleInvalid): Block {
  expectKind(input, 'numbers or vectors');
  if (input.oneHotOf) return { ...levelBlock(input.oneHotOf, layoutOf(input).size), layout: layoutOf(input) };
  if (input.type === 'vector') {
    const part = (column: VectorColumn, run: StagePass) => {
      if (input.mayHaveGaps && handleInvalid === 'skip') dropGaps(column, run);
      return vectorPart(column);
    };
    return { layout: layoutOf(input), input, part };
  }
  return {
    layout: {
      size: 1,
      name: () => ({ column: input.source, label: input.title }),
      levels: () => input.levels,
    },
    input,
    part: (column: NumberColumn, run) => numberPart(checkNumbers(column, input, handleInvalid, run)),
  };
}

/** The first `size` levels of an `indexed` column, one-hot. */
export function levelBlock(input: ColumnInfo, size: number): Block {
  return {
    layout: levelLayout(input, size),
    input,
    part: ({ values }: NumberColumn) => levelPart(values, size),
  };
}

/** Levels from `categories` on stand for everything else. */
export function levelLayout({ source, title, levels }: Traits, size: number, categories = size): Layout {
  const label = (level: number) =>
    levels?.label(level) ?? `${title} = ${level < categories ? level : '(other)'}`;
  return { size, name: (level) => ({ column: source, label: label(level) }), isBinary: () => true };
}

export function assembledTraits(name: string, layouts: readonly Layout[]): Traits {
  return vectorFrom({ type: 'vector', source: name, title: name }, joinLayouts(layouts));
}

export function joinLayouts(layouts: readonly Layout[]): Layout {
  const starts = [0];
  for (const { size } of layouts) starts.push(starts[starts.length - 1] + size);

  function locate(index: number): number {
    let [low, high] = [0, layouts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= index) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  return {
    size: starts[layouts.length],
    name(index, sample) {
      const at = locate(index);
      return layouts[at].name(index - starts[at], sample);
    },
    levels(index) {
      const at = locate(index);
      return layouts[at].levels?.(index - starts[at]);
    },
    isBinary(index) {
      const at = locate(index);
      return layouts[at].isBinary?.(index - starts[at]) ?? false;
    },
  };
}

function dropGaps(column: VectorColumn, run: StagePass): void {
  for (let row = 0; row < run.rows; row++) if (hasGap(column, row)) run.drop(row);
}

/** The values, with NaN for each null that `handleInvalid` lets through. */
function checkNumbers(column: NumberColumn, input: ColumnInfo, handleInvalid: HandleInvalid, run: StagePass) {
  const { values, nulls } = column;
  if (!nulls && firstNonFinite(values) < 0) return values;
  if (input.indexed) run.takeUnseenForFirst(input);
  const checked = values.slice();
  for (let row = 0; row < values.length; row++) {
    const isNull = nulls?.[row] === 1;
    if (!isNull && !Number.isNaN(values[row])) continue;
    // An unseen category that its indexer let through.
    checked[row] = input.indexed ? 0 : Number.NaN;
    if (input.indexed || handleInvalid === 'keep') continue;
    if (handleInvalid !== 'skip') {
      const message =
        `${quote(input.title)} is ${isNull ? 'null' : 'NaN'} where a number is needed. Give it a value, ` +
        'or have the pipeline fill it in (an Imputer stage) or leave such rows out (handleInvalid: skip).';
      throw run.fault('missing-number', message, row, input.source);
    }
    run.drop(row);
  }
  return checked;
}
