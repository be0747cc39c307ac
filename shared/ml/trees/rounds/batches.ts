// The step between two passes: it refits one batch of trees, grows the next, and says when to stop.
import { UserError } from '../../../errors.ts';
import { sum } from '../../../sum.ts';
import type { FitContext } from '../../trainer.ts';
import { BinnedTable } from '../binned-table.ts';
import type { Bins } from '../bins.ts';
import { withHelpers } from '../crew.ts';
import {
  type BatchBooster,
  type BoostedInRounds,
  type Iteration,
  objectiveAt,
  treesOf,
} from './batch-booster.ts';
import { type Pass, type PassSummary, startingMargins } from './pass.ts';
import { type Refitted, refit } from './refit.ts';
import { joinSample, ratesFor, type Sample, type SamplePart } from './sample.ts';

const BATCH = {
  /** Its learning rates add up to this. Much further, and its trees would follow the noise of their sample. */
  reach: 2,
  /** Late trees matter less, so a long fit takes ever larger batches: this share of the iterations before. */
  growth: 1 / 5,
  /** These two keep every step short and its trees small. */
  mostIterations: 200,
  mostLeaves: 100_000,
};

/** Plain data. */
export interface Progress {
  passes: number;
  intercepts: number[];
  /** Refitted. The pass that is under way adds the last of them to the margins. */
  iterations: Iteration[];
  /** Grown, and waiting for that pass's sums. */
  pending: Iteration[];
  /** At the start and after each iteration. A pass puts the loss of all rows in place of the last estimate. */
  losses: number[];
  heldOutLosses: number[];
  /** The size of each batch's sample. */
  samples: number[];
  /** Early stopping has chosen the iterations, and the pass only measures their loss. */
  hasStopped: boolean;
}

export type Advance = { state: Progress; query: Pass } | { result: BoostedInRounds };

export class Batches {
  constructor(
    private readonly booster: BatchBooster,
    private readonly setting: { bins: Bins },
    private readonly sampleRows: number,
    private readonly context: FitContext,
  ) {}

  begin(parts: SamplePart[]): Promise<Advance> {
    return this.onSample(parts, (table, sample) => {
      if (table.rows === 0)
        throw new UserError(
          'no-weight',
          'Too few training rows have a weight above 0. Check the values of weightCol, or filter out the rows where it is 0.',
        );
      const intercepts = this.booster.objective.start(sample.labels, sample.weights);
      const empty = { iterations: [], pending: [], losses: [], heldOutLosses: [], samples: [] };
      const progress = { passes: 0, intercepts, ...empty, hasStopped: false };
      return this.grow(progress, { iterations: [], lossChanges: [] }, table, {
        ...sample,
        margins: startingMargins(intercepts, table.rows),
      });
    });
  }

  async proceed(earlier: Progress, summary: PassSummary): Promise<Advance> {
    if (this.booster.earlyStopping && summary.heldOutWeight === 0) {
      const message =
        'Early stopping would hold out none of the training rows. Raise validationFraction, or remove earlyStoppingRound.';
      throw new UserError('too-few-rows', message);
    }
    const progress = measured(earlier, summary);
    const { iterations, pending, heldOutLosses, hasStopped } = progress;
    if (hasStopped) return { result: resultOf(progress, summary) };
    const patience = this.booster.earlyStopping?.patience ?? Infinity;
    const best = heldOutLosses.length > 0 ? bestIteration(heldOutLosses, patience) : iterations.length;
    if (pending.length === 0 || iterations.length - best >= patience)
      return best < iterations.length ? backTo(best, progress) : { result: resultOf(progress, summary) };

    const batch = {
      iterations: pending,
      objective: objectiveAt(this.booster, iterations.length),
      sums: summary.leafSums,
    };
    return this.onSample(summary.sample, (table, sample) =>
      this.grow(progress, refit(batch, table, sample, this.booster), table, sample),
    );
  }

  /** The sample's margins are those after `refitted`. */
  private grow(progress: Progress, refitted: Refitted, table: BinnedTable, sample: Sample): Advance {
    const { booster } = this;
    const iterations = [...progress.iterations, ...refitted.iterations];
    const losses = [
      ...progress.losses,
      ...refitted.lossChanges.map((change) => progress.losses[progress.iterations.length] + change),
    ];
    const first = iterations.length;
    booster.checkSize?.(iterations.flatMap(treesOf), first);
    const count = batchSize(booster, first);
    const rates = count > 0 && ratesFor(this.sampleRows, sample, objectiveAt(booster, first));
    const pending = rates ? booster.grow(table, sample, this.setting, iterations, count) : [];
    const hasGrown = rates && pending.length > 0;
    const samples = hasGrown ? [...progress.samples, table.rows] : progress.samples;
    return nextPass(
      { ...progress, iterations, pending, losses, samples },
      {
        added: refitted.iterations.map(treesOf),
        pending: hasGrown ? { first, trees: pending.flatMap(treesOf), rates } : undefined,
      },
    );
  }

  private async onSample(parts: SamplePart[], work: (table: BinnedTable, sample: Sample) => Advance) {
    const table = new BinnedTable(
      this.setting.bins,
      parts.map(({ binned }) => binned),
    );
    try {
      return await withHelpers(table, this.context, () => work(table, joinSample(parts)));
    } finally {
      table.release();
    }
  }
}

function batchSize(
  { objective, firstObjective, numIterations, learningRate, numLeaves }: BatchBooster,
  done: number,
): number {
  if (done >= numIterations) return 0;
  if (done === 0 && firstObjective) return 1;
  const wanted = Math.max(BATCH.reach / learningRate, BATCH.growth * done);
  const most = Math.min(BATCH.mostIterations, BATCH.mostLeaves / (numLeaves * objective.margins));
  const left = numIterations - done;
  // In equal parts, so that no round goes to a short last batch.
  return Math.ceil(left / Math.ceil(left / Math.max(1, Math.round(Math.min(wanted, most)))));
}

function nextPass(progress: Progress, pass: Pick<Pass, 'added' | 'pending'>): Advance {
  const passes = progress.passes + 1;
  return {
    state: { ...progress, passes },
    query: { ...pass, number: passes, intercepts: progress.intercepts },
  };
}

function measured(progress: Progress, { loss, weight, heldOutLosses, heldOutWeight }: PassSummary): Progress {
  if (!Number.isFinite(loss))
    throw new UserError(
      'diverged',
      'Boosting diverged: its loss is no longer finite. Lower the learning rate.',
    );
  const losses = [...progress.losses.slice(0, -1), loss / weight];
  if (progress.hasStopped || heldOutWeight === 0) return { ...progress, losses };
  // Its first is the last of the pass before.
  const latest = Array.from(heldOutLosses, (total) => total / heldOutWeight);
  return { ...progress, losses, heldOutLosses: [...progress.heldOutLosses.slice(0, -1), ...latest] };
}

/** As if boosting had stopped once its patience ran out. */
function bestIteration(losses: readonly number[], patience: number): number {
  let best = 0;
  for (let at = 1; at < losses.length && at - best <= patience; at++)
    if (losses[at] < losses[best]) best = at;
  return best;
}

/** A last pass takes the later trees off the margins, to measure the loss without them. */
function backTo(best: number, progress: Progress): Advance {
  const undone = progress.iterations.slice(best).flatMap(treesOf);
  const kept = {
    iterations: progress.iterations.slice(0, best),
    losses: progress.losses.slice(0, best + 1),
  };
  return nextPass(
    { ...progress, ...kept, pending: [], hasStopped: true },
    { added: [undone.map((tree) => ({ ...tree, weight: -(tree.weight ?? 1) }))] },
  );
}

function resultOf(
  { intercepts, iterations, losses, heldOutLosses, samples }: Progress,
  { heldOutRows: rows }: PassSummary,
): BoostedInRounds {
  const sampling = { batches: samples.length, rows: Math.round(sum(samples) / Math.max(1, samples.length)) };
  const heldOut = { rows, loss: heldOutLosses[iterations.length], iterations: heldOutLosses.length - 1 };
  return { intercepts, iterations, losses, heldOut: rows > 0 ? heldOut : undefined, sampling };
}
