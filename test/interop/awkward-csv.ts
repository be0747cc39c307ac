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

const asText = (name) => `CAST(${quoteName(name)} AS string)`;

/** The SQL, if any, that a column goes through, and the kind of stage that then takes it. */
const USES = {
  indexed: { by: 'indexer' },
  filled: { by: 'indexer', sql: (name) => `coalesce(${asText(name)}, 'missing')` },
  formula: { by: 'formula', sql: asText },
  lowered: { by: 'indexer', sql: (name) => `lower(${quoteName(name)})` },
  compared: {
    by: 'assembler',
    sql: (name, [one, other]) =>
      `CASE WHEN ${asText(name)} IN (${quoteString(one)}, ${quoteString(other)}) THEN 1 WHEN ${quoteName(name)} IS NULL THEN 2 ELSE 0 END`,
  },
  text: { by: 'tokenizer', sql: (name) => `coalesce(${quoteName(name)}, '')` },
  number: {
    by: 'assembler',
    sql: (name) => `nanvl(coalesce(CAST(${quoteName(name)} AS double), 0), -2)`,
  },
};
const CATEGORY_USES = ['indexed', 'indexed', 'indexed', 'filled', 'formula', 'lowered', 'compared'];
/** There the model has no labels that show how the job read the column. */
const WITHOUT_LABELS = ['compared', 'lowered', 'text'];

/** Few stages of many columns, since Spark takes about a second to fit and save each. */
function stagesFor(columns) {
  const inputs = columns.map(({ name, use, values }, at) => {
    const { by, sql } = USES[use];
    if (sql) return { by, name: `s${at}`, item: `${sql(name, values)} AS s${at}` };
    return { by, name: name.includes('.') ? `\`${name}\`` : name };
  });
  const takenBy = (stage) => inputs.filter(({ by }) => by === stage).map(({ name }) => name);
  const items = inputs.flatMap(({ item }) => item ?? []);
  const [indexes, vectors] = ['i', 'v'].map((prefix) => takenBy('indexer').map((_, at) => prefix + at));
  const formula = `target ~ ${['hashed', ...vectors, ...takenBy('assembler'), ...takenBy('formula')].join(' + ')}`;
  return [
    [
      'SQLTransformer',
      { statement: `SELECT *, CAST(y AS double) AS target, ${items.join(', ')} FROM __THIS__` },
    ],
    ['StringIndexer', { inputCols: takenBy('indexer'), outputCols: indexes, handleInvalid: 'keep' }],
    ['OneHotEncoder', { inputCols: indexes, outputCols: vectors }],
    ['Tokenizer', { inputCol: takenBy('tokenizer')[0], outputCol: 'words' }],
    ['HashingTF', { inputCol: 'words', outputCol: 'hashed', numFeatures: 32 }],
    takenBy('formula').length > 0
      ? ['RFormula', { formula, labelCol: 'target', handleInvalid: 'keep' }]
      : [
          'VectorAssembler',
          { inputCols: ['hashed', ...vectors, ...takenBy('assembler')], outputCol: 'features' },
        ],
  ];
}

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
  const isPlain = Object.keys(options).length === 2;
  // Labels without padding don't show that the job trimmed the few cells that have it.
  const hidesTrimming = (kind) =>
    options.ignoreLeadingWhiteSpace && ['differing in padding', 'blank'].includes(kind);
  const isKnowable = (kind, use) =>
    !hidesTrimming(kind) && (!WITHOUT_LABELS.includes(use) || (isPlain && kind !== 'quoted'));
  // One column that may differ excuses the whole file, so most files have none.
  const isAllowed = (kind, use) => seed % 5 === 0 || isKnowable(kind, use);
  // Spark's own limits: no indexer for these types, no label that is empty, no formula beside a dotted name.
  const isTyped = (kind) => options.inferSchema && ['booleans', 'times', 'dates'].includes(kind);
  const hasDots = random() < 0.5;
  const fitsSpark = (kind, use) => (use === 'indexed' ? !isTyped(kind) : use !== 'formula' || !hasDots);
  const columns = [
    ...Object.entries(CATEGORIES)
      .filter(([kind]) => isAllowed(kind, 'indexed'))
      .map(([kind, cells]) => ({
        kind,
        cells: cells.filter((cell) => isPlain || cell !== '""'),
        use: pick(CATEGORY_USES.filter((use) => isAllowed(kind, use) && fitsSpark(kind, use))),
      })),
    { kind: 'text', cells: isAllowed('text', 'text') ? TEXTS : ['good  day', 'bad day'], use: 'text' },
    { kind: 'numbers', cells: NUMBERS, use: 'number' },
  ].map((column, at) => {
    const written = pick([`c${at}`, `c${at}`, `c ${at}`, hasDots ? `c.${at}` : `c_${at}`, `c${at} `]);
    const values = column.cells.map((cell) => gap + cell);
    return { ...column, written, values, name: (isHeaderSpaced ? gap : '') + written };
  });

  const header = ['y', ...columns.map(({ written }) => written)].join(
    isHeaderSpaced ? separator : separator[0],
  );
  const rows = Array.from({ length: ROWS }, (_, row) =>
    [row % 2, ...columns.map(({ cells }) => cells[row] ?? pick(cells))].join(separator),
  );
  const lineEnd = pick(['\n', '\r\n']);
  return {
    csv: [header, ...rows, ''].join(lineEnd),
    options,
    stages: stagesFor(columns),
    title: `${JSON.stringify({ ...options, separator })}: ${columns.map(({ kind, use }) => `${kind} (${use})`).join(', ')}`,
    /** The columns whose reading the model can't show. Only these may differ, and only with a warning. */
    unknowable: columns
      .filter(({ kind, use }) => !isKnowable(kind, use) && isAllowed(kind, use))
      .map(({ written }) => written.trim()),
  };
}
