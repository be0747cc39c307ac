import { indexToString } from './category/index-to-string.ts';
import { oneHotEncoder } from './category/one-hot-encoder.ts';
import { stringIndexer } from './category/string-indexer.ts';
import type { Stage } from './definition.ts';
import { rFormula } from './formula/r-formula.ts';
import { bucketizer } from './number/bucketizer.ts';
import { imputer } from './number/imputer.ts';
import { quantileDiscretizer } from './number/quantile-discretizer.ts';
import { sqlTransformer } from './sql-transformer.ts';
import { countVectorizer } from './text/count-vectorizer.ts';
import { hashingTf } from './text/hashing-tf.ts';
import { nGram } from './text/n-gram.ts';
import { regexTokenizer } from './text/regex-tokenizer.ts';
import { stopWordsRemover } from './text/stop-words-remover.ts';
import { tokenizer } from './text/tokenizer.ts';
import { idf } from './vector/idf.ts';
import { minMaxScaler } from './vector/min-max-scaler.ts';
import { normalizer } from './vector/normalizer.ts';
import { standardScaler } from './vector/standard-scaler.ts';
import { vectorAssembler } from './vector/vector-assembler.ts';
import { vectorImputer } from './vector/vector-imputer.ts';
import { vectorIndexer } from './vector/vector-indexer.ts';

export const STAGES = {
  Bucketizer: bucketizer,
  CountVectorizer: countVectorizer,
  HashingTF: hashingTf,
  IDF: idf,
  Imputer: imputer,
  IndexToString: indexToString,
  MinMaxScaler: minMaxScaler,
  NGram: nGram,
  Normalizer: normalizer,
  OneHotEncoder: oneHotEncoder,
  QuantileDiscretizer: quantileDiscretizer,
  RegexTokenizer: regexTokenizer,
  RFormula: rFormula,
  SQLTransformer: sqlTransformer,
  StandardScaler: standardScaler,
  StopWordsRemover: stopWordsRemover,
  StringIndexer: stringIndexer,
  Tokenizer: tokenizer,
  VectorAssembler: vectorAssembler,
  VectorImputer: vectorImputer,
  VectorIndexer: vectorIndexer,
};

export function isStageType(name: string): name is keyof typeof STAGES {
  return Object.hasOwn(STAGES, name);
}

/** For code that treats all stages alike. */
export function stageOf(type: keyof typeof STAGES): Stage<object, unknown> {
  return STAGES[type];
}
