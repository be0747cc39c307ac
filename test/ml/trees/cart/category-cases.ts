// Stages whose features Spark's trees may take as categorical, and a table for them.
import { expect } from 'vitest';
import { aritiesOf } from '../../../../shared/ml/trees/cart/categories.ts';
import { describeFeatures } from '../../../../shared/stages/features.ts';
import { fitInMemory } from '../../../../shared/stages/fit.ts';
import { STAGE_SCHEMAS } from '../../../../shared/stages/schemas.ts';
import { seededRandom } from '../../../support/synthetic.ts';
import { tableOf } from '../../../support/tables.ts';

const random = seededRandom(5);
const whole = (count) => Math.floor(count * random());

export const TABLE = Array.from({ length: 60 }, () => ({
  kind: 'pqrs'[whole(4)],
  pair: 'ab'[whole(2)],
  flag: random() < 0.5,
  few: 1 + whole(3),
  bit: whole(2),
  x: whole(1000) / 10,
  label: whole(2),
}));

const assembled = (...inputCols) => ({ VectorAssembler: { inputCols, outputCol: 'features' } });
const raw = { VectorAssembler: { inputCols: ['x', 'few', 'bit'], outputCol: 'raw' } };
const indexed = (inputCol, more) => ({ StringIndexer: { inputCol, outputCol: `${inputCol}Index`, ...more } });
const oneHot = (more) => ({ OneHotEncoder: { inputCol: 'kindIndex', outputCol: 'hot', ...more } });
const buckets = (more) => ({
  Bucketizer: { inputCol: 'x', outputCol: 'bucket', splits: [-1, 20, 50, 101], ...more },
});
const quantiles = (more) => ({
  QuantileDiscretizer: { inputCol: 'x', outputCol: 'bucket', numBuckets: 4, ...more },
});
const vectorIndexer = (more) => ({
  VectorIndexer: { inputCol: 'raw', outputCol: 'features', maxCategories: 4, ...more },
});
const formula = (terms, more) => [{ RFormula: { formula: `label ~ ${terms}`, ...more } }];
const KEEP = { handleInvalid: 'keep' };

export const STAGES = {
  numbers: [assembled('x', 'few', 'bit', 'flag')],
  StringIndexer: [indexed('kind'), indexed('pair'), assembled('x', 'kindIndex', 'pairIndex')],
  'StringIndexer, keep': [indexed('kind', KEEP), assembled('x', 'kindIndex')],
  OneHotEncoder: [indexed('kind'), oneHot(), assembled('x', 'hot')],
  'OneHotEncoder, keep': [indexed('kind', KEEP), oneHot(KEEP), assembled('x', 'hot')],
  Bucketizer: [buckets(), assembled('few', 'bucket')],
  'Bucketizer, keep': [buckets(KEEP), assembled('few', 'bucket')],
  QuantileDiscretizer: [quantiles(), assembled('few', 'bucket')],
  'QuantileDiscretizer, keep': [quantiles(KEEP), assembled('few', 'bucket')],
  VectorIndexer: [raw, vectorIndexer()],
  'VectorIndexer, keep': [raw, vectorIndexer(KEEP)],
  RFormula: formula('x + kind + pair + flag'),
  'RFormula, keep': formula('x + kind', KEEP),
  'RFormula of an index': [indexed('kind'), ...formula('x + kindIndex')],
  'RFormula with an interaction': formula('x:kind + kind:pair'),
  StandardScaler: [
    indexed('kind'),
    { VectorAssembler: { inputCols: ['x', 'kindIndex'], outputCol: 'raw' } },
    { StandardScaler: { inputCol: 'raw', outputCol: 'features' } },
  ],
};

/** `spark` has the arities that Spark's trees go by. */
export function expectSparksCategories(name, spark) {
  const types = { string: 'string', boolean: 'boolean', number: 'double' };
  const column = ([key, cell]) => [key, [types[typeof cell], TABLE.map((row) => row[key])]];
  const table = tableOf(Object.fromEntries(Object.entries(TABLE[0]).map(column)));
  const specs = STAGES[name].flatMap(Object.entries).map(([type, params]) => ({
    type,
    params: STAGE_SCHEMAS[type].parse(params),
  }));
  const features = describeFeatures(fitInMemory(specs, table), table.fields, 'features');
  // Spark leaves out the bucket for NaN, and its trees then fail on a row that is in it.
  const expected = /^(Bucketizer|QuantileDiscretizer), keep/.test(name) ? { 1: spark[1] + 1 } : spark;
  expect(aritiesOf({ arities: features.arities(), binaries: features.binaries() })).toEqual(expected);
}
