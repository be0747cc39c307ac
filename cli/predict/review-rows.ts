// Metrics and drift for JSON rows, as the scoring workflow gives them for a file.

import { withLocalRun } from '../../local/runner/local-run.ts';
import { encodeLabels, labelFrom, unlabelledWarnings } from '../../shared/batch/labels.ts';
import type { ScoringSummary } from '../../shared/batch/summary.ts';
import { readRecords } from '../../shared/data/formats/records.ts';
import type { SourceField } from '../../shared/data/formats/source-field.ts';
import { countDrift, driftWarnings } from '../../shared/data/profile/drift.ts';
import { UserError } from '../../shared/errors.ts';
import type { Model } from '../../shared/model/model.ts';
import type { Row } from '../../shared/model/predictor.ts';
import { finishEvaluation } from '../../shared/tasks/finish-flow.ts';
import type { Scores } from '../../shared/tasks/prediction.ts';
import { taskOf } from '../../shared/tasks/registry.ts';

export async function reviewRows(
  model: Model,
  rows: readonly Row[],
  scores: Scores,
): Promise<Pick<ScoringSummary, 'metrics' | 'warnings'>> {
  const { profile, target } = model;
  const names = new Set(rows.flatMap(Object.keys));
  const fields = Array.from(names, (name) => ({ name }));
  const drift = profile
    ? driftWarnings(countDrift(readSome(rows, model.inputs).table, profile), profile)
    : [];
  const label = labelFrom(model, fields);
  if (!label) return { warnings: drift };

  const { table, positions } = readSome(rows, label.inputs);
  const labels = await encodeLabels(model, label, table, { positions, rows: rows.length });
  const { evaluator } = await taskOf(target).training();
  const metrics = await withLocalRun(0, ignoreProgress, async ({ context, drive }) => {
    const labelled = await evaluator.tally({ name: 'rows', scores, labels }, target, context);
    const tallied = await context.work.put('tallied', { tallies: { labelled } });
    return (await context.work.get(await drive(finishEvaluation(target.task, [tallied], 'rows')))).labelled
      ?.metrics;
  });
  return { metrics, warnings: [...drift, ...(await unlabelledWarnings(model, rows.length, metrics))] };
}

function ignoreProgress(): void {}

/** Those of the rows that have all the fields in a form that can be read. */
function readSome(rows: readonly Row[], fields: SourceField[]) {
  const positions = [...rows.keys()].filter((position) => isReadable(rows[position], fields));
  const readable = positions.map((position) => rows[position]);
  return { table: readRecords(readable, fields), positions };
}

function isReadable(row: Row, fields: SourceField[]): boolean {
  try {
    readRecords([row], fields);
    return true;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}
