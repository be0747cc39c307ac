// What an export has to reproduce: the part of the stages that scoring runs, with every column's type.

import { UserError } from '../errors.ts';
import { derivedFields } from '../model/derivation.ts';
import { learnerInputs } from '../model/feature-vector.ts';
import type { Model } from '../model/model.ts';
import type { ColumnInfo } from '../stages/column-info.ts';
import { Lineage } from '../stages/lineage.ts';
import { Plan } from '../stages/plan.ts';
import type { FittedStage, StageType } from '../stages/stage.ts';

export interface ScoringLink {
  /** Its place among the columns that the stage writes. */
  at: number;
  inputs: ColumnInfo[];
  output: ColumnInfo;
}

export type ScoringStep<Type extends StageType = StageType> = FittedStage<Type> & {
  /** Its place among the model's stages. */
  stage: number;
  links: ScoringLink[];
  /** Scoring drops no row, so `skip` counts as not given. */
  handleInvalid?: 'error' | 'keep';
};

export interface Scoring {
  /** Raw and derived columns. */
  inputs: ColumnInfo[];
  steps: ScoringStep[];
  features: ColumnInfo;
  offset?: ColumnInfo;
}

export function scoringSteps(model: Model): Scoring {
  const lineage = new Lineage(derivedFields(model), model.stages, { everyRow: true });
  const read = learnerInputs(model.columns).map((name) => lineage.find(name));
  const nodes = lineage.behind(read);
  const needed = new Set(nodes);
  const plan = new Plan();
  plan.add(nodes);
  const steps = model.stages.flatMap((fitted, stage) => {
    const links = lineage.stages[stage].flatMap((node, at) =>
      needed.has(node)
        ? { at, inputs: node.inputs.map((input) => plan.info(input)), output: plan.info(node) }
        : [],
    );
    const given = 'handleInvalid' in fitted.params ? fitted.params.handleInvalid : undefined;
    return links.length > 0
      ? { ...fitted, stage, links, handleInvalid: given === 'skip' ? undefined : given }
      : [];
  });
  const inputs = nodes.filter((node) => !('link' in node)).map((node) => plan.info(node));
  const [features, offset] = read.map((node) => plan.info(node));
  return { inputs, steps, features, offset };
}

/** What an export has made of each column so far. */
export class Translations<Value> {
  private readonly values = new Map<ColumnInfo, Value>();

  set(column: ColumnInfo, value: Value): void {
    this.values.set(column, value);
  }

  get(column: ColumnInfo): Value {
    const value = this.values.get(column);
    if (value === undefined) throw new Error(`${column.name} has not been exported`);
    return value;
  }
}

/** For the one stage that neither Spark nor the ONNX export has. */
export function vectorImputerRefusal(): UserError {
  const message = "It can't be exported. Filter out the rows whose vector has gaps, and train again.";
  return new UserError('not-exportable', message);
}

export function splitsOf(step: ScoringStep<'Bucketizer' | 'QuantileDiscretizer'>, at: number): number[] {
  if (step.type === 'QuantileDiscretizer') return step.state.splitsArray[at].map(Number);
  return (step.params.splits ?? step.params.splitsArray?.[at] ?? []).map(Number);
}

/** As the column's type holds it. */
export function surrogateOf(
  { state }: ScoringStep<'Imputer'>,
  { at, inputs: [{ type }] }: ScoringLink,
): number {
  const surrogate = Number(state.surrogates[at]);
  if (type === 'float') return Math.fround(surrogate);
  return type === 'double' ? surrogate : Math.trunc(surrogate);
}
