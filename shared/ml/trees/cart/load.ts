// From examples to the binned table that trees grow on.
import { sum } from '../../../sum.ts';
import type { ExampleSet, Examples } from '../../examples.ts';
import { takeExamples } from '../../sample.ts';
import { shardsOfGroup } from '../../shards.ts';
import type { FitContext } from '../../trainer.ts';
import { binHeld, binStored } from '../bin-examples.ts';
import type { BinnedTable } from '../binned-table.ts';
import type { RowFacts } from './node-rows.ts';
import type { CartSettings } from './settings.ts';
import { canAddInOrder, joinSurveys, type ShardSurvey, type Survey, surveyShard } from './survey.ts';

export interface CartFit {
  key: string;
  examples: ExampleSet;
  settings: CartSettings;
  /** Gives a stored shard the weights that it is fitted with. */
  weigh(shard: Examples): Examples;
}

export interface Loaded {
  table: BinnedTable;
  facts: RowFacts;
  survey: Survey;
}

/** Reads the shards twice, so that their doubles are never all in memory. */
export async function loadRows({ examples, settings, weigh }: CartFit, context: FitContext): Promise<Loaded> {
  const parts: ShardSurvey[] = [];
  for await (const shard of shardsOfGroup(examples, 0, examples.shards, context))
    parts.push(surveyShard(weigh(shard), examples, settings));
  const survey = joinSurveys(parts.splice(0), examples, settings, canAddInOrder(examples, settings));
  const { table, ...facts } = await binStored(examples, survey.bins, context, weigh);
  return { table, facts, survey };
}

/** For a fold, whose held-out rows weigh 0. They must not count towards minInstancesPerNode, nor place thresholds. */
export function foldRows(
  { examples, settings, weigh }: CartFit,
  shards: readonly Examples[],
): Loaded | undefined {
  const kept = shards.map(({ weights, draws }) => [...draws.keys()].filter((row) => weights?.[row] !== 0));
  const rows = sum(kept.map(({ length }) => length));
  if (rows === 0) return undefined;
  const stored = sum(shards.map(({ features }) => features.values.length));
  const set = { ...examples, rows, entries: (stored * rows) / sum(shards.map(({ draws }) => draws.length)) };
  // Copied one at a time, and so twice.
  function* fitted() {
    for (const [at, shard] of shards.entries()) yield weigh(takeExamples(shard, kept[at]));
  }
  const parts = Array.from(fitted(), (shard) => surveyShard(shard, set, settings));
  const survey = joinSurveys(parts, set, settings, canAddInOrder(set, settings));
  const { table, ...facts } = binHeld(fitted(), survey.bins);
  return { table, facts, survey };
}

/** By row, by column, and as it came from its shard. */
const [DENSE_CELL_BYTES, SPARSE_ENTRY_BYTES] = [3, 16];
/** A label, a weight and a draw, each twice; an offset; two places in lists of rows; a margin and a residual. */
const ROW_BYTES = 70;
const BYTE_BINS = 255;

/** About what `loadRows` and growing hold. */
export function heldBytes(
  { rows, entries, numFeatures, arities = {} }: ExampleSet,
  { classes, maxBins }: CartSettings,
): number {
  const narrow =
    maxBins <= BYTE_BINS ? numFeatures : Object.values(arities).filter((arity) => arity <= BYTE_BINS).length;
  const asBytes = rows * (DENSE_CELL_BYTES * narrow + SPARSE_ENTRY_BYTES * (numFeatures - narrow));
  const sums = 8 * (Math.max(2, classes) + 2);
  const slots = Math.min(numFeatures * (maxBins + 1), entries / 3);
  return Math.min(asBytes, SPARSE_ENTRY_BYTES * entries) + rows * (ROW_BYTES + sums) + slots * sums;
}
