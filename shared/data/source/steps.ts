import { mapConcurrently } from '../../concurrently.ts';
import type { Sizing, StepContext } from '../../engine/flow/context.ts';
import { digest } from '../../engine/flow/digest.ts';
import type { PassWork } from '../../engine/flow/pass.ts';
import type { Ref } from '../../engine/flow/work-store.ts';
import { parseExpression } from '../sql/parse.ts';
import { referencedColumns } from '../sql/references.ts';
import { nameKey } from '../table/column.ts';
import { assemblePlan } from './assemble.ts';
import { type Joined, joinRanges, type RangeSurveys } from './join-ranges.ts';
import { type OpenedFile, openFile } from './open-file.ts';
import { itemAt, putPages } from './pages.ts';
import { readPartitions } from './partitions.ts';
import type { SourceFile, SourcePlan, SourceRequest } from './plan.ts';
import type { Opened, PlannedSource, RangesToSurvey } from './plan-flow.ts';
import { shardCapacity } from './shard-size.ts';
import { type SurveyedFile, type SurveyRequest, wants } from './survey.ts';
import { type CsvJob, type RangeSurvey, surveyRange } from './survey-range.ts';
import { textToSurvey } from './typed-text.ts';

const BATCH_FILES = 64;
/** A guess at how much of a Parquet file its survey reads: the footer, and a few columns of text or vectors. */
const SURVEYED_SHARE = 0.01;

interface Batch {
  files: SourceFile[];
  request: SurveyRequest;
}

type JoiningFile = SurveyedFile | (Exclude<OpenedFile, SurveyedFile> & { joined?: Joined });

const scratchKey = (request: Ref<SourceRequest>, name: string) => `source/${digest(request)}/${name}`;
const rangeKey = (job: Ref<CsvJob>, range: number): Ref<RangeSurvey> => `${job}-ranges/${range}`;

export async function start(
  request: Ref<SourceRequest>,
  context: StepContext,
): Promise<PlannedSource | RangesToSurvey | { batches: number }> {
  const batches = batchFiles(await context.work.get(request), context.sizing);
  if (batches.length > 1) {
    await putPages(context.work, scratchKey(request, 'batches'), batches);
    return { batches: batches.length };
  }
  return divideOpened(request, batches.length > 0 ? await openBatch(batches[0], context) : [], context);
}

export const openFiles: PassWork<Ref<SourceRequest>, OpenedFile[]> = {
  async map(request, batch, context) {
    return openBatch(await itemAt<Batch>(context.work, scratchKey(request, 'batches'), batch), context);
  },
  merge: (parts) => parts.flat(),
};

export async function divide(
  { request, files }: Opened,
  context: StepContext,
): Promise<PlannedSource | RangesToSurvey> {
  return divideOpened(request, await context.work.get(files), context);
}

/** A range may have begun at a wrong guess, so its findings are stored apart, not merged. */
export const surveyRanges: PassWork<Ref<SourceRequest>, null> = {
  async map(request, index, context) {
    const { work } = context;
    const [job, range] = await itemAt<[Ref<CsvJob>, number]>(work, scratchKey(request, 'ranges'), index);
    await work.put(rangeKey(job, range), await surveyRange(await work.get(job), range, context));
    return null;
  },
  merge: () => null,
};

/** Returns null if its time ran out. What it has done by then is stored, and it is called again. */
export async function finish(
  { request, files }: Opened,
  context: StepContext,
): Promise<PlannedSource | null> {
  const { work } = context;
  const deadline = performance.now() + context.sizing.stepMilliseconds;
  const isLate = () => performance.now() > deadline;
  const checkpoints = work.uncached();
  const checkpoint: Ref<JoiningFile[]> = scratchKey(request, 'joining');

  const before: JoiningFile[] = (await checkpoints.find(checkpoint)) ?? (await work.get(files));
  const firstOpen = before.find((file) => !('survey' in file));
  const after = await mapConcurrently(before, async (file) =>
    'survey' in file || (file !== firstOpen && isLate()) ? file : joinFile(file, isLate, context),
  );
  if (after.every((file) => 'survey' in file)) return storePlan(request, after, context);
  await checkpoints.put(checkpoint, after);
  return null;
}

async function joinFile(
  opened: Exclude<JoiningFile, SurveyedFile>,
  isLate: () => boolean,
  context: StepContext,
): Promise<JoiningFile> {
  const { work, cache } = context;
  const job = await work.get(opened.job);
  const surveys: RangeSurveys = {
    guessed: (range) => work.get(rangeKey(opened.job, range)),
    redo: (range, from) => surveyRange(job, range, context, from),
  };
  const joined = await joinRanges(job, surveys, opened.joined, isLate);
  if (joined.range < job.ranges) return { ...opened, joined };
  await cache.put(opened.key, joined.survey);
  return { file: opened.file, key: opened.key, survey: joined.survey };
}

function batchFiles(source: SourceRequest, sizing: Sizing): Batch[] {
  const { shardBytes } = sizing;
  const keys = (names: string[]) => [...new Set(names.map(nameKey))].sort();
  const isWanted = wants(source);
  const request: SurveyRequest = {
    options: source.options,
    columns: source.columns === 'all' ? 'all' : keys(source.columns),
    except: keys(source.except ?? []),
    // Without those wanted anyway, so that the keys in the cache stay the same from one run to the next.
    optional: keys(source.optional ?? []).filter((name) => !isWanted(name)),
    filtered: keys(source.filters.flatMap((filter) => referencedColumns(parseExpression(filter)))),
    typedText: textToSurvey(source),
    isScoring: source.known !== undefined,
    verbatim: source.verbatim ?? false,
    shardBytes,
    capacity: shardCapacity(sizing),
  };
  const batches: Batch[] = [];
  let room = 0;
  for (const file of readPartitions(source).kept) {
    // The name only shares out the work. The content decides how a file is read.
    const bytes = file.table || /\.parquet$/i.test(file.path) ? file.size * SURVEYED_SHARE : file.size;
    if (batches.length === 0 || bytes > room || batches[batches.length - 1].files.length === BATCH_FILES) {
      batches.push({ files: [], request });
      room = shardBytes;
    }
    batches[batches.length - 1].files.push(file);
    room -= bytes;
  }
  return batches;
}

function openBatch({ files, request }: Batch, context: StepContext): Promise<OpenedFile[]> {
  return mapConcurrently(files, (file) => openFile(file, request, context));
}

async function divideOpened(
  request: Ref<SourceRequest>,
  opened: OpenedFile[],
  context: StepContext,
): Promise<PlannedSource | RangesToSurvey> {
  if (opened.every((file) => 'survey' in file)) return storePlan(request, opened, context);
  const ranges = opened.flatMap((file) =>
    'job' in file ? Array.from({ length: file.ranges }, (_, range) => [file.job, range]) : [],
  );
  await putPages(context.work, scratchKey(request, 'ranges'), ranges);
  return {
    request,
    files: await context.work.put(scratchKey(request, 'files'), opened),
    ranges: ranges.length,
  };
}

async function storePlan(
  request: Ref<SourceRequest>,
  files: SurveyedFile[],
  context: StepContext,
): Promise<PlannedSource> {
  const { plan, shards } = assemblePlan(await context.work.get(request), files, context.sizing);
  const key: Ref<SourcePlan> = scratchKey(request, 'plan');
  await putPages(context.work, key, shards);
  return { plan: await context.work.put(key, plan), shards: shards.length };
}
