// Notes which rows a shard has, to find copies among them and to tell which of them the live version trained on.

import {
  countEntries,
  entryOf,
  fileCode,
  hasKey,
  type KeySample,
  keysBelow,
  mergeKeys,
  tagOf,
} from '../data/overlap/key-sample.ts';
import { KEY_RANGE, type KeyedRows, keyColumns, keyRows } from '../data/overlap/row-keys.ts';
import type { TrainingRows } from '../data/overlap/training-rows.ts';
import type { Overlap } from '../data/overlap/unseen-rows.ts';
import { DRAW_RANGE } from '../data/prepare/draw.ts';
import { originalColumns, type PreparedRows } from '../data/prepare/prepare.ts';
import type { Role } from '../data/source/plan.ts';
import type { ScalarColumn } from '../data/table/column.ts';
import { Table } from '../data/table/table.ts';
import { takeRows } from '../data/table/take.ts';
import type { StepContext } from '../engine/flow/context.ts';
import { ignoreUserError } from '../errors.ts';
import { asInputs } from '../model/as-inputs.ts';
import { sum } from '../sum.ts';
import type { Target } from '../tasks/prediction.ts';
import { taskOf } from '../tasks/registry.ts';
import { namesOf } from './choose-columns.ts';
import type { Design } from './fit-stages.ts';
import { weightColumns } from './job.ts';
import { modelInputs } from './model-derivation.ts';
import { byRole, type PreparedShard } from './prepared-shards.ts';
import type { EncodeLabels } from './row-sample.ts';
import { labelEncoder, labelledSample, mergeSamples, overviewDraws } from './row-sample.ts';

/** About how many rows are noted by their whole key, and by each of the others. */
const NOTED_ROWS = {
  toFindCopies: { whole: 4096, partial: 2048 },
  toRecord: { whole: 32_768, partial: 8192 },
  /** Where the test rows are few among many. */
  most: { whole: 131_072, partial: 16_384 },
};
const FEWEST_NOTED_TEST_ROWS = 200;
/** A shard gives at most this many times its share of the test rows, even if most of them have one key. */
const MOST_OVERSAMPLING = 20;

export interface RowSketch {
  /** One for each key of `KeyedRows`. */
  samples: KeySample[];
  rows: number;
  /** Of the inputs, labels and weights of all rows, in any order and on either side of the split. */
  checksum: number;
  /** With the live version, if it knows its rows and the data have its columns. */
  overlap?: Overlap;
}

/** Some of a shard's rows, with one of their keys. */
type Noted = Record<Role, { rows: Uint32Array; keys: Uint32Array }>;

type LabelCoder = (label: ScalarColumn) => Int32Array;

async function labelCoder(target: Target): Promise<LabelCoder> {
  const { encode, labelCodes } = await taskOf(target).training();
  return (label) => labelCodes(encode(label, target));
}

export async function sketchShard(
  shard: PreparedShard,
  design: Design,
  { work }: StepContext,
): Promise<RowSketch> {
  const { isPublished, live } = await work.get(design.job);
  const liveRows = live && (await work.get(live.rows));
  const inputs = modelInputs(design);
  const names = namesOf(inputs);
  const limits = keyColumns(names).map((_, at) =>
    limitOf(isPublished ? 'toRecord' : 'toFindCopies', at, design),
  );
  const isKeyedAlike = liveRows && signature(liveRows.columns) === signature(inputs);
  const widest = isKeyedAlike
    ? limits.map((limit, at) => Math.max(limit, liveRows.samples[at].limit))
    : limits;
  const keyed = byRole((role) =>
    keyRows(originalColumns(shard[role].table, names), widest, labelAndWeights(shard[role], design)),
  );
  const files = byRole((role) => fileCode(design.pipeline.test ? role : 'train', shard.path));
  const [codes, liveCodes] = await Promise.all([labelCoder(design.target), live && labelCoder(live.target)]);
  const encode = await labelEncoder(design.target);
  const keyedAsLive = liveRows && (isKeyedAlike ? keyed : keyAsOf(liveRows, shard, design));
  return {
    samples: limits.map((limit, at) =>
      countEntries(limit, entriesOf(shard, notedBelow(limit, keyed, at, shard), codes, files)),
    ),
    rows: shard.train.table.rows + shard.test.table.rows,
    checksum: (keyed.train.checksum + keyed.test.checksum) | 0,
    overlap:
      keyedAsLive && liveCodes && overlapWith(liveRows, shard, design, keyedAsLive, { liveCodes, encode }),
  };
}

export function mergeSketches(parts: readonly RowSketch[]): RowSketch {
  const overlaps = parts.flatMap(({ overlap }) => overlap ?? []);
  return {
    samples: parts[0].samples.map((_, at) => mergeKeys(parts.map(({ samples }) => samples[at]))),
    rows: sum(parts.map(({ rows }) => rows)),
    checksum: sum(parts.map(({ checksum }) => checksum)) | 0,
    overlap: overlaps.length === parts.length ? mergeOverlaps(overlaps) : undefined,
  };
}

/** The same whether or not more was noted for a record, so that the app warns as a local run does. */
export function samplesToFindCopies({ samples }: RowSketch, design: Design): KeySample[] {
  return samples.map((sample, at) => keysBelow(sample, limitOf('toFindCopies', at, design)));
}

function mergeOverlaps(parts: readonly Overlap[]): Overlap {
  return {
    matches: parts[0].matches.map((_, at) => mergeKeys(parts.map(({ matches }) => matches[at]))),
    lookedUp: parts[0].lookedUp.map((_, at) => sum(parts.map(({ lookedUp }) => lookedUp[at]))),
    sample: mergeSamples(parts.map(({ sample }) => sample)),
  };
}

function limitOf(
  purpose: 'toFindCopies' | 'toRecord',
  key: number,
  { rowCounts: { train, test } }: Design,
): number {
  const kind = key === 0 ? 'whole' : 'partial';
  const needed = test === 0 ? 0 : (FEWEST_NOTED_TEST_ROWS * (train + test)) / test;
  const noted = Math.max(NOTED_ROWS[purpose][kind], Math.min(NOTED_ROWS.most[kind], needed));
  return Math.ceil(Math.min(1, noted / (train + test)) * KEY_RANGE);
}

const signature = (fields: TrainingRows['columns']) =>
  JSON.stringify(fields.map(({ name, type }) => [name, type]));

function labelAndWeights({ table, label }: PreparedRows, { pipeline }: Design): Table {
  return new Table(table.rows, [...table.keep(weightColumns(pipeline)).columns, ['', label]]);
}

function keyAsOf({ columns, samples }: TrainingRows, shard: PreparedShard, { preparation }: Design) {
  const limits = samples.map(({ limit }) => limit);
  try {
    return byRole((role) =>
      keyRows(asInputs(originalColumns(shard[role].table, preparation.originals), columns), limits),
    );
  } catch (error) {
    return ignoreUserError(error);
  }
}

/** A row that a sample drew several times counts once. */
function notedBelow(
  limit: number,
  keyed: Record<Role, KeyedRows>,
  key: number,
  shard: PreparedShard,
  isWanted?: (key: number) => boolean,
): Noted {
  return byRole((role) => {
    const [all, allKeys, { numbers }] = [keyed[role].rows, keyed[role].keys[key], shard[role]];
    const [rows, keys] = [new Uint32Array(all.length), new Uint32Array(all.length)];
    let count = 0;
    for (let i = 0; i < all.length; i++) {
      const row = all[i];
      if (allKeys[i] >= limit || (row > 0 && numbers[row] === numbers[row - 1])) continue;
      if (isWanted && !isWanted(allKeys[i])) continue;
      rows[count] = row;
      keys[count++] = allKeys[i];
    }
    return { rows: rows.subarray(0, count), keys: keys.subarray(0, count) };
  });
}

function entriesOf(
  shard: PreparedShard,
  noted: Noted,
  codesOf: LabelCoder,
  files = { train: 0, test: 0 },
): Float64Array {
  const entries = new Float64Array(noted.train.rows.length + noted.test.rows.length);
  let at = 0;
  for (const role of ['train', 'test'] as const) {
    const { rows, keys } = noted[role];
    const labels = codesOf(takeRows(shard[role].label, rows));
    for (let i = 0; i < rows.length; i++)
      entries[at++] = entryOf(keys[i], tagOf(files[role], labels[i], role === 'test'));
  }
  return entries;
}

function overlapWith(
  live: TrainingRows,
  shard: PreparedShard,
  design: Design,
  keyed: Record<Role, KeyedRows>,
  { liveCodes, encode }: { liveCodes: LabelCoder; encode: EncodeLabels },
): Overlap {
  const noted = live.samples.map(({ limit }, at) => notedBelow(limit, keyed, at, shard));
  const matches = live.samples.map((sample, at) => {
    const known = notedBelow(sample.limit, keyed, at, shard, (key) => hasKey(sample, key));
    return countEntries(sample.limit, entriesOf(shard, known, liveCodes));
  });
  const { table, labels } = labelledSample(shard.test, rowsToCompare(live, shard, design, noted), encode);
  return {
    matches,
    lookedUp: noted.map(({ train, test }) => train.rows.length + test.rows.length),
    sample: { table: originalColumns(table, design.preparation.originals), labels },
  };
}

/** For each key, about as many test rows as the run's usual sample has, of those that can be looked up by it. */
function rowsToCompare(
  { samples }: TrainingRows,
  shard: PreparedShard,
  { sampleRates }: Design,
  noted: Noted[],
): Uint32Array {
  const draws = overviewDraws(shard, 'test');
  const rows = new Set<number>();
  for (const [at, { limit }] of samples.entries()) {
    const highestDraw = (sampleRates.test * DRAW_RANGE * KEY_RANGE) / limit;
    for (const row of noted[at].test.rows) if (draws[row] < highestDraw) rows.add(row);
  }
  return Uint32Array.from(rows)
    .sort()
    .slice(0, MOST_OVERSAMPLING * Math.ceil(sampleRates.test * draws.length));
}
