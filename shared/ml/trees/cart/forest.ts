import { Grower } from './grower.ts';
import { type Grow, withTree } from './growth.ts';
import type { Loaded } from './load.ts';
import { NodeRows } from './node-rows.ts';
import { type Range, rulesOf } from './rules.ts';
import type { CartSettings } from './settings.ts';

/** Each tree is fitted to the labels. A decision tree is a forest of one. */
export function forestGrower({ table, facts, survey }: Loaded, settings: CartSettings, labels?: Range): Grow {
  const rules = rulesOf(settings, survey, labels);
  const grower = new Grower(new NodeRows(table, facts, rules));
  return (growth) => {
    const grown = grower.grow(growth.trees.length, rules);
    return withTree(growth, grown, grown.impurity);
  };
}
