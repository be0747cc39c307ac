// Stages that were saved apart say nothing of how they belong together, except by the columns that they name.

import { nameKey } from '../../data/table/column.ts';
import { quote, UserError, type Warning } from '../../errors.ts';
import { learnerInputs } from '../../model/feature-vector.ts';
import type { Model } from '../../model/model.ts';
import { Lineage, type LinkNode } from '../../stages/lineage.ts';

export const ORDER_ADVICE = 'Name the folders in the order in which they run, the learner last.';

/** `folders` has the folder of each of the model's stages. */
export function checkFolderOrder({ stages, columns, inputs }: Model, folders: readonly string[]): Warning[] {
  const lineage = new Lineage([], stages, { everyRow: true });
  const needed = new Set(
    lineage.behind([...learnerInputs(columns), columns.label].map((name) => lineage.find(name))),
  );
  const made = lineage.stages.flat();
  const readsRaw = ({ inputs }: LinkNode, name: string) =>
    inputs.some((input) => !('link' in input) && nameKey(input.name) === nameKey(name));

  for (const maker of made) {
    const isEarlier = ({ stage }: LinkNode) => stage < maker.stage && folders[stage] !== folders[maker.stage];
    const reader = made.find((node) => isEarlier(node) && readsRaw(node, maker.name));
    // SQL may put a column in the place of the one that it is made from.
    if (!reader || lineage.behind([maker]).some((node) => 'link' in node && readsRaw(node, maker.name)))
      continue;
    throw new UserError(
      'wrong-order',
      `${reader.type} in ${folders[reader.stage]} reads ${quote(maker.name)}, which ${maker.type} in ${folders[maker.stage]} makes only after it. ${ORDER_ADVICE}`,
    );
  }

  const used = new Set(made.filter((node) => needed.has(node)).map(({ stage }) => folders[stage]));
  const idle = made.findLast(({ stage }) => !used.has(folders[stage]));
  if (!idle) return [];
  const fault = `Nothing that ${folders[idle.stage]} makes, such as ${quote(idle.name)}, reaches the learner`;
  const vector = inputs.find(({ type }) => type === 'vector');
  if (!vector) return [{ code: 'unused-folder', message: `${fault}. Check that no folder is missing.` }];
  throw new UserError(
    'wrong-order',
    `${fault}, and no folder makes ${quote(vector.name)}. Add the folder that does, or leave this one out.`,
  );
}
