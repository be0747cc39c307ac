import type { StepContext } from '../engine/flow/context.ts';
import { resume } from '../engine/flow/resumable.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { AnyTraining, CommonParams, LearnerSpec } from '../learners/learner.ts';
import { LEARNERS } from '../learners/registry.ts';
import { planRounds, type RoundPlan } from '../ml/round-plan.ts';
import { joinExamples } from '../ml/sample.ts';
import type { Choice, SelectionFit, SelectionPlan, Trials } from '../ml/selector.ts';
import { loadShards } from '../ml/shards.ts';
import { DEFAULT_FOLDS } from '../ml/tuning/folds.ts';
import type { Target } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import { designRef } from './fit-stages.ts';
import { baseDesign } from './members.ts';
import type { SelectionOutcome, SelectionRequest } from './selection-flow.ts';

const planRef = (key: string): Ref<SelectionPlan> => `${key}.plan`;
const trialRef = (key: string, trial: number): Ref<unknown> => `${key}.trial/${trial}`;
const choiceRef = (key: string): Ref<Choice> => `${key}.choice`;

async function load(request: SelectionRequest, { work }: StepContext) {
  const {
    key,
    examples,
    sets,
    learner,
    tune = { grid: {}, folds: DEFAULT_FOLDS, taskOptions: {} },
  } = request;
  const [target, base, selector] = await Promise.all([
    work.get(request.target),
    work.get(request.base),
    LEARNERS[learner.type].training(),
  ]);
  if (!('choose' in selector)) throw new Error(`${learner.type} has no members to choose from`);
  const task = taskOf(target);
  const criterion = (await task.training()).criterion(task.loss, tune.taskOptions, target);
  const params = { ...learner.params, ...base.params };
  const fit = { key, examples, params, target, sets, base, tune, criterion };
  return { fit: fit satisfies SelectionFit<CommonParams, Target>, selector };
}

async function trialsOf(
  { key, examples, sample }: SelectionRequest,
  context: StepContext,
): Promise<Trials<SelectionPlan, unknown>> {
  const { work } = context;
  return {
    plan: await work.get(planRef(key)),
    rows: async () => (sample ? work.get(sample) : joinExamples(await loadShards(examples, context))),
    resultOf: (trial) => work.uncached().get(trialRef(key, trial)),
  };
}

export async function planSelection(
  request: SelectionRequest,
  context: StepContext,
): Promise<{ waves: number[]; sampling?: RoundPlan }> {
  const { fit, selector } = await load(request, context);
  const plan = selector.plan(fit, context.sizing);
  await context.work.put(planRef(request.key), plan);
  const { waves, sampleRows } = plan;
  if (sampleRows === undefined) return { waves };
  return { waves, sampling: { ...planRounds(fit.examples, context.sizing), sampleRows } };
}

export function runTrial(
  { trial, ...request }: SelectionRequest & { trial: number },
  context: StepContext,
): Promise<Ref<unknown> | null> {
  return resume(trialRef(request.key, trial), context, async () => {
    const [{ fit, selector }, trials] = await Promise.all([
      load(request, context),
      trialsOf(request, context),
    ]);
    const job = await selector.trial(fit, trial, trials);
    const total = trials.plan.waves.reduce((count, size) => count + size);
    return {
      ...job,
      async move(state: unknown) {
        await context.progress({ unit: 'trials', done: trial, total });
        return job.move(state);
      },
    };
  });
}

export async function choose(request: SelectionRequest, context: StepContext): Promise<SelectionOutcome> {
  const { key, sets, target } = request;
  const { work } = context;
  const [loaded, trials] = await Promise.all([load(request, context), trialsOf(request, context)]);
  const { fit, selector } = loaded;
  const choice = await selector.choose(fit, trials);
  if (choice.refit) {
    await work.put(choiceRef(key), choice);
    return { refit: { examples: sets.others, learner: choice.refit as LearnerSpec, target } };
  }
  if (choice.kept) return { training: await work.put(key, await combined(loaded, choice)) };
  return {
    design: await work.put(designRef('base/'), baseDesign(await work.get(request.design))),
    training: await work.put<AnyTraining>(key, { ...fit.base, selection: choice.selection }),
  };
}

export async function combine(
  { refitted, ...request }: SelectionRequest & { refitted: Ref<AnyTraining> },
  context: StepContext,
): Promise<Ref<AnyTraining>> {
  const { work } = context;
  const [loaded, choice, training] = await Promise.all([
    load(request, context),
    work.get(choiceRef(request.key)),
    work.get(refitted),
  ]);
  return work.put(request.key, await combined(loaded, choice, training));
}

async function combined(
  { fit, selector }: Awaited<ReturnType<typeof load>>,
  { kept, selection, outOfFold }: Choice,
  refitted?: AnyTraining,
): Promise<AnyTraining> {
  const { rounds, tuning } = fit.base;
  const params = { ...fit.params, ...outOfFold };
  return {
    ...(await selector.combine({ ...fit, params }, kept, refitted)),
    rounds: rounds + (refitted?.rounds ?? 0),
    params,
    tuning: tuning && { ...tuning, outOfFold },
    selection,
  };
}
