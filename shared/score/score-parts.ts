import type { Warning } from '../errors.ts';
import { countDrift, type DriftCounts, mergeDriftCounts } from '../evaluate/drift.ts';
import type { Tallied } from '../evaluate/finish.ts';
import { mergeTallies, tallyScores } from '../evaluate/tally.ts';
import type { StepContext } from '../flow/context.ts';
import type { PassWork } from '../flow/pass.ts';
import type { Ref } from '../flow/work-store.ts';
import { assumedReadings } from '../formats/cells/assumed-reading.ts';
import type { Scored } from '../model/predictor.ts';
import { itemAt } from '../source/pages.ts';
import { mergeUnseen, type Unseen } from '../stages/unseen.ts';
import { sum } from '../sum.ts';
import type { Table } from '../table/table.ts';
import { predictorOf, type Scoring } from './bind.ts';
import { partBlock } from './blocks.ts';
import { OUTPUT_CONTAINER } from './job.ts';
import type { Part } from './parts.ts';
import { locate, readPart } from './read-part.ts';
import { scoreInSlices } from './sliced-parts.ts';

/** `tallies` has `labelled` where the file holds labels. */
export interface ScoredRows extends Tallied {
  rows: number;
  emptyLines: number;
  unseen: Unseen[];
  /** Where an imported model's file may not have been read as Spark read it. */
  assumed: Warning[];
  drift: DriftCounts;
  footers: Uint8Array[];
}

export const scoreParts: PassWork<Ref<Scoring>, ScoredRows> = {
  async map(ref, index, context) {
    const scoring = await context.work.get(ref);
    const { model, output } = scoring;
    const part = await itemAt<Part>(context.work, ref, index);
    const { rows, scores, unseen, drift } = await scoreInSlices(part, async (slice) => {
      const rows = await readPart(scoring, slice, context);
      const { scores, unseen } = await score(scoring, rows.inputs, slice, context);
      return { rows, scores, unseen, drift: model.profile ? countDrift(rows.inputs, model.profile) : [] };
    });
    const block = await partBlock(scoring, { ...part, ...rows, scores, isFirst: index === 0 }, context);
    await context.storage
      .container(OUTPUT_CONTAINER)
      .stageBlock(output.path, output.upload, index, block.bytes);

    const scored: ScoredRows = {
      rows: rows.inputs.rows,
      emptyLines: rows.emptyLines,
      unseen,
      assumed: assumedIn(rows.inputs, part),
      drift,
      footers: block.footer ? [block.footer] : [],
      tallies: {},
    };
    if (rows.labels) {
      const request = { name: `labelled/${index}`, scores, labels: rows.labels, positive: model.positive };
      scored.tallies.labelled = await tallyScores({ ...request, numClasses: model.classes.length }, context);
    }
    return scored;
  },

  async merge(parts, _ref, context) {
    const tallies = parts.flatMap((part) => part.tallies.labelled ?? []);
    const merged: ScoredRows = {
      rows: sum(parts.map((part) => part.rows)),
      emptyLines: sum(parts.map((part) => part.emptyLines)),
      unseen: mergeUnseen(parts.map((part) => part.unseen)),
      assumed: distinct(parts.flatMap((part) => part.assumed)),
      drift: mergeDriftCounts(parts.map((part) => part.drift)),
      footers: parts.flatMap((part) => part.footers),
      tallies: {},
    };
    if (tallies.length > 0) merged.tallies.labelled = await mergeTallies(tallies, context);
    return merged;
  },
};

function assumedIn(inputs: Table, { shard: { part, columns } }: Part): Warning[] {
  const fields = columns.map(({ field }) => field);
  return part.format === 'csv' && !part.unpacked?.origin ? assumedReadings(inputs, fields, part.layout) : [];
}

function distinct(warnings: Warning[]): Warning[] {
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}

async function score({ model }: Scoring, inputs: Table, part: Part, context: StepContext): Promise<Scored> {
  try {
    return predictorOf(model).score(inputs);
  } catch (error) {
    throw await locate(error, part, context);
  }
}
