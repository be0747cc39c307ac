// What follows from the settings, the survey and the labels' range for every node of a tree.
import type { Bins } from '../bins.ts';
import { mostUnordered, type SplitRules } from './best-split.ts';
import { classImpurity, type Impurity, type Sums, varianceByMeans, varianceBySquares } from './impurity.ts';
import { MOST_COPIES, subsetSize } from './sampling.ts';
import type { CartSettings } from './settings.ts';
import type { Survey } from './survey.ts';

export interface Range {
  min: number;
  max: number;
}

/** Weights, and weighted labels less `origin`, are rounded to whole steps, so that their sums are exact. 0 is no step. */
export interface Grid {
  weightStep: number;
  labelStep: number;
  origin: number;
}

export interface Rules extends SplitRules, Omit<CartSettings, 'impurity'> {
  bins: Bins;
  addsInOrder: boolean;
  grid: Grid;
  /** All of them, in the order of their features. */
  columns: number[];
  subsetSize: number;
  leafOf(sums: Sums): number[];
}

/** `labels` is the range of a quantity. */
export function rulesOf(settings: CartSettings, survey: Survey, labels: Range = { min: 0, max: 0 }): Rules {
  const { bins, rows, totalWeight, addsInOrder } = survey;
  const { classes, maxBins } = settings;
  const grid = gridOf(survey, settings, labels);
  const impurity = impurityOf(settings, survey, grid);
  return {
    ...settings,
    ...{ bins, addsInOrder, grid, impurity },
    columns: Array.from(bins.features.keys()).sort((a, b) => bins.features[a] - bins.features[b]),
    subsetSize: subsetSize(settings.featureSubsetStrategy, bins.numFeatures),
    minInstances: settings.minInstancesPerNode,
    minWeight: settings.minWeightFractionPerNode * totalWeight,
    mostUnordered: mostUnordered(classes, Math.min(maxBins, rows)),
    // Subtraction may leave a class a trace below 0.
    leafOf: (sums) =>
      classes > 0
        ? sums.slice(0, classes).map((weight) => Math.max(0, weight))
        : [grid.origin + impurity.prediction(sums)],
  };
}

/** The finest power of 2 of which sums up to `bound` are exact multiples, with bits to spare for rounding to it. */
const stepFor = (bound: number) => (bound > 0 ? 2 ** (Math.ceil(Math.log2(bound)) - 51) : 0);

function gridOf(
  { rows, maxWeight, addsInOrder }: Survey,
  { bootstrap }: CartSettings,
  { min, max }: Range,
): Grid {
  if (addsInOrder) return { weightStep: 0, labelStep: 0, origin: 0 };
  // Labels that all lie far from 0 would spend their digits on that.
  const origin = Math.max(min, Math.min(0, max));
  const mostWeight = rows * maxWeight * (bootstrap ? MOST_COPIES : 1);
  const labelStep = stepFor(mostWeight * Math.max(max - origin, origin - min));
  return { weightStep: stepFor(mostWeight), labelStep, origin };
}

function impurityOf(settings: CartSettings, survey: Survey, { labelStep }: Grid): Impurity {
  const { rows, totalWeight, isWeighted, addsInOrder } = survey;
  const countsRows = isWeighted && (addsInOrder || settings.minInstancesPerNode > 1);
  if (settings.impurity !== 'variance') return classImpurity(settings.impurity, settings.classes, countsRows);
  if (addsInOrder) return varianceBySquares();
  return varianceByMeans(countsRows, labelStep * 2 ** Math.ceil(Math.log2(rows / totalWeight) + 0.5));
}
