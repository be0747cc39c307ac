import { Table } from '../shared/data/table/table.ts';
import { MICROS_PER_SECOND } from '../shared/data/table/values.ts';
import { categories, inBatches, numbers, type SyntheticOptions } from './batches.ts';
import { Random } from './random.ts';

const FIRST_SECOND = Date.parse('2016-01-01') / 1000;
const DAYS = 28;
const AREAS = ['Midtown', 'Downtown', 'Uptown', 'Airport'];
const AREA_SHARES = [0.42, 0.3, 0.22, 0.06];
const AREA_MILES_PER_HOUR = [8, 10, 13, 24];
const AIRPORT = AREAS.indexOf('Airport');
const PASSENGER_SHARES = [0, 0.7, 0.17, 0.07, 0.06];
const RUSH_HOURS = [7, 8, 9, 16, 17, 18];
const TARIFF = { start: 2.5, mile: 2, minute: 0.35, rushHour: 1, airport: 5 };

/** Synthetic taxi rides. The fare depends on the route and the traffic too, which nobody knows at pickup. */
export function taxiRides({ rows, seed = 1, batchRows = 100_000 }: SyntheticOptions): Generator<Table> {
  const random = new Random(seed);
  return inBatches(rows, batchRows, (_first, count) => {
    const rides = {
      pickupTime: numbers('timestamp', count),
      pickupArea: categories(AREAS, count),
      directMiles: numbers('double', count),
      passengers: numbers('int', count),
      fare: numbers('double', count),
    };
    for (let row = 0; row < count; row++) {
      const minute = random.between(0, DAYS * 24 * 60 - 1);
      const isRushHour = RUSH_HOURS.includes(Math.floor(minute / 60) % 24);
      const area = random.pick(AREA_SHARES);
      const directMiles = Math.exp(area === AIRPORT ? 1.9 + 0.25 * random.bell() : 0.6 + 0.6 * random.bell());
      const miles = directMiles * (1 + 0.35 * Math.exp(0.55 * random.bell()));
      const milesPerHour = AREA_MILES_PER_HOUR[area] * (isRushHour ? 0.7 : 1) * Math.exp(0.3 * random.bell());
      const metered = TARIFF.start + TARIFF.mile * miles + (TARIFF.minute * 60 * miles) / milesPerHour;
      const surcharges = (isRushHour ? TARIFF.rushHour : 0) + (area === AIRPORT ? TARIFF.airport : 0);

      rides.pickupTime.values[row] = (FIRST_SECOND + 60 * minute) * MICROS_PER_SECOND;
      rides.pickupArea.codes[row] = area;
      rides.directMiles.values[row] = Math.round(100 * directMiles) / 100;
      rides.passengers.values[row] = random.pick(PASSENGER_SHARES);
      rides.fare.values[row] = Math.round(10 * (metered + surcharges)) / 10;
    }
    return new Table(count, Object.entries(rides));
  });
}
