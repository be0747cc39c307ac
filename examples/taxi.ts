import { Table } from '../shared/data/table/table.ts';
import { MICROS_PER_SECOND } from '../shared/data/table/values.ts';
import { categories, inBatches, numbers, type SyntheticOptions } from './batches.ts';
import { Random } from './random.ts';

const SECONDS_PER_HOUR = 3600;
const SECONDS_PER_DAY = 24 * SECONDS_PER_HOUR;
/** The percentage of a day's trips that start in each hour. */
const DEMAND = [4, 3, 2, 1, 1, 1, 2, 4, 5, 5, 4, 5, 5, 5, 5, 5, 4, 5, 7, 6, 6, 5, 5, 5];
const PASSENGER_SHARES = [0.001, 0.709, 0.14, 0.04, 0.02, 0.055, 0.035];
const PAYMENT_TYPES = ['1', '2', '3', '4'];
const PAYMENT_SHARES = [0.61, 0.383, 0.005, 0.002];
const CARD = 0;
const AIRPORT = { rateCode: 2, share: 0.02, miles: 17, fare: 52 };
const TOLL = 5.54;
const CENTRE = { lon: -73.98, lat: 40.75 };
const DEGREES_PER_MILE = 0.011;

export interface TaxiOptions extends SyntheticOptions {
  /** The first day, and the day after the last, as YYYY-MM-DD. */
  from?: string;
  until?: string;
}

/** Synthetic taxi trips in order of pickup. As on real meters, a tip is recorded only when paid by card. */
export function taxiTrips(options: TaxiOptions): Generator<Table> {
  const { rows, seed = 1, batchRows = 100_000, from = '2016-01-01', until = '2016-02-01' } = options;
  const firstSecond = Date.parse(from) / 1000;
  const days = (Date.parse(until) / 1000 - firstSecond) / SECONDS_PER_DAY;
  if (!Number.isInteger(days) || days < 1) throw new RangeError(`No whole days from ${from} until ${until}`);
  const random = new Random(seed);
  return inBatches(rows, batchRows, (first, count) => {
    const trips = emptyTrips(count);
    for (let row = 0; row < count; row++) {
      const progress = ((first + row + random.next()) / rows) * days;
      const day = Math.floor(progress);
      drawTrip(trips, row, firstSecond + day * SECONDS_PER_DAY, secondOfDay(progress - day), random);
    }
    return new Table(count, Object.entries(trips));
  });
}

function emptyTrips(rows: number) {
  return {
    vendorID: numbers('int', rows),
    tpepPickupDateTime: numbers('timestamp', rows),
    tpepDropoffDateTime: numbers('timestamp', rows),
    passengerCount: numbers('int', rows),
    tripDistance: numbers('double', rows),
    startLon: numbers('double', rows),
    startLat: numbers('double', rows),
    endLon: numbers('double', rows),
    endLat: numbers('double', rows),
    rateCodeId: numbers('int', rows),
    storeAndFwdFlag: categories(['N', 'Y'], rows),
    paymentType: categories(PAYMENT_TYPES, rows),
    fareAmount: numbers('double', rows),
    extra: numbers('double', rows),
    tipAmount: numbers('double', rows),
    tollsAmount: numbers('double', rows),
    totalAmount: numbers('double', rows),
  };
}

/** The second by which this share of a day's trips have started. */
function secondOfDay(share: number): number {
  let rest = share * 100;
  let hour = 0;
  while (hour < DEMAND.length - 1 && rest >= DEMAND[hour]) rest -= DEMAND[hour++];
  return Math.floor((hour + rest / DEMAND[hour]) * SECONDS_PER_HOUR);
}

function drawTrip(
  trips: ReturnType<typeof emptyTrips>,
  row: number,
  midnight: number,
  second: number,
  random: Random,
) {
  const hour = Math.floor(second / SECONDS_PER_HOUR);
  const night = hour < 6 || hour >= 20;
  const airport = random.chance(AIRPORT.share);
  // Now and then a meter is started by mistake, which gives the pipeline's filters something to drop.
  const mistake = random.chance(0.006);
  const usualMiles = airport ? AIRPORT.miles + random.bell() : Math.exp(0.55 + 0.8 * random.bell());
  const miles = mistake ? 0 : round(usualMiles, 100);
  const milesPerHour = (night ? 13 : 9) * (1 + miles / 12) * Math.exp(0.25 * random.bell());
  const seconds = Math.round((miles / milesPerHour) * SECONDS_PER_HOUR) + random.between(5, 90);
  const fare = airport ? AIRPORT.fare : round(2.5 + 2 * miles + seconds / 240, 2);
  const extra = night ? 0.5 : hour >= 16 ? 1 : 0;
  const tolls = miles > 8 && random.chance(0.6) ? TOLL : 0;
  // Longer trips and those outside the early afternoon are paid by card a little more often.
  const byCard = random.chance(Math.min(miles, 10) / 40 + (hour < 11 || hour > 16 ? 0.08 : 0));
  const payment = byCard ? CARD : random.pick(PAYMENT_SHARES);
  const tipped = payment === CARD && random.chance(0.965);
  const tip = tipped ? round((fare + extra) * (0.2 + 0.05 * random.bell()), 100) : 0;
  const lon = CENTRE.lon + 0.018 * random.bell();
  const lat = CENTRE.lat + 0.024 * random.bell();
  const heading = random.next() * 2 * Math.PI;

  trips.vendorID.values[row] = random.between(1, 2);
  trips.tpepPickupDateTime.values[row] = (midnight + second) * MICROS_PER_SECOND;
  trips.tpepDropoffDateTime.values[row] = (midnight + second + seconds) * MICROS_PER_SECOND;
  trips.passengerCount.values[row] = random.pick(PASSENGER_SHARES);
  trips.tripDistance.values[row] = miles;
  trips.startLon.values[row] = round(lon, 1e6);
  trips.startLat.values[row] = round(lat, 1e6);
  trips.endLon.values[row] = round(lon + miles * DEGREES_PER_MILE * Math.cos(heading), 1e6);
  trips.endLat.values[row] = round(lat + miles * DEGREES_PER_MILE * Math.sin(heading), 1e6);
  trips.rateCodeId.values[row] = airport ? AIRPORT.rateCode : 1;
  trips.storeAndFwdFlag.codes[row] = random.chance(0.006) ? 1 : 0;
  trips.paymentType.codes[row] = payment;
  trips.fareAmount.values[row] = fare;
  trips.extra.values[row] = extra;
  trips.tipAmount.values[row] = tip;
  trips.tollsAmount.values[row] = tolls;
  trips.totalAmount.values[row] = round(fare + extra + tip + tolls, 100);
}

function round(value: number, stepsPerUnit: number): number {
  return Math.round(value * stepsPerUnit) / stepsPerUnit;
}
