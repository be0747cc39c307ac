import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Dictionary } from '../../shared/data/table/dictionary.ts';
import { Table } from '../../shared/data/table/table.ts';
import { LIMITS } from '../../shared/limits.ts';
import { compileStages } from '../../shared/stages/compile.ts';
import { beginFit, fitInMemory, mergeSummaries, summarize } from '../../shared/stages/fit.ts';
import { STAGES } from '../../shared/stages/registry.ts';
import { STAGE_SCHEMAS } from '../../shared/stages/schemas.ts';
import { cellsOf, tableOf } from '../support/tables.ts';
import { CASES, TABLES } from './spark-cases.ts';
import { assembler, faultOf, fitAndApply, fitSharded, pipe, range, seededRandom, stage } from './support.ts';

const train = tableOf(TABLES.train);
const working = CASES.filter(({ fails }) => !fails);

describe('passes', () => {
  const encode = (name) => [
    pipe('StringIndexer', name, `${name}I`),
    pipe('OneHotEncoder', `${name}I`, `${name}V`),
  ];
  test.for([
    [
      0,
      [
        pipe('Tokenizer', 'text', 'w'),
        pipe('HashingTF', 'w', 'v'),
        stage('RFormula', { formula: 'y ~ v + x' }),
      ],
    ],
    [
      0,
      [
        pipe('Bucketizer', 'x', 'bin', { splits: [-Infinity, 0, Infinity] }),
        pipe('OneHotEncoder', 'bin', 'v'),
      ],
    ],
    [
      1,
      [...encode('colour'), ...encode('tied'), stage('RFormula', { formula: 'y ~ colourV + tiedV + holey' })],
    ],
    [2, [...encode('colour'), pipe('StandardScaler', 'colourV', 'v'), pipe('Imputer', 'dirty', 'clean')]],
    [2, [pipe('StringIndexer', 'holey', 'i', { handleInvalid: 'skip' }), ...encode('tied')]],
  ])('case %# takes no more than it needs', ([passes, specs]) => {
    expect(fitSharded(specs, train, 40).passes).toBe(passes);
  });
});

test("the cases cover every stage of Spark's", () => {
  const covered = new Set(working.flatMap(({ stages }) => stages.map(({ type }) => type)));
  expect([...covered, 'VectorImputer'].sort()).toEqual(Object.keys(STAGES).sort());
});

test('what is fitted does not depend on the shards, and is strict JSON', () => {
  const rounded = (stages) =>
    JSON.stringify(stages, (_, value) => {
      if (typeof value !== 'number') return value;
      expect(Number.isFinite(value)).toBe(true);
      return Number(value.toPrecision(10));
    });
  for (const { name, stages } of working) {
    expect(rounded(fitSharded(stages, train, 13).stages), name).toBe(rounded(fitInMemory(stages, train)));
  }
});

test('one row, and no rows, give what a whole table gives', () => {
  for (const { name, stages, outputs } of working) {
    const { apply } = compileStages(fitInMemory(stages, train), train.fields, { keep: outputs });
    const cells = (table) => cellsOf(apply(table).table.column(outputs[0]));
    const alone = range(9).flatMap((row) => cells(train.take(Uint32Array.of(row))));
    expect(alone, name).toEqual(cells(train.head(9)));
    expect(cells(train.head(0)), name).toEqual([]);
  }
});

describe('quantiles', () => {
  const ROWS = 60_000;
  const random = seededRandom(7);
  const numbers = (cells) => tableOf({ x: ['double', cells] });
  const discretizer = (numBuckets, relativeError) => [
    pipe('QuantileDiscretizer', 'x', 'b', { numBuckets, relativeError }),
  ];
  const splitsOf = ({ stages }) => stages[0].state.splitsArray[0].slice(1, -1);

  test('are exact on small data', () => {
    const cells = fc.array(fc.double({ noNaN: true, noDefaultInfinity: true }), {
      minLength: 1,
      maxLength: 60,
    });
    const check = (values, buckets, shardRows) => {
      const sorted = values.map((value) => value + 0).sort((a, b) => a - b);
      const expected = range(buckets - 1).map(
        (i) => sorted[Math.ceil(((i + 1) / buckets) * sorted.length) - 1],
      );
      expect(splitsOf(fitSharded(discretizer(buckets, 0.1), numbers(values), shardRows))).toEqual([
        ...new Set(expected),
      ]);
    };
    fc.assert(fc.property(cells, fc.integer({ min: 2, max: 9 }), fc.integer({ min: 1, max: 30 }), check), {
      seed: 2,
    });
  });

  test.for([
    ['spread evenly', 0.001, 1, () => random() * 200 - 50],
    ['spread evenly', 0, 2, () => random() * 200 - 50],
    [
      'crowded among outliers',
      0.001,
      2,
      (row) => (row % 3 ? 1 + random() * 1e-9 : 1e200 ** (2 * random() - 1)),
    ],
  ])('%s, are within an error of %d in any order', ([, error, passes, value]) => {
    const values = range(ROWS).map(value);
    const sorted = values.toSorted((a, b) => a - b);
    const fitted = fitSharded(discretizer(10, error), numbers(values), 7000);
    expect(fitted.passes).toBe(passes);
    expect(splitsOf(fitted)).toHaveLength(9);
    for (const [i, split] of splitsOf(fitted).entries()) {
      expect(Math.abs(sorted.indexOf(split) + 1 - Math.ceil(((i + 1) / 10) * ROWS))).toBeLessThanOrEqual(
        error * ROWS,
      );
    }
    expect(fitSharded(discretizer(10, error), numbers(sorted), 25_000).stages).toEqual(fitted.stages);
  });

  test('have a bounded summary', () => {
    const fitting = beginFit(discretizer(10, 0.001), [{ name: 'x', type: 'double' }]);
    const parts = range(3).map(() => summarize(fitting, numbers(range(ROWS).map(random))));
    const [[histogram]] = mergeSummaries(fitting, parts);
    expect(histogram.counts.length).toBeLessThanOrEqual(2 ** 14);
  });
});

describe('faults', () => {
  const sql = (statement) => stage('SQLTransformer', { statement });
  test.for([
    [[pipe('Tokenizer', 'txet', 'w')], /Tokenizer \(stage 1\).*"txet".*Did you mean "text"/],
    [[pipe('HashingTF', 'text', 'v')], /takes words.*Tokenizer/],
    [[pipe('StringIndexer', 'colour', 'i'), pipe('IDF', 'i', 'v')], /IDF \(stage 2\): It takes a vector/],
    [[pipe('Tokenizer', 'text', 'COLOUR')], /already a column "COLOUR"/],
    [[sql('SELECT id FROM __THIS__'), pipe('Imputer', 'x', 'z')], /no column "x".*columns are "id"\.$/],
    [[sql('SELECT x AS a, y AS A FROM __THIS__')], /"A" twice/],
    [[sql('SELECT nope(x) FROM __THIS__')], /statement: .*nope/],
    [[pipe('IndexToString', 'small', 's')], /give its labels/],
    [[pipe('RegexTokenizer', 'text', 'w', { pattern: '(' })], /pattern: /],
    [[pipe('Tokenizer', 'text', 'w', { typo: 1 })], /typo/],
    [[stage('Imputer', { inputCol: 'x', outputCols: ['z'] })], /inputCol and outputCol, or/],
    [[stage('Imputer', { inputCols: ['x', 'y'], outputCols: ['z', 'Z'] })], /2 different names/],
    [[pipe('Bucketizer', 'x', 'b', { splits: [0, 2, 1] })], /above the one before/],
    [[pipe('Bucketizer', 'x', 'b', { splits: [0, Number.NaN, 1] })], /above the one before/],
    [[pipe('Bucketizer', 'x', 'b')], /Give splits/],
    [[pipe('OneHotEncoder', 'small', 'v', { handleInvalid: 'skip' })], /handleInvalid/],
    [[stage('RFormula', { formula: 'y ~ . - colur' })], /Did you mean "colour"/],
    [[stage('RFormula', { formula: 'y ~ x - x' })], /no features/],
    [
      [
        pipe('Tokenizer', 'text', 'w'),
        pipe('HashingTF', 'w', 'a'),
        pipe('HashingTF', 'w', 'b'),
        stage('RFormula', { formula: '~ a:b' }),
      ],
      /68719476736 features/,
    ],
  ])('case %# shows before any data is read', ([specs, message]) => {
    expect(faultOf(() => beginFit(specs, train.fields)).message).toMatch(message);
  });

  test('a column with nothing to learn from is named', () => {
    const table = tableOf({ x: ['double', [null, Number.NaN]], big: ['double', [1, Infinity]] });
    for (const strategy of ['mean', 'median', 'mode']) {
      const fault = faultOf(() => fitInMemory([pipe('Imputer', 'x', 'z', { strategy })], table));
      expect(fault).toMatchObject({ code: 'no-values', column: 'x' });
    }
    for (const scaler of ['StandardScaler', 'MinMaxScaler']) {
      const fault = faultOf(() => fitInMemory([assembler(['big'], 'v'), pipe(scaler, 'v', 'z')], table));
      expect(fault).toMatchObject({ code: 'not-finite', column: 'big' });
    }
  });

  test('too many categories are refused', () => {
    const rows = LIMITS.categories + 1;
    const codes = new Int32Array(rows).map((_, row) => row);
    const bytes = new Uint8Array(rows * 4).map((_, at) => 48 + (((at >> 2) >> (5 * (at % 4))) & 31));
    const dictionary = Dictionary.ofUtf8({
      bytes,
      offsets: new Uint32Array(rows + 1).map((_, row) => row * 4),
    });
    const table = new Table(rows, [['id', { type: 'string', codes, dictionary }]]);
    const fault = faultOf(() => fitInMemory([pipe('StringIndexer', 'id', 'i')], table));
    expect(fault).toMatchObject({ code: 'too-many-categories', column: 'id' });
  });

  test('making a hashed vector dense is refused', () => {
    const specs = [
      pipe('Tokenizer', 'text', 'w'),
      pipe('HashingTF', 'w', 'v'),
      pipe('MinMaxScaler', 'v', 'z'),
    ];
    const table = tableOf({ text: ['string', range(1000).map(String)] });
    expect(faultOf(() => fitAndApply(specs, table)).code).toBe('too-large');
  });
});

test('checked parameters pass the check again unchanged', () => {
  for (const { type, params } of working.flatMap(({ stages }) => stages)) {
    const checked = JSON.parse(JSON.stringify(STAGE_SCHEMAS[type].parse(params)));
    expect(STAGE_SCHEMAS[type].parse(checked)).toEqual(checked);
  }
});
