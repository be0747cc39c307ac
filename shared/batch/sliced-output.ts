// Parquet output keeps the input's row groups. Where one was scored in slices, each slice stores its added pages,
// and a second pass writes the blocks, since the first of them needs the sizes of all.

import { appendShare, encodeSlice, type PageSizes } from '../data/formats/parquet/append-slices.ts';
import { FILE_START } from '../data/formats/parquet/pieces.ts';
import { openBytes } from '../data/source/bytes.ts';
import { itemAt } from '../data/source/pages.ts';
import type { Table } from '../data/table/table.ts';
import type { StepContext } from '../engine/flow/context.ts';
import type { PassWork } from '../engine/flow/pass.ts';
import type { Ref } from '../engine/flow/work-store.ts';
import { addedColumns } from './added-columns.ts';
import { predictorOf, type Scoring } from './bind.ts';
import { stageBlock } from './blocks.ts';
import type { Part } from './parts.ts';
import type { ScoredRows } from './score-parts.ts';

const pagesKey = (scoring: Ref<Scoring>, part: number) => `${scoring}-added/${part}`;

export async function storeSlice(
  scoring: Ref<Scoring>,
  part: number,
  added: Table,
  { work }: StepContext,
): Promise<PageSizes> {
  const { pages, sizes } = encodeSlice(added);
  await work.putBytes(pagesKey(scoring, part), pages);
  return sizes;
}

/** Gives the footers that the sliced row groups add to those of the other parts, by the number of their first part. */
export const joinSlices: PassWork<{ scoring: Ref<Scoring>; scored: Ref<ScoredRows> }, ScoredRows['footers']> =
  {
    async map(refs, index, context) {
      const { work } = context;
      const { shard, slices } = await itemAt<Part>(work, refs.scoring, index);
      if (!slices || shard.part.format !== 'parquet') return [];
      const [scoring, { pageSizes }] = await Promise.all([work.get(refs.scoring), work.get(refs.scored)]);
      const { model, names } = scoring;
      const predictor = predictorOf(model);
      const { data, footer } = await appendShare(
        openBytes(shard.file, context),
        shard.part.rowGroups[0],
        {
          example: addedColumns(predictor, names.added, predictor.blankScores(scoring.output)),
          sizes: pageSizes
            .filter(([part]) => part >= slices.from && part < slices.to)
            .map(([, sizes]) => sizes),
          read: (slice, { start, end }) =>
            work.getBytes(pagesKey(refs.scoring, slices.from + slice), start, end),
        },
        index - slices.from,
      );
      await stageBlock(scoring, index, index === 0 ? Buffer.concat([FILE_START, data]) : data, context);
      return footer ? [[index, footer]] : [];
    },
    merge: (parts) => parts.flat(),
  };
