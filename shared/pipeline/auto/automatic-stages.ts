// Chooses the stages of a pipeline that lists none, from a sample of its training rows.

import type { CellOptions } from '../../data/formats/cells/options.ts';
import type { LabelledSample } from '../../data/profile/sample.ts';
import { quoteName } from '../../data/sql/quote.ts';
import { nameKey } from '../../data/table/column.ts';
import { quote, UserError } from '../../errors.ts';
import type { TaskTraining } from '../../tasks/task-training.ts';
import {
  buildStages,
  type ExplainedStage,
  type FeatureForm,
  parsingStages,
  selectingStage,
} from './build-stages.ts';
import { columnRole } from './column-role.ts';
import type { ColumnOutcome } from './column-warnings.ts';
import { chooseProducts } from './products.ts';
import { leftOut, type Namer } from './role.ts';
import { vectorRole } from './vector-role.ts';

const NAMED_COLUMNS = 5;

export interface AutomaticRequest extends FeatureForm {
  /** Training rows, with only the columns that may become features. */
  sample: LabelledSample;
  task: Pick<TaskTraining, 'isCurved' | 'findInteractions'>;
  /** The share of the training rows that the sample holds. */
  sampleRate: number;
  /** The pipeline names these columns under `features`, so an id among them is wanted. */
  requested: boolean;
  featuresCol: string;
  /** Other columns that must outlast the stages, such as the weights. */
  passed: string[];
  source?: CellOptions;
  /** The columns that are text as a file stored them. */
  storedText?: string[];
  /** The vector columns that are null, or lack an element, in some row. */
  vectorsWithGaps?: string[];
  /** The columns that the sample lacks, each with its cause. */
  passedOver?: { name: string; why: string }[];
}

export interface AutomaticChoice {
  stages: ExplainedStage[];
  /** The name that the `plainVector` got, if there is anything to put in it. */
  plainCol?: string;
  /** What each column was taken for, or why it was left out. */
  columns: (ColumnOutcome & { used: boolean; reason: string })[];
}

export function automaticStages(request: AutomaticRequest): AutomaticChoice {
  const { sample, sampleRate, requested, featuresCol, passed, source = {} } = request;
  const { vectorsWithGaps = [], passedOver = [], storedText = [], mostCategories, plainVector } = request;
  const fresh = namer([featuresCol, ...passed, ...sample.table.names]);
  const roles = sample.table.columns.flatMap(([name, column]) => {
    if (column.type === 'tokens') return [];
    const context = {
      name,
      sql: quoteName(name),
      labels: sample.labels,
      isCurved: request.task.isCurved,
      mostCategories,
      sampleRate,
      requested,
      source,
      isStoredText: storedText.includes(name),
      fresh,
    };
    if (column.type === 'vector')
      return { name, ...vectorRole(column, vectorsWithGaps.includes(name), context) };
    return { name, ...columnRole(column, context) };
  });
  const unused = passedOver.map(({ name, why }) => ({ name, ...leftOut(why) }));
  const columns = [...roles, ...unused].map(({ name, features, reason, parsed, warning }) => ({
    name,
    used: features.length > 0,
    reason,
    parsed: parsed !== undefined,
    warning,
  }));
  if (!columns.some(({ used }) => used)) throw noFeatures(columns);

  const features = roles.flatMap(({ name, features }) =>
    features.map((feature) => {
      if (feature.suffix) return { ...feature, name: fresh(`${name} ${feature.suffix}`) };
      // A cleaned column keeps its name, which is what reports and explanations then show.
      return { ...feature, name: nameKey(name) === nameKey(featuresCol) ? fresh(name) : name };
    }),
  );
  const parsing = parsingStages(roles.flatMap(({ parsed }) => parsed ?? []));
  const { findInteractions } = request.task;
  const products =
    findInteractions && mostCategories === undefined
      ? chooseProducts(features, [...parsing, selectingStage(features, [])], sample, findInteractions)
      : [];
  const { stages, plainCol } = buildStages(features, products, {
    featuresCol,
    fresh,
    mostCategories,
    plainVector,
  });
  return { stages: [...parsing, selectingStage(features, passed), ...stages], plainCol, columns };
}

function namer(takenNames: readonly string[]): Namer {
  const taken = new Set(takenNames.map(nameKey));
  return (wanted) => {
    let name = wanted;
    for (let copy = 2; taken.has(nameKey(name)); copy++) name = `${wanted} (${copy})`;
    taken.add(nameKey(name));
    return name;
  };
}

function noFeatures(columns: AutomaticChoice['columns']): UserError {
  const named = columns.slice(0, NAMED_COLUMNS).map(({ name, reason }) => `${quote(name)} is ${reason}.`);
  if (columns.length > NAMED_COLUMNS) named.push(`${columns.length - NAMED_COLUMNS} more are left out too.`);
  const advice =
    columns.find(({ warning }) => warning)?.warning?.message ??
    'Add or derive a column that varies, or name one under features.';
  return new UserError('no-features', ['No column is left to learn from.', ...named, advice].join(' '));
}
