// Spark's boosting: the first tree is fitted to the labels and weighs 1, each later one to the residuals.
import type { Labels } from '../../../data/prepare/labels.ts';
import type { GbtLoss } from './gbt-losses.ts';
import { Grower } from './grower.ts';
import { type Grow, withTree } from './growth.ts';
import type { Loaded } from './load.ts';
import { NodeRows, type RowFacts } from './node-rows.ts';
import { type Range, rulesOf } from './rules.ts';
import type { CartSettings } from './settings.ts';

export interface GbtSettings {
  loss: GbtLoss;
  stepSize: number;
}

export function gbtGrower(
  { table, facts, survey }: Loaded,
  settings: CartSettings,
  { loss, stepSize }: GbtSettings,
): Grow {
  const rows = new NodeRows(table, rulesOf(settings, survey).impurity.width);
  const grower = new Grower(rows);
  const [margins, targets] = [new Float64Array(table.rows), new Float64Array(table.rows)];
  const meanLoss = () => summedLoss(loss, facts, margins) / survey.totalWeight;

  return (growth) => {
    const index = growth.trees.length;
    if (!growth.margins) margins.fill(0);
    else if (growth.margins !== margins) margins.set(growth.margins);
    const losses = index === 0 ? [meanLoss()] : growth.losses;
    const weight = index === 0 ? 1 : stepSize;
    const range = fillTargets(targets, index === 0 ? loss.target : loss.residual, facts.labels, margins);
    const rules = rulesOf(settings, survey, range);
    const grown = grower.grow({ ...facts, labels: targets }, index, rules, ({ sums }, from, to) => {
      const [value] = rules.leafOf(sums);
      addAt(margins, rows.order, from, to, value * weight);
    });
    return withTree(
      { ...growth, losses, margins },
      { ...grown, tree: { ...grown.tree, weight } },
      meanLoss(),
    );
  };
}

function fillTargets(
  targets: Float64Array,
  of: GbtLoss['residual'],
  labels: Labels,
  margins: Float64Array,
): Range {
  let min = Infinity;
  let max = -Infinity;
  for (let row = 0; row < targets.length; row++) {
    const target = of(labels[row], margins[row]);
    targets[row] = target;
    if (target < min) min = target;
    if (target > max) max = target;
  }
  return { min, max };
}

function addAt(margins: Float64Array, order: Int32Array, from: number, to: number, step: number): void {
  for (let at = from; at < to; at++) margins[order[at]] += step;
}

function summedLoss({ loss }: GbtLoss, { labels, weights }: RowFacts, margins: Float64Array): number {
  let total = 0;
  for (let row = 0; row < margins.length; row++)
    total += (weights ? weights[row] : 1) * loss(labels[row], margins[row]);
  return total;
}
