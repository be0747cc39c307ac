// The columns that automatic stages and a formula's dot don't take, and why.

import { among, derivedNames, labelRelatives, without } from '../data/prepare/lineage.ts';
import { isUnnamedIndex } from '../data/source/column-notes.ts';
import type { SourcePlan } from '../data/source/plan.ts';
import { findField, nameKey } from '../data/table/column.ts';
import { quote, type Warning } from '../errors.ts';
import type { Pipeline } from '../pipeline/spec/parse-pipeline.ts';
import { counted, listNames } from '../words.ts';
import { featureColumns, namedFeatures, stageOutputs } from './job.ts';

const CAUSES = {
  ignored: 'it is listed under ignore',
  weights: 'it holds the weights',
  offsets: 'it holds the offsets',
  label: 'the label comes from it, or from what it is derived from',
  untrained: 'the training files lack it',
  untested: 'the test files lack it',
  index: "it is a data frame's index",
  nested: "a formula's dot takes no list and no field of a struct",
  overwritten: 'a stage makes a column of its name',
};

type Cause = keyof typeof CAUSES;

export interface PassedOver {
  name: string;
  cause?: Cause;
  /** Follows "left out: ". */
  why: string;
}

/** Each column once, with the first cause that holds. */
export function passedOver(pipeline: Pipeline, plan: SourcePlan): PassedOver[] {
  const { prepare: steps, label, ignore, stages } = pipeline;
  const { weightCol, offsetCol, labelCol } = pipeline.learner.params;
  const { fields, available, notes } = plan;
  const read = fields.map(({ name }) => name);
  const own = without(read, derivedNames(steps));
  const vectors = fields.filter(({ type }) => type === 'vector').map(({ name }) => name);
  const ignoredStructs = among(ignore, notes.structs).map((name) => `${nameKey(name)}.`);
  const ignoredFields = notes.nested.filter((name) =>
    ignoredStructs.some((prefix) => nameKey(name).startsWith(prefix)),
  );
  const byCause: Record<Cause, string[]> = {
    ignored: [...ignore, ...ignoredFields],
    weights: weightCol === undefined ? [] : [weightCol],
    offsets: offsetCol === undefined ? [] : [offsetCol],
    label: labelRelatives(steps, label),
    untrained: without(own, available.train),
    // It would be null in every test row.
    untested: available.test.length > 0 ? without(own, available.test) : [],
    index: among(own, notes.indexes),
    nested: stages.length > 0 ? among(own, notes.nested) : [],
    overwritten: among([labelCol, ...vectors], stageOutputs(stages)),
  };
  const present = new Set([...read, ...derivedNames(steps)].map(nameKey));
  const unread = notes.leftOut.filter(({ name }) => !present.has(nameKey(name)));
  const all: PassedOver[] = [
    ...unread.map(({ name, reason }) => ({ name, why: `it ${reason}` })),
    ...(Object.keys(CAUSES) as Cause[]).flatMap((cause) =>
      byCause[cause].map((name) => ({ name, cause, why: CAUSES[cause] })),
    ),
  ];
  const first = new Map<string, PassedOver>();
  for (const column of all) if (!first.has(nameKey(column.name))) first.set(nameKey(column.name), column);
  return [...first.values()];
}

/** For those that nobody asked to lose. The source has warned of the ones that it can't read. */
export function passedOverWarnings(pipeline: Pipeline, plan: SourcePlan): Warning[] {
  if (featureColumns(pipeline) !== 'all') return [];
  const columns = passedOver(pipeline, plan);
  const namesFor = (wanted: Cause) =>
    without(
      columns.filter(({ cause }) => cause === wanted).map(({ name }) => name),
      namedFeatures(pipeline),
    );
  const warnings: Warning[] = [];
  const [untested, nested] = [namesFor('untested'), namesFor('nested')];
  if (untested.length > 0) {
    const message = `The features leave out ${counted(untested.length, 'column')} that the test files lack: ${listNames(untested)}. Add them there, or list them under ignore.`;
    warnings.push({ code: 'untested-columns', message });
  }
  if (nested.length > 0) {
    const message = `As in Spark, the formula's dot takes no list and no field of a struct: ${listNames(nested)}. Name them in the formula, or list them under ignore.`;
    warnings.push({ code: 'column-left-out', message });
  }
  const where = pipeline.stages.length > 0 ? 'in the formula' : 'under features';
  for (const name of namesFor('index')) {
    const type = findField(plan.fields, name)?.type;
    // Mere row numbers are no loss.
    if (isUnnamedIndex(name) && (type === 'int' || type === 'long')) continue;
    const message = `Column ${quote(name)} is a data frame's index, and is left out. Name it ${where} to learn from it, or list it under ignore.`;
    warnings.push({ code: 'index-left-out', message });
  }
  return warnings;
}
