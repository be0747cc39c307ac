// Seeded synthetic CSV files with awkward cells, each with Spark's reader options and a pipeline for its columns.
import { quoteName, quoteString } from '../../shared/data/sql/quote.ts';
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
  const [text] = takenBy('tokenizer');
  const features = [...(text ? ['hashed'] : []), ...vectors, ...takenBy('assembler')];
  const formula = `target ~ ${[...features, ...takenBy('formula')].join(' + ')}`;
  const hashing = [
    ['Tokenizer', { inputCol: text, outputCol: 'words' }],
    ['HashingTF', { inputCol: 'words', outputCol: 'hashed', numFeatures: 32 }],
  ];
  return [
    [
      'SQLTransformer',
      { statement: `SELECT *, CAST(y AS double) AS target, ${items.join(', ')} FROM __THIS__` },
    ],
    ['StringIndexer', { inputCols: takenBy('indexer'), outputCols: indexes, handleInvalid: 'keep' }],
    ['OneHotEncoder', { inputCols: indexes, outputCols: vectors }],
    ...(text ? hashing : []),
    takenBy('formula').length > 0
      ? ['RFormula', { formula, labelCol: 'target', handleInvalid: 'keep' }]
      : ['VectorAssembler', { inputCols: features, outputCol: 'features' }],
  ];
}

/** Whether the model's stages can show how the job read such a column. */
function isKnowable(kind, use, { sep, inferSchema, ...set }) {
  // Labels without padding don't show that the job trimmed the few cells that have it.
  if (set.ignoreLeadingWhiteSpace && ['differing in padding', 'blank', 'quoted'].includes(kind)) return false;
  const hasQuotes = CATEGORIES[kind]?.some((cell) => cell.startsWith('"'));
  return !WITHOUT_LABELS.includes(use) || (Object.keys(set).length === 0 && !hasQuotes);
}

/** Spark indexes no boolean or time, and has no formula beside a dotted name. Our bigints end at 2^53. */
function isSupported(kind, use, { inferSchema }, hasDots) {
  if (use === 'indexed') return !(inferSchema && ['booleans', 'times', 'dates'].includes(kind));
  if (use === 'formula') return !hasDots;
  return !(inferSchema && kind === 'long codes' && WITHOUT_LABELS.includes(use));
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
  const isSpaced = separator === ', ';
  const [isHeaderSpaced, hasDots] = [isSpaced && random() < 0.5, random() < 0.5];
  const gap = isSpaced && !options.ignoreLeadingWhiteSpace ? ' ' : '';
  // One column that may differ excuses the whole file, so most files have none.
  const isAllowed = (kind, use) => seed % 5 === 0 || isKnowable(kind, use, options);
  const categories = Object.entries(CATEGORIES).flatMap(([kind, all]) => {
    const uses = CATEGORY_USES.filter(
      (use) => isAllowed(kind, use) && isSupported(kind, use, options, hasDots),
    );
    // With a nullValue, "" becomes the empty label, which Spark's encoder refuses.
    const cells = all.filter((cell) => !cell.includes(options.sep) && !(options.nullValue && cell === '""'));
    return uses.length > 0 ? { kind, cells, use: pick(uses) } : [];
  });
  const columns = [
    ...categories,
    ...(isAllowed('text', 'text') ? [{ kind: 'text', cells: TEXTS, use: 'text' }] : []),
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
      .filter(({ kind, use }) => !isKnowable(kind, use, options))
      .map(({ written }) => written.trim()),
  };
}
