// What a round does with each piece of the binned shards.
import { copyBytes } from '../../../bytes.ts';
import { takeValues } from '../../../data/table/take.ts';
import { sum } from '../../../sum.ts';
import { strataOf } from '../../examples.ts';
import type { Objective } from '../../losses/boosting.ts';
import { BinnedTable } from '../binned-table.ts';
import type { Bins } from '../bins.ts';
import type { Tree } from '../ensemble.ts';
import { type BatchBooster, objectiveAt } from './batch-booster.ts';
import type { Piece } from './binned-shards.ts';
import { LeafFinder } from './leaf-finder.ts';
import { addLeafSum, type LeafSums, pairsOf, SUMS_PER_LEAF, sumLeaf } from './leaf-sums.ts';
import { chancesAt, drawRows, type Rates, type SamplePart, totalOf } from './sample.ts';

export interface Pass {
  /** From 1, which starts at the intercepts. */
  number: number;
  intercepts: number[];
  /** The trees to add to the margins, by iteration. */
  added: Tree[][];
  /** The batch that comes after those, and waits for its leaf values. */
  pending?: { first: number; trees: Tree[]; rates: Rates };
}

/** The losses are weighted sums. All but the held-out ones are at the new margins. */
export interface PassSummary {
  weight: number;
  loss: number;
  heldOutRows: number;
  heldOutWeight: number;
  /** At the old margins, and after each added iteration. */
  heldOutLosses: Float64Array;
  leafSums: LeafSums;
  sample: SamplePart[];
}

/** Before there are gradients, rare classes are what to favour. `fractions` are by stratum. */
export function firstSample(
  piece: Piece,
  fractions: number[],
  booster: BatchBooster,
  bins: Bins,
): SamplePart {
  const strata = strataOf(piece);
  const chances = new Float64Array(strata.length);
  for (let row = 0; row < chances.length; row++) chances[row] = fractions[strata[row]];
  const { labels, weights } = partRows(piece, booster);
  return drawRows({ ...piece, labels, weights, margins: new Float64Array(0) }, chances, 0, bins);
}

export function startingMargins(intercepts: readonly number[], rows: number): Float64Array {
  const margins = new Float64Array(rows * intercepts.length);
  for (let at = 0; at < margins.length; at++) margins[at] = intercepts[at % intercepts.length];
  return margins;
}

export function passOver(
  piece: Piece,
  oldMargins: Float64Array,
  { number, added, pending }: Pass,
  booster: BatchBooster,
  bins: Bins,
): { margins: Float64Array; summary: PassSummary } {
  const objective = pending ? objectiveAt(booster, pending.first) : booster.objective;
  const { labels, weights, heldOut } = partRows(piece, booster);
  const table = new BinnedTable(bins, [piece.binned]);
  const finder = new LeafFinder(table);
  const moving = table.arena.allocate(Float64Array, oldMargins.length);
  copyBytes(oldMargins, moving);

  const heldOutLoss = heldOutMeasure(heldOut, labels, moving, objective);
  const heldOutLosses = [heldOutLoss()];
  for (const trees of added) {
    for (const tree of trees) finder.add(tree, moving, objective.margins);
    heldOutLosses.push(heldOutLoss());
  }
  const margins = new Float64Array(moving.length);
  copyBytes(moving, margins);

  const pairs = new Float64Array(2 * margins.length);
  const loss = objective.derive(labels, weights, margins, pairs);
  const leafSums = sumLeaves(pending?.trees ?? [], finder, pairs, weights);
  table.release();
  const sample = pending
    ? [
        drawRows(
          { ...piece, labels, weights, margins },
          chancesAt(pending.rates, pairs, weights),
          number,
          bins,
        ),
      ]
    : [];
  return {
    margins,
    summary: {
      ...{ weight: totalOf(weights), loss, leafSums, sample },
      heldOutRows: heldOut.rows.length,
      heldOutWeight: totalOf(heldOut.weights),
      heldOutLosses: Float64Array.from(heldOutLosses),
    },
  };
}

export function mergePasses(parts: readonly PassSummary[]): PassSummary {
  const total = (key: 'weight' | 'loss' | 'heldOutRows' | 'heldOutWeight') =>
    sum(parts.map((part) => part[key]));
  const totals = (key: 'heldOutLosses' | 'leafSums') =>
    parts[0][key].map((_, at) => parts.reduce((so, part) => so + part[key][at], 0));
  return {
    weight: total('weight'),
    loss: total('loss'),
    heldOutRows: total('heldOutRows'),
    heldOutWeight: total('heldOutWeight'),
    heldOutLosses: totals('heldOutLosses'),
    leafSums: totals('leafSums'),
    sample: parts.flatMap((part) => part.sample),
  };
}

interface HeldOut {
  rows: Uint32Array;
  weights: Float64Array;
}

/** Held-out rows weigh 0 in the fit. */
function partRows(piece: Piece, { earlyStopping }: BatchBooster) {
  const labels = piece.labels instanceof Float64Array ? piece.labels : new Float64Array(piece.labels);
  const weights = piece.weights?.slice() ?? new Float64Array(labels.length).fill(1);
  const listed: number[] = [];
  if (earlyStopping)
    for (let row = 0; row < labels.length; row++)
      if (earlyStopping.isHeldOut(piece.draws[row])) listed.push(row);
  const rows = Uint32Array.from(listed);
  const heldOut: HeldOut = { rows, weights: takeValues(weights, rows) };
  for (const row of listed) weights[row] = 0;
  return { labels, weights, heldOut };
}

/** Gives a function that gives their loss at whatever `margins` then hold. */
function heldOutMeasure(
  { rows, weights }: HeldOut,
  labels: Float64Array,
  margins: Float64Array,
  objective: Objective,
) {
  const width = objective.margins;
  const ownLabels = takeValues(labels, rows);
  const own = new Float64Array(rows.length * width);
  const unused = new Float64Array(2 * own.length);
  return () => {
    for (let i = 0; i < rows.length; i++)
      for (let k = 0; k < width; k++) own[i * width + k] = margins[rows[i] * width + k];
    return objective.derive(ownLabels, weights, own, unused);
  };
}

function sumLeaves(trees: Tree[], finder: LeafFinder, pairs: Float64Array, weights: Float64Array): LeafSums {
  const sums = new Float64Array(SUMS_PER_LEAF * sum(trees.map(({ covers }) => covers.length)));
  let index = 0;
  for (const tree of trees) {
    const own = pairsOf(pairs, tree.margin ?? 0, weights.length);
    for (const leaf of finder.find(tree))
      addLeafSum(sums, index++, sumLeaf(finder.order, leaf, own, weights));
  }
  return sums;
}
