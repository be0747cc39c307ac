import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { csvChunks, EXAMPLES } from '../../examples/examples.ts';
import { foodInspections } from '../../examples/food-inspections.ts';
import { hvacReadings } from '../../examples/hvac.ts';
import { taxiTrips } from '../../examples/taxi.ts';
import { taxiRides } from '../../examples/taxi-fare.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { hasReferenceData, ROOT, referenceFile } from '../support/files.ts';

const GENERATORS = {
  'food-inspections': foodInspections,
  hvac: hvacReadings,
  taxi: taxiTrips,
  'taxi-fare': taxiRides,
};
const recordsOf = (tables) => [...tables].flatMap(toRecords);
const shareOf = (rows, holds) => rows.filter(holds).length / rows.length;
const bytesPerRow = (generate) => Buffer.concat([...csvChunks(generate({ rows: 2000 }))]).length / 2000;

describe.each(EXAMPLES)('$name', ({ name, pipelineFile }) => {
  const generate = GENERATORS[name];

  test('depends on the seed, and not on the batches', () => {
    const rows = recordsOf(generate({ rows: 100 }));
    expect(rows).toHaveLength(100);
    expect(recordsOf(generate({ rows: 100, batchRows: 7 }))).toEqual(rows);
    expect(recordsOf(generate({ rows: 100, seed: 2 }))).not.toEqual(rows);
  });

  test('charts columns that its data has', () => {
    const { charts } = parse(readFileSync(join(ROOT, 'examples', pipelineFile), 'utf8'));
    const charted = charts.flatMap(Object.values).flatMap(({ title, ...columns }) => Object.values(columns));
    const [table] = generate({ rows: 1 });
    expect(charted).not.toEqual([]);
    expect(table.names).toEqual(expect.arrayContaining(charted));
  });
});

test('the data files are CSV with a header, and Parquet', () => {
  const files = EXAMPLES.flatMap((example) => example.dataFiles());
  expect(files.map(({ path, bytes }) => [path, Buffer.from(bytes.subarray(0, 4)).toString()])).toEqual([
    ['inspections.csv', 'Insp'],
    ['test/inspections.csv', 'Insp'],
    ['readings.csv', 'Date'],
    ['trips.parquet', 'PAR1'],
    ['rides.csv', 'pick'],
  ]);
});

test('rows have the sizes that the benchmark is stated for', () => {
  expect(bytesPerRow(taxiTrips) / 120).toBeCloseTo(1, 1);
  expect(bytesPerRow(foodInspections) / 600).toBeCloseTo(1, 1);
});

describe('taxi trips', () => {
  const trips = recordsOf(taxiTrips({ rows: 3000, from: '2019-12-30', until: '2020-01-03' }));

  test('fill the range in order', () => {
    const pickups = trips.map((trip) => trip.tpepPickupDateTime);
    expect(pickups).toEqual(pickups.toSorted());
    expect(pickups[0]).toMatch(/^2019-12-30T00/);
    expect(pickups.at(-1)).toMatch(/^2020-01-02T23/);
    expect(() => taxiTrips({ rows: 1, from: '2017-01-01' })).toThrow(/No whole days/);
  });

  test('record tips for cards alone', () => {
    const paidBy = (type) => trips.filter((trip) => trip.paymentType === type);
    expect(shareOf(paidBy('1'), (trip) => trip.tipAmount > 0)).toBeGreaterThan(0.9);
    expect(shareOf(paidBy('2'), (trip) => trip.tipAmount > 0)).toBe(0);
  });

  test.skipIf(!hasReferenceData)('have the columns of the real ones', () => {
    const [header] = readFileSync(referenceFile('taxi-2016.csv'), 'utf8').split(/\r?\n/, 1);
    expect(header.split(',')).toEqual(expect.arrayContaining(Object.keys(trips[0])));
  });
});

describe('inspection notes', () => {
  const noted = recordsOf(foodInspections({ rows: 2000 })).filter((row) => row.Violations !== null);

  test('hint at the result without giving it away', () => {
    const failed = (row) => row.Results === 'Fail';
    const alarming = noted.filter((row) => row.Violations.includes('RODENT'));
    expect(shareOf(alarming, failed)).toBeGreaterThan(1.4 * shareOf(noted, failed));
    expect(shareOf(alarming, failed)).toBeLessThan(0.7);
  });

  test("follow Zipf's law", () => {
    const counts = new Map();
    for (const word of noted.flatMap((row) => row.Violations.match(/\w+/g))) {
      counts.set(word, (counts.get(word) ?? 0) + 1);
    }
    expect(counts.size).toBeGreaterThan(15_000);
    expect(Math.log2(counts.get('THE') / counts.get('AND'))).toBeCloseTo(1, 0);
  });
});
