import { daysSince1970 } from '../shared/data/table/calendar.ts';
import { Table } from '../shared/data/table/table.ts';
import { categories, inBatches, numbers, type SyntheticOptions } from './batches.ts';
import { Random } from './random.ts';

const FIRST_DAY = daysSince1970(2013, 6, 1);
const DAYS = 30;
const HOURS = Array.from({ length: 24 }, (_, hour) => `${String(hour).padStart(2, '0')}:00:00`);

/** Synthetic thermostat readings. A system's id and age say nothing of the temperature, and the report says so. */
export function hvacReadings({ rows, seed = 1, batchRows = 100_000 }: SyntheticOptions): Generator<Table> {
  const random = new Random(seed);
  return inBatches(rows, batchRows, (first, count) => {
    const columns = {
      Date: numbers('date', count),
      Time: categories(HOURS, count),
      TargetTemp: numbers('int', count),
      ActualTemp: numbers('int', count),
      System: numbers('int', count),
      SystemAge: numbers('int', count),
      BuildingID: numbers('int', count),
    };
    for (let row = 0; row < count; row++) {
      const hour = Math.floor(((first + row) / rows) * DAYS * HOURS.length);
      columns.Date.values[row] = FIRST_DAY + Math.floor(hour / HOURS.length);
      columns.Time.codes[row] = hour % HOURS.length;
      columns.TargetTemp.values[row] = random.between(65, 70);
      columns.ActualTemp.values[row] = random.between(55, 80);
      columns.System.values[row] = random.between(1, 20);
      columns.SystemAge.values[row] = random.between(1, 30);
      columns.BuildingID.values[row] = random.between(1, 20);
    }
    return new Table(count, Object.entries(columns));
  });
}
