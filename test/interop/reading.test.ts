// A value that a model knows is read as it is, by every route.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { writeParquet } from '../../shared/data/formats/parquet/write.ts';
import { arrayOf, STRING } from '../../shared/data/formats/spark-ml/write-data.ts';
import { Table } from '../../shared/data/table/table.ts';
import { numberColumn, stringColumn } from '../../shared/data/table/values.ts';
import { train } from '../pipeline/auto/train.ts';
import { scratchFolder } from '../support/files.ts';
import { importFolder } from './imports.ts';
import { scoreBody, scoreCsvBothWays, scoreFile, scoreRows } from './routes.ts';
import { assembler, feature, savedFolder, select, summing } from './saved-folders.ts';

const csvOf = (cells, gap = '') => `id,${gap}a\n${cells.map((cell, id) => `${id},${gap}${cell}\n`).join('')}`;
const margins = ({ probabilities }) => probabilities.map((p) => Math.round(-Math.log(1 / p - 1)) + 0);

describe('an imported model', () => {
  const indexer = (inputCol, labels) =>
    feature('StringIndexerModel', { inputCol, outputCol: 'v', handleInvalid: 'keep' }, [
      ['labelsArray', arrayOf(arrayOf(STRING)), [labels]],
    ]);
  /** Its margin is the column `v`. */
  const modelOf = async (...stages) =>
    (await importFolder(savedFolder([...stages, assembler('v'), summing(1)]))).predictor.model;

  test('knows each of its labels, alone in a file or among others', async () => {
    const padding = fc.constantFrom('', '', ' ', '  ', '\t');
    const word = fc.constantFrom('a', 'b', 'NA', 'null', 'NaN', '007', '7', '1.0', 'TRUE');
    const label = fc.tuple(padding, word, padding).map((parts) => parts.join(''));
    const model = await modelOf(indexer('a', ['a']));
    const knowsAll = (labels) => {
      const stages = model.stages.with(0, { ...model.stages[0], state: { labelsArray: [labels] } });
      const knowing = { ...model, stages };
      expect(margins(scoreBody(knowing, csvOf(labels)))).toEqual([...labels.keys()]);
      for (const [index, a] of labels.entries()) {
        expect(margins(scoreBody(knowing, csvOf([a])))).toEqual([index]);
        expect(margins(scoreRows(knowing, [{ a }]))).toEqual([index]);
      }
    };
    fc.assert(fc.property(fc.uniqueArray(label, { minLength: 1, maxLength: 5 }), knowsAll), {
      seed: 1,
      numRuns: 40,
    });
  });

  test.each([
    ['whole numbers that Spark inferred', ['12', '7'], ['007', '+12', '7.5'], [1, 0, 2]],
    ['timestamps that it inferred', ['2024-01-15 09:30:00.5'], ['2024-01-15T09:30:00.50Z'], [0]],
    ['NaN among doubles', ['1.0', 'NaN'], ['NaN', '1', ''], [1, 0, 2]],
    ['quotes that its reader left on', ['x', '"say ""hi"""'], ['"say ""hi"""'], [1]],
    ['empty quotes after a space', ['x', ' ""'], [' ""', 'x'], [1, 0]],
    ['the empty text, which is not null', ['x', ''], ['""', ''], [1, 2]],
    ['padding that makes another value', ['x', ' x'], ['  x', ' x'], [2, 1]],
  ])('reads %s', async (_, labels, cells, expected) => {
    const model = await modelOf(indexer('a', labels));
    for (const ours of await scoreCsvBothWays(model, csvOf(cells))) expect(margins(ours)).toEqual(expected);
  });

  test('knows a value that Spark read in the wrong encoding', async () => {
    const model = await modelOf(indexer('a', ['x', 'caf\ufffd']));
    expect(margins(scoreBody(model, Buffer.from(csvOf(['café', 'x']), 'latin1')))).toEqual([1, 0]);
  });

  test.each([
    ["IF(a = 'x', 1, 0)", csvOf(['x', 'y'], ' '), [1, 0], /without its padding/],
    ["IF(a <> 'x', 1, 0)", csvOf(['NA', 'x']), [1, 0], /like NA or null/],
    ['length(a)', csvOf(['x', 'NA'], ' '), [2, 3], /padded values/],
    ['length(a)', csvOf(['"x""y"']), [3], /doubled quotes/],
  ])('says what it assumed of the reader for %s', async (sql, csv, expected, warning) => {
    for (const ours of await scoreCsvBothWays(await modelOf(select(`${sql} AS v`)), csv)) {
      expect(margins(ours)).toEqual(expected);
      expect(ours.warnings).toContainEqual({
        code: 'assumed-reading',
        message: expect.stringMatching(warning),
      });
    }
  });

  test('reads the type that Spark inferred, whatever SQL fills the gaps with', async () => {
    const model = await modelOf(select("coalesce(string(a), 'none') AS t"), indexer('t', ['none', 'true']));
    expect(margins(scoreBody(model, csvOf(['TRUE', ''])))).toEqual([1, 0]);
  });

  test('warns of a padded value among others where no label is padded', async () => {
    const ours = scoreBody(await modelOf(indexer('a', ['x', 'yy'])), csvOf(['x', ' x', 'yyy']));
    expect(margins(ours)).toEqual([0, 2, 2]);
    expect(ours.warnings).toMatchObject([{ code: 'assumed-reading' }]);
  });

  test('knows the literals that its SQL compares with', async () => {
    const model = await modelOf(select("CASE a WHEN ' x' THEN 1 WHEN ' NA' THEN 2 ELSE 0 END AS v"));
    for (const ours of await scoreCsvBothWays(model, csvOf(['x', 'NA', 'y'], ' ')))
      expect([margins(ours), ours.warnings]).toEqual([[1, 2, 0], []]);
  });

  test('keeps the empty token that a leading space makes', async () => {
    const model = await modelOf(
      feature('Tokenizer', { inputCol: 'a', outputCol: 'words' }),
      feature('HashingTF', { inputCol: 'words', outputCol: 'v', numFeatures: 1 }),
    );
    for (const ours of await scoreCsvBothWays(model, csvOf(['x y', 'NA'], ' ')))
      expect(margins(ours)).toEqual([3, 2]);
  });
});

describe('a model trained here', () => {
  const INDEXED = [{ RFormula: { formula: 'y ~ a' } }];
  const TOKENIZED = [
    { Tokenizer: { inputCol: 'a', outputCol: 'words' } },
    { CountVectorizer: { inputCol: 'words', outputCol: 'features' } },
  ];
  const parquetOf = (cells, more = []) =>
    writeParquet([new Table(cells.length, [['a', stringColumn(cells)], ...more])]);

  /** The value at each place is of class 1 that much more often, so each gets a score of its own. */
  async function trained(values, format, stages) {
    const rows = values.flatMap((a, at) => Array.from({ length: 10 }, (_, row) => [a, Number(row <= at)]));
    const labels = numberColumn(
      'int',
      rows.map(([, y]) => y),
    );
    const lines = [['a', 'y'], ...rows].map(([a, y]) => `${y}${format}${a}\n`);
    const content =
      format === 'parquet'
        ? parquetOf(
            rows.map(([a]) => a),
            [['y', labels]],
          )
        : lines.join('');
    const [data, test] = ['train', 'test'].map((name) => join(scratchFolder(), name));
    for (const file of [data, test]) writeFileSync(file, content);
    return train({ label: 'y', stages: [...stages, { LogisticRegression: {} }] }, { data, test });
  }

  const AWKWARD = ['a', ' a', 'a ', 'NA', 'null', '007'];
  test.each([
    ['Parquet', AWKWARD, 'parquet', INDEXED, AWKWARD],
    ['Parquet, as text', ['a', ' a', 'NA'], 'parquet', TOKENIZED, ['a', ' a', 'NA']],
    ['CSV', ['a', ' a', 'a ', ''], ',', INDEXED, ['a', ' a', 'a ', 'NA']],
    ['CSV, as text', ['a', ' a'], ',', TOKENIZED, ['a', ' a']],
    ['CSV with a space after each comma', ['a', 'b', ''], ', ', INDEXED, [' a', 'b  ', ' NA']],
  ])('on %s scores a row the same by every route', async (_, values, format, stages, given) => {
    const model = await trained(values, format, stages);
    const routes = [
      ...(await scoreCsvBothWays(model, csvOf(given))),
      { probabilities: given.flatMap((a) => scoreBody(model, csvOf([a])).probabilities) },
      scoreRows(
        model,
        given.map((a) => ({ a })),
      ),
      await scoreFile(model, parquetOf(given), 'in.parquet'),
    ];
    const shares = values.map((_, at) => expect.closeTo((at + 1) / 10, 3));
    for (const { probabilities } of routes) expect(probabilities).toEqual(shares);
  });
});
