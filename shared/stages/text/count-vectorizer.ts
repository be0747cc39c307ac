import type { TokensColumn } from '../../data/table/column.ts';
import { quote, UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { type ColumnInfo, expectKind, vectorFrom } from '../column-info.ts';
import { defineStage, type Learner } from '../definition.ts';
import type { ParamKit } from '../param-kit.ts';
import { linkPairs } from '../params.ts';
import { countTokens, termCounter } from './count-terms.ts';
import { mergeTallies, mostFrequent, type Tally, type TallyLimit, wordsAt } from './tally.ts';
import { wordLabel } from './word-label.ts';
import { WordSet } from './word-set.ts';

const MAX_DISTINCT_TERMS = 8_000_000;

interface State {
  vocabulary: string[];
}

const params = ({ z, oneColumn }: ParamKit) =>
  z
    .strictObject({
      ...oneColumn,
      vocabSize: z
        .int()
        .min(1)
        .default(2 ** 18),
      minDF: z.number().min(0).default(1),
      maxDF: z
        .number()
        .min(0)
        .default(2 ** 63),
      minTF: z.number().min(0).default(1),
      binary: z.boolean().default(false),
    })
    .refine(({ minDF, maxDF }) => minDF < 1 !== maxDF < 1 || minDF <= maxDF, {
      path: ['maxDF'],
      message: 'maxDF must be at least minDF',
    });

export const countVectorizer = defineStage({
  params,
  links: (params, { vocabulary }: State = { vocabulary: [] }) =>
    linkPairs(params, (input) => {
      expectKind(input, 'words');
      const known = WordSet.of(vocabulary);
      const counter = termCounter(vocabulary.length, params.binary);
      return {
        output: vectorFrom(input, {
          size: vocabulary.length,
          name: (index) => ({ column: input.source, label: wordLabel(vocabulary[index]) }),
        }),
        apply: ([words]: TokensColumn[]) =>
          countTokens(words, known.findAll(words.dictionary.utf8()), counter, params.minTF),
      };
    }),
  estimator: (params, [input]): Learner<State, { rows: number; tally: Tally }> => ({
    summarize: ([words]: TokensColumn[], { rows }) => ({ rows, tally: tallyWords(words, termLimit(input)) }),
    merge: (parts) => ({
      rows: parts.reduce((rows, part) => rows + part.rows, 0),
      tally: mergeTallies(
        parts.map((part) => part.tally),
        termLimit(input),
      ),
    }),
    finish({ rows, tally }) {
      const [least, most] = [params.minDF, params.maxDF].map((bound) => (bound >= 1 ? bound : bound * rows));
      if (most < least) {
        throw new UserError(
          'bad-stage',
          `maxDF comes to ${most} rows, fewer than the ${least} of minDF. Raise it.`,
        );
      }
      const [, documents] = tally.counts;
      const size = Math.min(params.vocabSize, LIMITS.features);
      const terms = mostFrequent(
        tally,
        size,
        'utf16',
        (code) => documents[code] >= least && documents[code] <= most,
      );
      return { state: { vocabulary: wordsAt(tally, terms) } };
    },
  }),
});

/** How often each word occurs, and in how many rows. */
function tallyWords({ offsets, codes, dictionary }: TokensColumn, limit: TallyLimit): Tally {
  // A dictionary may hold a word twice, and a row that has both is still one row.
  const distinct = new WordSet(dictionary.size + 1);
  const wordOf = distinct.addAll(dictionary.utf8());
  if (distinct.size > limit.words) throw limit.exceeded();
  const occurrences = new Float64Array(distinct.size);
  const documents = new Float64Array(distinct.size);
  const lastRows = new Int32Array(distinct.size).fill(-1);
  for (let row = 0; row + 1 < offsets.length; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      const word = wordOf[codes[at]];
      occurrences[word]++;
      if (lastRows[word] !== row) documents[word]++;
      lastRows[word] = row;
    }
  }
  return { words: distinct.entries(), counts: [occurrences, documents] };
}

function termLimit({ name }: ColumnInfo): TallyLimit {
  const message = `${quote(name)} has over ${MAX_DISTINCT_TERMS} distinct terms. Use HashingTF, which keeps no vocabulary.`;
  return {
    words: MAX_DISTINCT_TERMS,
    exceeded: () => new UserError('too-many-terms', message, { column: name }),
  };
}
