// From examples to the binned table that trees grow on.
import type { ExampleSet, Examples } from '../../examples.ts';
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

/** For shards that are at hand, and already weighed. */
export function holdRows(shards: readonly Examples[], examples: ExampleSet, settings: CartSettings): Loaded {
  const parts = shards.map((shard) => surveyShard(shard, examples, settings));
  const survey = joinSurveys(parts, examples, settings, canAddInOrder(examples, settings));
  const { table, ...facts } = binHeld(shards, survey.bins);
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
