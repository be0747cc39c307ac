import { join } from 'node:path';
import { importFolders } from '../../local/runner/import-folders.ts';
import { writeModel } from '../../local/runner/model-folder.ts';
import { declareInput, printType } from '../../shared/interop/import/declared-types.ts';
import { taskOf } from '../../shared/tasks/registry.ts';
import { note, noteWarnings, print } from '../terminal/output.ts';

export async function importModel(
  folders: string | string[],
  options: { out: string; name?: string; types?: string },
): Promise<void> {
  const types = parseTypes(options.types ?? '');
  const { model, warnings } = await importFolders([folders].flat(), { name: options.name, types });
  await writeModel(options.out, model);
  const task = taskOf(model.target);
  print(
    `${model.name}: ${model.learner.state.numFeatures} features; ${task.inWords(task.describe(model.target))}`,
  );
  print(`inputs: ${model.inputs.map((input) => `${input.name} (${printType(input)})`).join(', ')}`);
  noteWarnings(warnings);
  note(`Wrote ${join(options.out, 'model.json')}`);
}

/** `a=int,b=decimal(10,2)`. */
function parseTypes(text: string) {
  const pairs = text.split(/,(?! ?\d+\))/).filter((pair) => pair.trim() !== '');
  return pairs.map((pair) => {
    const at = pair.lastIndexOf('=');
    return declareInput(pair.slice(0, Math.max(0, at)).trim(), pair.slice(at + 1).trim());
  });
}
