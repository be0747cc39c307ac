// How far fitting has come, and which estimators the next pass can serve.
import type { Field } from '../data/table/column.ts';
import type { Learner } from './definition.ts';
import { Lineage } from './lineage.ts';
import { inStage, Plan, type Step } from './plan.ts';
import { stageOf } from './registry.ts';
import type { CheckedStage, StageType } from './stage.ts';

/** Plain data for the work store. */
export interface Fitting {
  fields: Field[];
  stages: CheckedStage[];
  /** The estimators still to be fitted. */
  pending: { stage: number; progress?: unknown }[];
}

export type Outcome = { stage: number } & ({ state: unknown } | { progress: unknown });

interface Learning extends Pick<Step, 'stage' | 'inputs'> {
  type: StageType;
  learner: Learner<unknown>;
  progress: unknown;
}

interface Pass {
  /** Estimators that turn out to need no data. */
  known: Outcome[];
  learners: Learning[];
  /** What makes the learners' inputs. */
  steps: Step[];
}

const passes = new WeakMap<Fitting, Pass>();

/** Kept for the shards that follow, since compiling a large vocabulary takes a while. */
export function planPass(fitting: Fitting): Pass {
  const pass = passes.get(fitting) ?? findReady(fitting);
  passes.set(fitting, pass);
  return pass;
}

function findReady({ fields, stages, pending }: Fitting): Pass {
  const lineage = new Lineage(fields, stages);
  const plan = new Plan();
  const unfitted = new Set(pending.map(({ stage }) => stage));
  const known: Outcome[] = [];
  const learners: Learning[] = [];
  for (const { stage, progress } of pending) {
    const { type, params, state } = stages[stage];
    const { estimator, learnsFrom } = stageOf(type);
    const read = lineage.stages[stage].flatMap((node) => node.inputs);
    const named = learnsFrom?.(state);
    const byName = new Map(read.map((node) => [node.name, node]));
    const nodes = named ? named.flatMap((name) => byName.get(name) ?? []) : read;
    const needed = lineage.behind([...nodes, ...lineage.filters(stage)]);
    if (!estimator || needed.some((node) => 'link' in node && unfitted.has(node.stage))) continue;
    plan.add(needed);
    const inputs = nodes.map((node) => plan.info(node));
    const learner = inStage({ type, stage }, () => estimator(params, inputs, state));
    if ('state' in learner) known.push({ stage, state: learner.state });
    else learners.push({ stage, type, learner, inputs, progress });
  }
  return { known, learners, steps: plan.steps };
}
