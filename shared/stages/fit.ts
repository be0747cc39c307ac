// Fitting as passes over shards. Every estimator whose inputs are ready takes part in the same pass:
//   let fitting = beginFit(specs, fields);
//   while (!isFitted(fitting)) fitting = advance(fitting, mergeSummaries(fitting, shards.map(summarize…)));

import { bareField, type Field, nameKey } from '../data/table/column.ts';
import type { Table } from '../data/table/table.ts';
import { quote, UserError } from '../errors.ts';
import { type Fitting, type Outcome, planPass } from './fitting.ts';
import { Lineage } from './lineage.ts';
import { inStage, Plan, type Step } from './plan.ts';
import { linkProgram } from './program.ts';
import { stageOf } from './registry.ts';
import { STAGE_SCHEMAS } from './schemas.ts';
import type { FittedStage, StageSpec } from './stage.ts';
import { StagePass } from './stage-pass.ts';

export type { Fitting };

/** An item for each estimator in the pass; plain data for the work store. */
export type FitSummary = unknown[];

export interface FitOptions {
  /** Columns that a formula's dot leaves out, besides its response. */
  excludeFromDot?: readonly string[];
}

/** Checks parameters, columns and types. */
export function beginFit(
  specs: readonly StageSpec[],
  fields: readonly Field[],
  options: FitOptions = {},
): Fitting {
  const excluded = new Set(options.excludeFromDot?.map(nameKey));
  const lineage = new Lineage(fields);
  const plan = new Plan();
  const stages = specs.map((spec, stage) => {
    const checked = inStage({ type: spec.type, stage }, () => {
      const { resolve, overwrites, links } = stageOf(spec.type);
      const params = checkParams(spec);
      const state = resolve?.(
        params,
        lineage.visible.map((node) => plan.info(node)),
        excluded,
      );
      for (const { writes } of overwrites ? [] : links(params, state)) {
        if (writes !== undefined && lineage.has(writes)) throw columnExists(writes);
      }
      return { type: spec.type, params, ...(state !== undefined && { state }) };
    });
    plan.add(lineage.add(checked));
    return checked;
  });
  const pending = stages.flatMap(({ type }, stage) => (stageOf(type).estimator ? { stage } : []));
  return fitWithoutData({ fields: fields.map(bareField), stages, pending });
}

export function isFitted(fitting: Fitting): boolean {
  return fitting.pending.length === 0;
}

export function fittedStages(fitting: Fitting): FittedStage[] {
  if (!isFitted(fitting)) throw new Error('The stages need another pass');
  return fitting.stages as FittedStage[];
}

export function summarize(fitting: Fitting, table: Table): FitSummary {
  const { learners, steps } = planPass(fitting);
  const summary: FitSummary = [];
  const taps = learners.map(
    ({ learner, inputs, progress, ...place }): Step => ({
      stage: place.stage,
      inputs,
      always: true,
      apply: (columns, run) => {
        summary.push(inStage(place, () => learner.summarize(columns, run, progress)));
        return undefined;
      },
    }),
  );
  // The sort is stable, so an estimator sees the rows as they are before its own stage.
  const ordered = [...taps, ...steps].sort((a, b) => a.stage - b.stage);
  linkProgram(ordered, [])(table, new StagePass(table.rows));
  return summary;
}

/** Takes at least one summary. */
export function mergeSummaries(fitting: Fitting, parts: readonly FitSummary[]): FitSummary {
  if (parts.length === 1) return parts[0];
  return planPass(fitting).learners.map(({ learner, ...place }, at) =>
    inStage(place, () => learner.merge(parts.map((part) => part[at]))),
  );
}

export function advance(fitting: Fitting, summary: FitSummary): Fitting {
  const outcomes = planPass(fitting).learners.map(({ learner, progress, ...place }, at) => ({
    stage: place.stage,
    ...inStage(place, () => learner.finish(summary[at], progress)),
  }));
  return fitWithoutData(withOutcomes(fitting, outcomes));
}

export function fitInMemory(specs: readonly StageSpec[], table: Table, options?: FitOptions): FittedStage[] {
  let fitting = beginFit(specs, table.fields, options);
  while (!isFitted(fitting)) fitting = advance(fitting, summarize(fitting, table));
  return fittedStages(fitting);
}

function withOutcomes(fitting: Fitting, outcomes: readonly Outcome[]): Fitting {
  const stages = [...fitting.stages];
  const pending = new Map(fitting.pending.map((item) => [item.stage, item]));
  for (const outcome of outcomes) {
    if ('state' in outcome) {
      stages[outcome.stage] = { ...stages[outcome.stage], state: outcome.state };
      pending.delete(outcome.stage);
    } else pending.set(outcome.stage, outcome);
  }
  return { ...fitting, stages, pending: [...pending.values()] };
}

/** Fits what follows from earlier stages alone, such as an encoder's size from an indexer's labels. */
function fitWithoutData(fitting: Fitting): Fitting {
  if (isFitted(fitting)) {
    // Sizes are known only now, and one past the limit should not wait for the next reading of the data.
    const lineage = new Lineage(fitting.fields, fitting.stages);
    new Plan().add(lineage.nodes);
    return fitting;
  }
  const { known } = planPass(fitting);
  return known.length === 0 ? fitting : fitWithoutData(withOutcomes(fitting, known));
}

function checkParams({ type, params }: StageSpec): object {
  const { data, error } = STAGE_SCHEMAS[type].safeParse(params);
  if (data) return data;
  const [{ path, message }] = error.issues;
  throw new UserError('bad-stage', path.length > 0 ? `${path.join('.')}: ${message}` : message);
}

function columnExists(name: string): UserError {
  return new UserError(
    'column-exists',
    `There is already a column ${quote(name)}. Give the output another name.`,
    {
      column: name,
    },
  );
}
