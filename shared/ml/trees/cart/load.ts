// From examples to the binned table that trees grow on.
import { concatLabels } from '../../../data/prepare/labels.ts';
import type { StepContext } from '../../../engine/flow/context.ts';
import type { ExampleSet, Examples } from '../../examples.ts';
import { shardsOfGroup } from '../../shards.ts';
import { type BinnedRows, binRows } from '../bin-rows.ts';
import { BinnedTable } from '../binned-table.ts';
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

export type BinnedShard = RowFacts & { binned: BinnedRows };

export function binShard({ features, labels, weights, draws }: Examples, { bins }: Survey): BinnedShard {
  return { binned: binRows(bins, features), labels, weights, draws };
}

/** Reads the shards twice, so that it holds the numbers of only one. */
export async function loadRows(
  { examples, settings, weigh }: CartFit,
  context: StepContext,
): Promise<Loaded> {
  const shards = () => shardsOfGroup(examples, 0, examples.shards, context);
  const parts: ShardSurvey[] = [];
  for await (const shard of shards()) parts.push(surveyShard(weigh(shard), examples, settings));
  const survey = joinSurveys(parts, examples, settings, canAddInOrder(examples, settings));
  const binned: BinnedShard[] = [];
  for await (const shard of shards()) binned.push(binShard(weigh(shard), survey));
  return joinShards(binned, survey);
}

/** For shards that are at hand, and already weighed. */
export function holdRows(shards: readonly Examples[], examples: ExampleSet, settings: CartSettings): Loaded {
  const parts = shards.map((shard) => surveyShard(shard, examples, settings));
  const survey = joinSurveys(parts, examples, settings, canAddInOrder(examples, settings));
  return joinShards(
    shards.map((shard) => binShard(shard, survey)),
    survey,
  );
}

function joinShards(shards: readonly BinnedShard[], survey: Survey): Loaded {
  const table = new BinnedTable(
    survey.bins,
    shards.map(({ binned }) => binned),
  );
  const draws = new Uint32Array(table.rows);
  const weights = survey.isWeighted ? new Float64Array(table.rows).fill(1) : undefined;
  let at = 0;
  for (const shard of shards) {
    draws.set(shard.draws, at);
    if (shard.weights) weights?.set(shard.weights, at);
    at += shard.draws.length;
  }
  return {
    table,
    survey,
    facts: { labels: concatLabels(shards.map(({ labels }) => labels)), weights, draws },
  };
}

/** A label, a weight and a draw in each of two copies; a place in two orders; a margin and a residual. */
const ROW_BYTES = 2 * 20 + 2 * 4 + 2 * 8;
/** Where zeros are left out, a value takes an index. */
const ENTRY_BYTES = 4;

/** What `loadRows` and growing hold. The bins are held twice while the table is filled. */
export function heldBytes(
  { rows, entries, numFeatures }: ExampleSet,
  { classes, maxBins }: CartSettings,
): number {
  const bins = Math.min(ENTRY_BYTES * entries, maxBins < 256 ? rows * numFeatures : Infinity);
  return 2 * bins + rows * (ROW_BYTES + 8 * (Math.max(2, classes) + 2));
}
