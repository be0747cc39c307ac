import { decodeValue, encodeValue } from '../../shared/data/table/codec.ts';
import { valueAt } from '../../shared/data/table/values.ts';
import { compileStages } from '../../shared/stages/compile.ts';
import {
  advance,
  beginFit,
  fitInMemory,
  fittedStages,
  isFitted,
  mergeSummaries,
  summarize,
} from '../../shared/stages/fit.ts';
import { cellsOf } from '../support/tables.ts';

export const stage = (type, params) => ({ type, params });

/** A stage from one column to another. */
export const pipe = (type, inputCol, outputCol, params = {}) =>
  stage(type, { inputCol, outputCol, ...params });

export const assembler = (inputCols, outputCol, params = {}) =>
  stage('VectorAssembler', { inputCols, outputCol, ...params });

export const range = (length) => Array.from({ length }, (_, i) => i);

/** Uniform in [0, 1), the same on every platform. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

const stored = (value) => decodeValue(Buffer.concat(encodeValue(value, true).parts)).value;

/** Fits as the workflow does: everything goes through the work store's codec, and the model through JSON. */
export function fitSharded(specs, table, shardRows, options?) {
  const shards = [table.head(0)];
  for (let from = 0; from < table.rows; from += shardRows) {
    shards.push(
      table.take(Uint32Array.from(range(Math.min(shardRows, table.rows - from)), (row) => from + row)),
    );
  }
  let fitting = stored(beginFit(specs, table.fields, options));
  let passes = 0;
  for (; !isFitted(fitting); passes++) {
    let parts = shards.map((shard) => stored(summarize(fitting, shard)));
    while (parts.length > 1) parts = [...parts.slice(3), stored(mergeSummaries(fitting, parts.slice(0, 3)))];
    fitting = stored(advance(fitting, parts[0]));
  }
  return { stages: JSON.parse(JSON.stringify(fittedStages(fitting))), passes };
}

export function fitAndApply(specs, train, test = train, options = {}) {
  return compileStages(fitInMemory(specs, train), test.fields, options).apply(test);
}

export function denseRows(column) {
  return range(column.offsets.length - 1).map((row) => {
    const { size, indices, values } = valueAt(column, row);
    return range(size).map((index) => values[indices.indexOf(index)] ?? 0);
  });
}

export const outputOf = (name, ...args) => cellsOf(fitAndApply(...args).table.column(name));

export function faultOf(work) {
  try {
    work();
  } catch (error) {
    if (error.name !== 'UserError') throw error;
    return { code: error.code, message: error.message, ...error.location };
  }
  throw new Error('Nothing was refused');
}
