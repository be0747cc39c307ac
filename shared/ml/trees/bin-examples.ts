// From shards of examples to one binned table.
import { concatLabels, type Labels } from '../../data/prepare/labels.ts';
import { type ExampleSet, type Examples, examplesRef } from '../examples.ts';
import type { FitContext } from '../trainer.ts';
import { type BinnedRows, binRows } from './bin-rows.ts';
import { BinnedTable } from './binned-table.ts';
import type { Bins } from './bins.ts';
import { type BinOptions, binSample, findBins } from './find-bins.ts';

const SHARDS_PER_THREAD = 4;

export interface BinnedExamples {
  table: BinnedTable;
  labels: Labels;
  weights?: Float64Array;
  draws: Uint32Array;
}

type Rest = Omit<Examples, 'features'>;

export function binExamples(
  shards: readonly Examples[],
  set: ExampleSet,
  options: BinOptions,
): BinnedExamples {
  const sample = shards.map((shard) => binSample(shard, set));
  return binHeld(shards, findBins(sample, set, options));
}

export function binHeld(shards: Iterable<Examples>, bins: Bins): BinnedExamples {
  const parts = Array.from(shards, ({ features, ...rest }) => ({ ...rest, binned: binRows(bins, features) }));
  return joined(
    bins,
    parts.map(({ binned }) => binned),
    parts,
  );
}

/** Reads the shards twice, a few at a time, so that their doubles are never all in memory. */
export async function loadBinned(
  set: ExampleSet,
  options: BinOptions,
  context: FitContext,
  weigh: (shard: Examples) => Examples,
): Promise<BinnedExamples> {
  const sample: Examples[] = [];
  for await (const shards of inBatches(set, context))
    sample.push(...shards.map((shard) => binSample(shard, set)));
  return binStored(set, findBins(sample.splice(0), set, options), context, weigh);
}

export async function binStored(
  set: ExampleSet,
  bins: Bins,
  context: FitContext,
  weigh: (shard: Examples) => Examples,
): Promise<BinnedExamples> {
  const binned: BinnedRows[] = [];
  const rests: Rest[] = [];
  for await (const shards of inBatches(set, context)) {
    const inputs = shards.map(({ features }) => ({ bins, features }));
    binned.push(...((await context.spread('bin', inputs)) as BinnedRows[]));
    // Copies, since a view would keep its whole shard.
    for (const { labels, weights, draws } of shards.map(weigh))
      rests.push({ labels: labels.slice(), weights: weights?.slice(), draws: draws.slice() });
  }
  return joined(bins, binned, rests);
}

async function* inBatches(set: ExampleSet, { work, onThreads, sizing }: FitContext) {
  const size = onThreads ? SHARDS_PER_THREAD * sizing.threads : 1;
  for (let first = 0; first < set.shards; first += size) {
    const length = Math.min(size, set.shards - first);
    yield await Promise.all(
      Array.from({ length }, (_, i) => work.scanning().get(examplesRef(set, first + i))),
    );
  }
}

function joined(bins: Bins, binned: readonly BinnedRows[], shards: readonly Rest[]): BinnedExamples {
  const table = new BinnedTable(bins, binned);
  const weights = shards.some((shard) => shard.weights) ? new Float64Array(table.rows).fill(1) : undefined;
  const draws = new Uint32Array(table.rows);
  let row = 0;
  for (const shard of shards) {
    if (shard.weights) weights?.set(shard.weights, row);
    draws.set(shard.draws, row);
    row += shard.draws.length;
  }
  return { table, labels: concatLabels(shards.map(({ labels }) => labels)), weights, draws };
}
