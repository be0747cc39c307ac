import * as z from 'zod';
import { localJob, runJob } from '../../local/runner/local-job.ts';
import { type SourceOptions, sourceOptionsShape } from '../../shared/data/source/options.ts';
import { quoteName } from '../../shared/data/sql/quote.ts';
import { nameKey } from '../../shared/data/table/column.ts';
import { quote, UserError } from '../../shared/errors.ts';
import { printPipeline } from '../../shared/pipeline/auto/print-pipeline.ts';
import { readYaml } from '../../shared/pipeline/spec/read-yaml.ts';
import { TASKS } from '../../shared/tasks/registry.ts';
import { designFeatures } from '../../shared/train/training-flow.ts';
import { note, noteWarnings, print } from '../terminal/output.ts';
import { exitOnSignals, showProgress } from '../terminal/progress.ts';

const UNWRITTEN_FILE = 'pipeline.yaml';

interface InitOptions {
  label: string;
  task?: string;
  positive?: string;
  /** Keys of `source`, as YAML on one line. */
  source?: string;
}

/** Runs the one-line pipeline as far as its stages, so what is printed is what training would choose. */
export async function init(file: string, options: InitOptions): Promise<void> {
  exitOnSignals();
  const source = options.source === undefined ? undefined : readSource(options.source);
  const { task, positive } = options;
  if (task !== undefined && !Object.hasOwn(TASKS, task))
    throw new UserError(
      'usage',
      `There is no task ${quote(task)}. Give --task as ${Object.keys(TASKS).join(' or ')}.`,
    );
  const text = JSON.stringify({ source, label: quoteName(options.label), task, positive });
  const job = await localJob({ path: UNWRITTEN_FILE, text }, { data: file }).catch(pointToFlags);
  const pipeline = await runJob(job, showProgress, async ({ context: { work }, drive }, refs) => {
    const { design } = await drive(designFeatures(refs));
    const { automatic, pipeline, notice } = await work.get(design);
    if (!automatic) throw new Error('No stages were chosen');
    if (notice) note(`note: ${notice.message} For init, that is --task.`);
    noteWarnings(automatic.columns.flatMap(({ warning }) => warning ?? []));
    const label = { name: options.label, used: false, reason: 'the label' };
    const others = automatic.columns.filter(({ name }) => nameKey(name) !== nameKey(label.name));
    return printPipeline(pipeline, { ...automatic, columns: [label, ...others] });
  }).catch(pointToFlags);
  print(pipeline);
}

function readSource(keys: string): SourceOptions {
  const text = keys.trimStart().startsWith('{') ? keys : `{ ${keys} }`;
  return readYaml({ path: '--source', text }, z.strictObject(sourceOptionsShape)).value;
}

/** Messages name a line or a key of the pipeline, and there is no pipeline yet. */
function pointToFlags(error: unknown): never {
  if (!(error instanceof UserError)) throw error;
  if (error.location.file === UNWRITTEN_FILE)
    throw new UserError(error.code, error.message.replace(/^.*?, line \d+: (\w+: )?/, ''));
  const key = /\bsource\.(\w+)/.exec(error.message)?.[1];
  if (key === undefined || !Object.hasOwn(sourceOptionsShape, key)) throw error;
  throw new UserError(error.code, `${error.message} For init, add --source "${key}: …".`, error.location);
}
