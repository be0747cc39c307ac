// All that the curves need is a sum over the groups, so ranges of scores can be summed apart and then added.

import { normalInterval, varianceOfMean } from '../../../statistics.ts';
import { sum } from '../../../sum.ts';
import type { Curve, CurvePoint } from '../evaluation.ts';
import { GROUP_WIDTH, type Groups } from './groups.ts';

/** A point is kept each time that the true and false positive rates together move this far. */
const POINT_SPACING = 0.01;

export interface RowCounts {
  positives: number;
  negatives: number;
}

export interface RankSums {
  /** Pairs of a positive and a negative in the right order, a tie counting half. */
  wins: number;
  /** The squares of each positive's wins and of each negative's losses, for DeLong's variance. */
  squaredWins: number;
  squaredLosses: number;
  /** The precision at each positive's score. */
  precisions: number;
  /** By ascending score. */
  points: CurvePoint[];
}

/** `below` counts the rows that score lower than all of these groups. */
export function sumRanks(groups: Groups, below: RowCounts, total: RowCounts): RankSums {
  const cellsPerPositive = 1 / (POINT_SPACING * total.positives);
  const cellsPerNegative = 1 / (POINT_SPACING * total.negatives);
  const points: CurvePoint[] = [];
  const allNegatives = total.negatives;
  let truePositives = total.positives - below.positives;
  let falsePositives = total.negatives - below.negatives;
  let cell = Math.ceil(truePositives * cellsPerPositive + falsePositives * cellsPerNegative);
  let wins = 0;
  let squaredWins = 0;
  let squaredLosses = 0;
  let precisions = 0;
  for (let at = 0; at < groups.length; at += GROUP_WIDTH) {
    const positives = groups[at + 1];
    const negatives = groups[at + 2];
    const winsEach = allNegatives - falsePositives + negatives / 2;
    const lossesEach = truePositives - positives / 2;
    wins += positives * winsEach;
    squaredWins += positives * winsEach * winsEach;
    squaredLosses += negatives * lossesEach * lossesEach;
    precisions += (positives * truePositives) / (truePositives + falsePositives);
    truePositives -= positives;
    falsePositives -= negatives;
    const position = truePositives * cellsPerPositive + falsePositives * cellsPerNegative;
    if (position > cell - 1) continue;
    const nextCell = Math.ceil(position);
    // Both ends of a long stride, or the line drawn would cut its corner.
    if (cell - nextCell > 1) points.push([truePositives + positives, falsePositives + negatives]);
    points.push([truePositives, falsePositives]);
    cell = nextCell;
  }
  return { wins, squaredWins, squaredLosses, precisions, points };
}

/** The parts come by ascending score. */
export function addRankSums(parts: readonly RankSums[]): RankSums {
  return {
    wins: sum(parts.map((part) => part.wins)),
    squaredWins: sum(parts.map((part) => part.squaredWins)),
    squaredLosses: sum(parts.map((part) => part.squaredLosses)),
    precisions: sum(parts.map((part) => part.precisions)),
    points: parts.flatMap((part) => part.points),
  };
}

export function curveOf(classIndex: number, sums: RankSums, { positives, negatives }: RowCounts): Curve {
  const auc = Math.min(1, sums.wins / (positives * negatives));
  const variance =
    varianceOfMean(positives, sums.wins, sums.squaredWins) / negatives ** 2 +
    varianceOfMean(negatives, sums.wins, sums.squaredLosses) / positives ** 2;
  const points: CurvePoint[] = [...sums.points.toReversed(), [positives, negatives]];
  return {
    class: classIndex,
    auc,
    aucInterval: normalInterval(auc, variance, 1),
    averagePrecision: Math.min(1, sums.precisions / positives),
    points: points.filter((point, i) => i === 0 || sum(point) > sum(points[i - 1])),
  };
}
