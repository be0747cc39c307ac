// Seeded synthetic CSV files with awkward cells, each with Spark's reader options and a pipeline for its columns.
import { quoteName, quoteString } from '../../shared/sql/quote.ts';
import { seededRandom } from '../support/synthetic.ts';

const ROWS = 40;

/** Cells as they stand in the file. */
const CATEGORIES = {
  'differing in padding': ['a', ' a', 'a ', ' a ', 'b', '\tb', 'b\u00a0'],
  'all padded': [' red', ' green', ' blue'],
  'filled to one width': ['ab   ', 'abc  ', 'abcde', 'NA   '],
  'aligned right': ['   ab', '  abc', 'abcde'],
  'words for null': ['NA', 'null', 'NaN', 'N/A', 'None', '\\N', 'paved', ''],
  places: ['NA', 'EU', 'US', 'null'],
  blank: [' ', '  ', '', '""', 'x'],
  codes: ['007', '7', '+7', '012', '-0', '30'],
  'long codes': ['9007199254740993', '9007199254740992', '0012'],
  doubles: ['1.0', '1', '1.50', '2e0', '10000000', ''],
  'doubles and NaN': ['1.0', '2.5', 'NaN'],
  booleans: ['TRUE', 'false', 'True', ''],
  times: ['2024-01-15T09:30:00', '2024-01-15 09:30:00.50', '2024-02-01T00:00:00Z'],
  dates: ['2024-01-15', '2024-02-01', ''],
  quoted: ['"x y"', '" x"', '"say ""hi"""', 'plain', '"NA"'],
  accents: ['café', 'cafe\u0301', '東京', 'Café'],
};
const TEXTS = [' good day', 'good  day ', 'NA', 'null', 'bad day', '  bad', 'day'];
const NUMBERS = ['1', '2.5', ' 3', '-4 ', '1e1', '007', 'NaN', ''];

const indexed = (input, output) => [
  ['StringIndexer', { inputCol: input, outputCol: `${output}i`, handleInvalid: 'keep' }],
  ['OneHotEncoder', { inputCol: `${output}i`, outputCol: output }],
];
const tokenized = (input, output) => [
  ['Tokenizer', { inputCol: input, outputCol: `${output}w` }],
  ['HashingTF', { inputCol: `${output}w`, outputCol: output, numFeatures: 32 }],
];
const selected = (sql, output) => [
  'SQLTransformer',
  { statement: `SELECT *, ${sql} AS ${output} FROM __THIS__` },
];
const asText = (name) => `CAST(${quoteName(name)} AS string)`;
const asParam = (name) => (name.includes('.') ? `\`${name}\`` : name);

/** Each gives the stages that make the feature `output` from a column. */
const CATEGORY_USES = {
  indexed: (name, output) => indexed(asParam(name), output),
  filled: (name, output) => [
    selected(`coalesce(${asText(name)}, 'missing')`, `${output}s`),
    ...indexed(`${output}s`, output),
  ],
  formula: (name, output) => [
    selected(asText(name), `${output}s`),
    [
      'RFormula',
      { formula: `target ~ ${output}s`, featuresCol: output, labelCol: 'target', handleInvalid: 'keep' },
    ],
  ],
  compared: (name, output, cells) => [
    selected(
      `CASE WHEN ${asText(name)} IN (${cells.slice(0, 2).map(quoteString)}) THEN 1 WHEN ${quoteName(name)} IS NULL THEN 2 ELSE 0 END`,
      output,
    ),
  ],
  lowered: (name, output) => [
    selected(`lower(${quoteName(name)})`, `${output}s`),
    ...indexed(`${output}s`, output),
  ],
};
/** There the model has no labels that show how the job read the column. */
const WITHOUT_LABELS = ['compared', 'lowered', 'text'];

export function awkwardCase(seed) {
  const random = seededRandom(Math.imul(seed, 2_654_435_761));
  const pick = (items) => items[Math.floor(random() * items.length)];
  const separator = pick([',', ',', ', ', ';', '\t']);
  const options = {
    sep: separator[0],
    inferSchema: seed % 2 === 0,
    ...pick([{}, {}, {}, { ignoreLeadingWhiteSpace: true }, { nullValue: 'NA', escape: '"' }]),
  };
  const isHeaderSpaced = separator === ', ' && random() < 0.5;
  const gap = separator === ', ' && !options.ignoreLeadingWhiteSpace ? ' ' : '';
  const kinds = Object.keys(CATEGORIES);
  const columns = [
    ...[0, 1, 2, 3].map((at) => {
      const kind = kinds[(4 * seed + at + Math.floor(seed / 4)) % kinds.length];
      return { kind, cells: CATEGORIES[kind], use: pick([...Object.keys(CATEGORY_USES), 'indexed']) };
    }),
    { kind: 'text', cells: TEXTS, use: 'text' },
    { kind: 'numbers', cells: NUMBERS, use: 'number' },
  ].map((column, at) => {
    const written = pick([`c${at}`, `c${at}`, `c ${at}`, `c.${at}`, `c${at} `]);
    return { ...column, written, name: (isHeaderSpaced ? gap : '') + written };
  });

  const stages = columns.flatMap(({ name, use, cells }, at) => {
    const output = `f${at}`;
    const column = quoteName(name);
    if (use === 'text')
      return [selected(`coalesce(${column}, '')`, `${output}s`), ...tokenized(`${output}s`, output)];
    if (use !== 'number')
      return CATEGORY_USES[use](
        name,
        output,
        cells.map((cell) => gap + cell),
      );
    const number = `CAST(${column} AS double)`;
    return [selected(`CASE WHEN isnan(${number}) THEN -2 ELSE coalesce(${number}, 0) END`, output)];
  });
  const header = ['y', ...columns.map(({ written }) => written)].join(
    isHeaderSpaced ? separator : separator[0],
  );
  const rows = Array.from({ length: ROWS }, (_, row) =>
    [row % 2, ...columns.map(({ cells }) => cells[row] ?? pick(cells))].join(separator),
  );
  const lineEnd = pick(['\n', '\r\n']);
  const isPlain = Object.keys(options).length === 2;
  return {
    csv: [header, ...rows, ''].join(lineEnd),
    options,
    stages: [
      selected('CAST(y AS double)', 'target'),
      ...stages,
      ['VectorAssembler', { inputCols: columns.map((_, at) => `f${at}`), outputCol: 'features' }],
    ],
    title: `${JSON.stringify({ ...options, separator })}: ${columns.map(({ kind, use }) => `${kind} (${use})`).join(', ')}`,
    /** The columns whose reading the model can't show. Only these may differ, and only with a warning. */
    unknowable: columns
      .filter(({ kind, use }) => WITHOUT_LABELS.includes(use) && (!isPlain || kind === 'quoted'))
      .map(({ written }) => written.trim()),
  };
}
