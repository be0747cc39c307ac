// Spark's boosting: the first tree is fitted to the labels and weighs 1, each later one to the residuals.
import type { GbtLoss } from './gbt-losses.ts';
import { Grower } from './grower.ts';
import { type Grow, withTree } from './growth.ts';
import type { Loaded } from './load.ts';
import { NodeRows } from './node-rows.ts';
import { Residuals } from './residuals.ts';
import { rulesOf } from './rules.ts';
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
  const rows = new NodeRows(table, facts, rulesOf(settings, survey));
  const grower = new Grower(rows);
  const residuals = new Residuals(rows, loss, survey);
  const { margins } = residuals;

  return (growth) => {
    const index = growth.trees.length;
    let { losses } = growth;
    if (growth.margins !== margins) {
      if (growth.margins) margins.set(growth.margins);
      const start = residuals.update(index);
      if (index === 0) losses = [start];
    }
    const weight = index === 0 ? 1 : stepSize;
    const rules = rulesOf(settings, survey, residuals.range);
    const grown = grower.grow(index, rules, ({ sums }, from, to) => {
      const [value] = rules.leafOf(sums);
      residuals.addToMargins(from, to, value * weight);
    });
    const tree = { ...grown.tree, weight };
    return withTree({ ...growth, losses, margins }, { ...grown, tree }, residuals.update(index + 1));
  };
}
