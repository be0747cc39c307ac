// Synthetic data from the examples' seeded generators, made once and kept in .cache/.
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { parse, stringify } from 'yaml';
import { csvChunks } from '../examples/examples.ts';
import { foodInspections } from '../examples/food-inspections.ts';
import { taxiTrips } from '../examples/taxi.ts';
import { FILE_START, fileEnd } from '../shared/data/formats/parquet/pieces.ts';
import { tablePiece } from '../shared/data/formats/parquet/write.ts';
import type { Table } from '../shared/data/table/table.ts';

export const FOLDER = resolve('.cache/bench');

export function* parquetChunks(tables: Iterable<Table>): Generator<Uint8Array> {
  const footers: Uint8Array[] = [];
  yield FILE_START;
  for (const table of tables) {
    const { data, footer } = tablePiece(table);
    footers.push(footer);
    yield data;
  }
  yield fileEnd(footers);
}

const FILES = {
  'taxi-2m.parquet': () => parquetChunks(taxiTrips({ rows: 2_000_000 })),
  'taxi-2m.csv': () => csvChunks(taxiTrips({ rows: 2_000_000 })),
  'taxi-20m.parquet': () => parquetChunks(taxiTrips({ rows: 20_000_000 })),
  'taxi-50k.parquet': () => parquetChunks(taxiTrips({ rows: 50_000 })),
  'notes.csv': () => csvChunks(foodInspections({ rows: 200_000 })),
};

export type DataName = keyof typeof FILES;
export type Job = 'taxi' | 'text';

export const dataFile = (name: DataName) => keptFile(name, FILES[name]);

export function keptFile(name: string, chunks: () => Iterable<string | Uint8Array>): string {
  const path = join(FOLDER, 'data', name);
  if (existsSync(path)) return path;
  console.error(`Making ${name}`);
  mkdirSync(join(FOLDER, 'data'), { recursive: true });
  rmSync(`${path}.part`, { force: true });
  for (const chunk of chunks()) appendFileSync(`${path}.part`, chunk);
  renameSync(`${path}.part`, path);
  return path;
}

/** An example's pipeline without its sampling, test files and charts. */
export function pipelineFile(job: Job, { allRows = false } = {}): string {
  const example = parse(
    readFileSync(`examples/${job === 'taxi' ? 'taxi' : 'food-inspections'}.yaml`, 'utf8'),
  );
  const prepare = example.prepare?.filter((step: object) => !('sample' in step));
  const split = allRows ? 'none' : { train: 0.7, seed: 1234 };
  const path = join(FOLDER, `${job}.yaml`);
  writeFileSync(path, stringify({ ...example, prepare, split, test: undefined, charts: undefined }));
  return path;
}
