// Whether a new version may go live by itself.
import { quote, UserError } from '../errors.ts';
import { compareModels } from '../evaluate/compare.ts';
import type { Metrics } from '../evaluate/evaluation.ts';
import type { LabelledSample } from '../evaluate/sample.ts';
import type { SourceField } from '../formats/source-field.ts';
import type { Model } from '../model/model.ts';
import { Predictor } from '../model/predictor.ts';
import type { ClassValue } from '../prepare/labels.ts';
import type { PromotePolicy } from '../spec/pipeline.ts';
import { castColumn } from '../sql/cast.ts';
import { type Column, findField } from '../table/column.ts';
import { Table } from '../table/table.ts';

type Conditions = Exclude<PromotePolicy, string>;

/** Why the candidate must be held, if it must. `heldOut` has the raw columns of some of its test rows. */
export function objectionTo(
  candidate: Model,
  live: Model | undefined,
  policy: PromotePolicy,
  heldOut?: LabelledSample,
): string | undefined {
  if (policy === 'always') return undefined;
  if (policy === 'manual') return 'The pipeline says promote: manual.';
  const conditions = policy === 'auto' ? {} : policy;
  const { train, test = train } = candidate.summary?.metrics ?? {};
  return (
    (test && missedBound(test, conditions)) ??
    (live && !conditions.allowNewInputs ? newInputs(candidate, live) : undefined) ??
    (live && heldOut && !conditions.allowWorse ? clearlyWorse(candidate, live, heldOut) : undefined)
  );
}

function missedBound(metrics: Metrics, { min = {}, max = {} }: Conditions): string | undefined {
  for (const [name, floor] of Object.entries(min) as [keyof typeof min, number][]) {
    const value = metrics[name];
    if (value === null || value < floor)
      return `Its ${name} is ${value?.toFixed(4) ?? 'unknown'}, and promote.min asks for ${floor}.`;
  }
  if (max.logLoss === undefined || metrics.logLoss <= max.logLoss) return undefined;
  return `Its logLoss is ${metrics.logLoss.toFixed(4)}, and promote.max allows ${max.logLoss}.`;
}

function newInputs(candidate: Model, live: Model): string | undefined {
  const added = candidate.inputs
    .filter(({ name }) => !findField(live.inputs, name))
    .map(({ name }) => quote(name));
  if (added.length === 0) return undefined;
  return `It needs ${added.join(', ')}, which callers of version ${live.version} don't send. Promote it once they do.`;
}

function clearlyWorse(candidate: Model, live: Model, { table, labels }: LabelledSample): string | undefined {
  if (table.rows === 0) return undefined;
  const { classes } = candidate;
  try {
    const comparison = compareModels({
      labels,
      numClasses: classes.length,
      candidate: probabilities(candidate, table, classes),
      live: probabilities(live, table, classes),
    });
    return comparison.clearlyWorse ? comparison.reason : undefined;
  } catch (error) {
    // A live model that can't score today's rows is no better than one that can.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** In the order of `classes`, with 0 for one that the model doesn't know. */
function probabilities(model: Model, table: Table, classes: readonly ClassValue[]): Float64Array {
  const inputs = model.inputs.map((field) => [field.name, asInput(table.column(field.name), field)] as const);
  const { probability } = new Predictor(model).score(new Table(table.rows, inputs)).scores;
  const places = classes.map((value) => model.classes.findIndex((own) => String(own) === String(value)));
  return Float64Array.from({ length: table.rows * classes.length }, (_, at) => {
    const place = places[at % classes.length];
    return place < 0 ? 0 : probability[Math.floor(at / classes.length) * model.classes.length + place];
  });
}

function asInput(column: Column, field: SourceField): Column {
  if (column.type === 'vector' && field.type === 'vector' && column.size === field.size) return column;
  if (column.type !== 'vector' && column.type !== 'tokens' && field.type !== 'vector')
    return castColumn(column, field.type);
  throw new UserError('wrong-type', `${quote(field.name)} is no longer what the model takes.`);
}
