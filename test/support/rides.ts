// Synthetic rows whose label, `fare`, is a quantity.
import { taxiRides } from '../../examples/taxi-fare.ts';
import { toRecords } from '../../shared/data/table/values.ts';
import { toCsv } from './synthetic.ts';

export const rideRows = (rows, seed = 1) => [...taxiRides({ rows, seed })].flatMap(toRecords);
export const rideCsv = (rows, seed) => toCsv(rideRows(rows, seed));

export const ridePipeline = (terms = 'directMiles + pickupArea', more = '') => `stages:
  - RFormula: { formula: fare ~ ${terms} }
  - LinearRegression: {}
${more}`;
