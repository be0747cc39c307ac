import { assumedReadings } from '../data/formats/csv/assumed-reading.ts';
import type { PageSizes } from '../data/formats/parquet/append-slices.ts';
import { countDrift, type DriftCounts, mergeDriftCounts } from '../data/profile/drift.ts';
import { itemAt } from '../data/source/pages.ts';
import type { Table } from '../data/table/table.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import type { Warning } from '../errors.ts';
import type { Scored } from '../model/predictor.ts';
import { mergeUnseen, type Unseen } from '../stages/unseen.ts';
import { sum } from '../sum.ts';
import type { Tallied } from '../tasks/finish-steps.ts';
import { taskOf } from '../tasks/registry.ts';
import { addedColumns } from './added-columns.ts';
import { predictorOf, type Scoring } from './bind.ts';
import { partBlock, stageBlock } from './blocks.ts';
import type { Part } from './parts.ts';
import { locate, readPart } from './read-part.ts';

/** `tallies` has `labelled` where the file holds labels. */
export interface ScoredRows extends Tallied {
  rows: number;
  emptyLines: number;
  unseen: Unseen[];
  /** Where an imported model's file may not have been read as Spark read it. */
  assumed: Warning[];
  drift: DriftCounts;
  /** For Parquet output. A part has a footer or, if it is a slice of a row group, the sizes of its pages. */
  footers: [part: number, footer: Uint8Array][];
  pageSizes: [part: number, sizes: PageSizes][];
}

export const scoreParts: PassWork<Ref<Scoring>, ScoredRows> = {
  async map(ref, index, context) {
    const scoring = await context.work.get(ref);
    const { model } = scoring;
    const part = await itemAt<Part>(context.work, ref, index);
    const rows = await readPart(scoring, part, context);
    const { scores, unseen } = await score(scoring, rows.inputs, part, context);

    const scored: ScoredRows = {
      rows: rows.inputs.rows,
      emptyLines: rows.emptyLines,
      unseen,
      assumed: assumedIn(rows.inputs, part),
      drift: model.profile ? countDrift(rows.inputs, model.profile) : [],
      footers: [],
      pageSizes: [],
      tallies: {},
    };
    if (part.slices) {
      const { storeSlice } = await import('./sliced-output.ts');
      const added = addedColumns(predictorOf(model), scoring.names.added, scores);
      scored.pageSizes.push([index, await storeSlice(ref, index, added, context)]);
    } else {
      const block = await partBlock(scoring, { ...part, ...rows, scores, isFirst: index === 0 }, context);
      await stageBlock(scoring, index, block.bytes, context);
      if (block.footer) scored.footers.push([index, block.footer]);
    }
    if (rows.labels) {
      const { evaluator } = await taskOf(model.target).training();
      const labelled = { name: `labelled/${index}`, scores, labels: rows.labels };
      scored.tallies.labelled = await evaluator.tally(labelled, model.target, context);
    }
    return scored;
  },

  async merge(parts, ref, context) {
    const tallies = parts.flatMap((part) => part.tallies.labelled ?? []);
    const merged: ScoredRows = {
      rows: sum(parts.map((part) => part.rows)),
      emptyLines: sum(parts.map((part) => part.emptyLines)),
      unseen: mergeUnseen(parts.map((part) => part.unseen)),
      assumed: distinct(parts.flatMap((part) => part.assumed)),
      drift: mergeDriftCounts(parts.map((part) => part.drift)),
      footers: parts.flatMap((part) => part.footers),
      pageSizes: parts.flatMap((part) => part.pageSizes),
      tallies: {},
    };
    if (tallies.length > 0) {
      const { model } = await context.work.get(ref);
      const { evaluator } = await taskOf(model.target).training();
      merged.tallies.labelled = await evaluator.merge(tallies, context);
    }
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

async function score(
  { model, output }: Scoring,
  inputs: Table,
  part: Part,
  context: StepContext,
): Promise<Scored> {
  try {
    return predictorOf(model).score(inputs, output);
  } catch (error) {
    throw await locate(error, part, context);
  }
}
