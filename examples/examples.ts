import { csvHeader, csvRows } from '../shared/data/formats/csv/write.ts';
import { writeParquet } from '../shared/data/formats/parquet/write.ts';
import type { Table } from '../shared/data/table/table.ts';
import { foodInspections } from './food-inspections.ts';
import { hvacReadings } from './hvac.ts';
import { taxiTrips } from './taxi.ts';
import { taxiRides } from './taxi-fare.ts';

export interface Example {
  name: string;
  /** The name of its pipeline file, which lies in the package's examples/ folder. */
  pipelineFile: string;
  /** Makes its synthetic data. Paths are below `data/<name>/`. */
  dataFiles(): { path: string; bytes: Uint8Array }[];
}

export const EXAMPLES: readonly Example[] = [
  {
    name: 'food-inspections',
    pipelineFile: 'food-inspections.yaml',
    dataFiles: () => [
      { path: 'inspections.csv', bytes: csvFile(foodInspections({ rows: 6000 })) },
      { path: 'test/inspections.csv', bytes: csvFile(foodInspections({ rows: 2000, seed: 2 })) },
    ],
  },
  {
    name: 'hvac',
    pipelineFile: 'hvac.yaml',
    dataFiles: () => [{ path: 'readings.csv', bytes: csvFile(hvacReadings({ rows: 8000 })) }],
  },
  {
    name: 'taxi',
    pipelineFile: 'taxi.yaml',
    dataFiles: () => [{ path: 'trips.parquet', bytes: writeParquet(taxiTrips({ rows: 50_000 })) }],
  },
  {
    name: 'taxi-fare',
    pipelineFile: 'taxi-fare.yaml',
    dataFiles: () => [{ path: 'rides.csv', bytes: csvFile(taxiRides({ rows: 8000 })) }],
  },
];

/** The header and then each table's rows, for files too large to hold. */
export function* csvChunks(tables: Iterable<Table>): Generator<Uint8Array> {
  let started = false;
  for (const table of tables) {
    if (!started) yield csvHeader(table.names);
    started = true;
    yield csvRows(table);
  }
}

function csvFile(tables: Iterable<Table>): Uint8Array {
  return Buffer.concat([...csvChunks(tables)]);
}
