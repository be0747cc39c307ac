// Turns features into stages. Each kind of stage takes all its columns at once, so that there are few.
import { quoteName } from '../../data/sql/quote.ts';
import type { StageSpec, StageType } from '../../stages/stage.ts';
import { MAX_CATEGORIES, MIN_FREQUENCY } from './category-role.ts';
import { numberLiteral } from './literals.ts';
import type { Feature, Namer } from './role.ts';

const SPACED_WORD = '[\\p{L}\\p{M}\\p{N}]+';
const UNSPACED_WORD = '[a-z0-9]+|[\\p{L}\\p{M}]';
const MOST_TERMS = 2 ** 16;
const HASH_BUCKETS = 2 ** 18;
/** A term in a single row can only be memorised. */
const FEWEST_TERM_ROWS = 2;
/** A longer vector is an embedding or counts of words, of which no single number says much. */
const LONGEST_PLAIN_VECTOR = 256;

export type NamedFeature = Feature & { name: string };
type Of<Kind extends Feature['as']> = Extract<NamedFeature, { as: Kind }>;

export interface ExplainedStage extends StageSpec {
  /** What this stage, and those after it that have no note, are for. */
  note?: string;
}

/** A number that is computed from two features. */
export interface Product {
  name: string;
  sql: string;
}

/** Plain features are each number once and unscaled, and each category as an index. */
export interface FeatureForm {
  /** Asks for plain features in place of the usual ones, with up to this many levels of a category. */
  mostCategories?: number;
  /** Asks for them as well, but for text, as a vector that ends the features. */
  plainVector?: { name: string; note: string };
}

/** Stages, and the columns that they leave for the feature vector. */
interface Block {
  stages: ExplainedStage[];
  outputs: string[];
  /** The same as plain features, which its stages make on the way. */
  plain: string[];
}

const stage = (type: StageType, params: object, note?: string): ExplainedStage => ({ type, params, note });
const names = (features: readonly { name: string }[]) => features.map(({ name }) => name);

export function buildStages(
  features: readonly NamedFeature[],
  products: readonly Product[],
  { featuresCol, fresh, mostCategories, plainVector }: FeatureForm & { featuresCol: string; fresh: Namer },
): { stages: ExplainedStage[]; plainCol?: string } {
  const all = <Kind extends Feature['as']>(kind: Kind) =>
    features.filter((feature): feature is Of<Kind> => feature.as === kind);
  const isPlain = mostCategories !== undefined;
  const blocks = [
    isPlain ? asTheyAre(all('number')) : numberBlock(all('number'), products, fresh),
    levelBlock(all('category'), all('number'), fresh, mostCategories),
    ...all('vector').map((vector) => vectorBlock(isPlain ? { ...vector, scaling: 'none' } : vector, fresh)),
    ...all('text').map((text) => textBlock(text, fresh)),
    asTheyAre(all('flag')),
  ];
  const stages = blocks.flatMap((block) => block.stages);
  const inputCols = blocks.flatMap(({ outputs }) => outputs);
  const plain = blocks.flatMap((block) => block.plain);
  const plainCol = plainVector && plain.length > 0 ? fresh(plainVector.name) : undefined;
  if (plainCol) {
    stages.push(stage('VectorAssembler', { inputCols: plain, outputCol: plainCol }, plainVector?.note));
    inputCols.push(plainCol);
  }
  stages.push(
    stage('VectorAssembler', { inputCols, outputCol: featuresCol }, 'All the features, side by side.'),
  );
  return { stages, plainCol };
}

function asTheyAre(features: readonly NamedFeature[]): Block {
  return { stages: [], outputs: names(features), plain: names(features) };
}

/** The stage that reads numbers and times from text, if there are any. */
export function parsingStages(parsed: readonly { name: string; sql: string }[]): ExplainedStage[] {
  return adding(parsed, 'Numbers and times that are written as text.');
}

/** The stage that gives each feature its column, and drops the others but those that are `passed`. */
export function selectingStage(features: readonly NamedFeature[], passed: readonly string[]): ExplainedStage {
  const items = features.map(({ sql, name }) =>
    sql === quoteName(name) ? sql : `${sql} AS ${quoteName(name)}`,
  );
  const cleaning = ' A missing number becomes the median, and a wild one stops at a limit.';
  return select(
    [...items, ...passed.map(quoteName)],
    `The columns to learn from.${features.some(({ as }) => as === 'number') ? cleaning : ''}`,
  );
}

function adding(columns: readonly { name: string; sql: string }[], note: string): ExplainedStage[] {
  const items = columns.map(({ name, sql }) => `${sql} AS ${quoteName(name)}`);
  return items.length > 0 ? [select(['*', ...items], note)] : [];
}

function select(items: readonly string[], note: string): ExplainedStage {
  return stage('SQLTransformer', { statement: `SELECT\n  ${items.join(',\n  ')}\nFROM __THIS__` }, note);
}

function numberBlock(numbers: readonly Of<'number'>[], products: readonly Product[], fresh: Namer): Block {
  if (numbers.length === 0) return asTheyAre([]);
  const logs = numbers.flatMap(({ name, log }) => {
    if (!log) return [];
    const column = quoteName(name);
    const divided = log.unit === 1 ? '' : ` / ${numberLiteral(log.unit)}`;
    const sql = log.signed
      ? `signum(${column}) * log1p(abs(${column})${divided})`
      : `log1p(${column}${divided})`;
    return { name: fresh(`log(${name})`), sql };
  });
  const named = products.map(({ name, sql }) => ({ name: fresh(name), sql }));
  const [assembled, scaled] = ['numbers', 'scaled numbers'].map(fresh);
  return {
    stages: [
      ...adding(logs, 'Logarithms, for heavy tails.'),
      ...adding(named, "Interactions: where a number's slope depends on another column."),
      stage(
        'VectorAssembler',
        { inputCols: names([...numbers, ...logs, ...named]), outputCol: assembled },
        'Numbers are put on one scale, so that the penalty treats them alike.',
      ),
      stage('StandardScaler', { inputCol: assembled, outputCol: scaled, withMean: true }),
    ],
    outputs: [scaled],
    plain: names(numbers),
  };
}

function levelBlock(
  categories: readonly Of<'category'>[],
  numbers: readonly Of<'number'>[],
  fresh: Namer,
  mostCategories?: number,
): Block {
  // One level is left for (other).
  const maxCategories = Math.min(MAX_CATEGORIES, (mostCategories ?? Infinity) - 1);
  const stages: ExplainedStage[] = [];
  const [levels, outputs]: string[][] = [[], []];
  const add = (type: StageType, inputCols: string[], params: object, note: string) => {
    if (inputCols.length === 0) return;
    const outputCols = inputCols.map((name) => fresh(`${name} index`));
    stages.push(stage(type, { inputCols, outputCols, ...params }, note));
    levels.push(...outputCols);
    outputs.push(...inputCols.map((name) => fresh(`${name} vector`)));
  };

  add(
    'StringIndexer',
    names(categories.filter(({ pooled }) => !pooled)),
    { maxCategories },
    `Categories. One that training never saw ${mostCategories ? 'counts as the commonest' : 'contributes nothing'}, and is reported.`,
  );
  add(
    'StringIndexer',
    names([...categories.filter(({ pooled }) => pooled), ...numbers.filter(({ bins }) => bins === 'values')]),
    { minFrequency: MIN_FREQUENCY, maxCategories, handleInvalid: 'keep' },
    'Categories whose rare and new values are pooled as (other).',
  );
  // The bins of numbers come after the categories.
  const plain = levels.slice(0, categories.length);
  if (mostCategories) return { stages, outputs: plain, plain };
  const ranged = numbers.flatMap(({ name, bins }) => (Array.isArray(bins) ? { name, bins } : []));
  const splitsArray = ranged.map(({ bins }) => ['-Infinity', ...bins, 'Infinity']);
  add('Bucketizer', names(ranged), { splitsArray }, 'Bins, for numbers that a straight line fits badly.');

  if (levels.length > 0) {
    const params = { inputCols: levels, outputCols: outputs, dropLast: false };
    stages.push(stage('OneHotEncoder', params, 'A feature for each category or bin.'));
  }
  return { stages, outputs, plain };
}

function vectorBlock({ name, scaling, hasGaps, size }: Of<'vector'>, fresh: Namer): Block {
  const stages: ExplainedStage[] = [];
  let output = name;
  const add = (type: StageType, suffix: string, params: object, note: string) => {
    const inputCol = output;
    output = fresh(`${name} ${suffix}`);
    stages.push(stage(type, { inputCol, outputCol: output, ...params }, note));
  };
  if (hasGaps) add('VectorImputer', 'filled', {}, "A vector's missing numbers are filled in.");
  const plain = size <= LONGEST_PLAIN_VECTOR ? [output] : [];
  if (scaling !== 'none')
    add(
      'StandardScaler',
      'scaled',
      { withMean: scaling === 'centred' },
      "A vector's numbers are put on one scale.",
    );
  return { stages, outputs: [output], plain };
}

function textBlock({ name, spaced, hashed }: Of<'text'>, fresh: Namer): Block {
  const [words, pairs, wordCounts, pairCounts, terms, weighted, vector] = [
    'words',
    'pairs',
    'word counts',
    'pair counts',
    'terms',
    'tf-idf',
    'vector',
  ].map((suffix) => fresh(`${name} ${suffix}`));
  const count = (inputCol: string, outputCol: string) =>
    hashed
      ? stage('HashingTF', { inputCol, outputCol, numFeatures: HASH_BUCKETS, binary: true })
      : stage('CountVectorizer', {
          inputCol,
          outputCol,
          vocabSize: MOST_TERMS,
          minDF: FEWEST_TERM_ROWS,
          binary: true,
        });
  return {
    stages: [
      stage(
        'RegexTokenizer',
        { inputCol: name, outputCol: words, pattern: spaced ? SPACED_WORD : UNSPACED_WORD, gaps: false },
        'Text: which words and pairs of words occur, weighted by rarity, at the same length in every row.',
      ),
      stage('NGram', { inputCol: words, outputCol: pairs, n: 2 }),
      count(words, wordCounts),
      count(pairs, pairCounts),
      stage('VectorAssembler', { inputCols: [wordCounts, pairCounts], outputCol: terms }),
      stage('IDF', { inputCol: terms, outputCol: weighted }),
      stage('Normalizer', { inputCol: weighted, outputCol: vector }),
    ],
    outputs: [vector],
    plain: [],
  };
}
