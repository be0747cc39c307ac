import type { Candidate, Grid, ParamValue } from '../training.ts';

/** Every combination of the grid's values. The last key varies fastest. */
export function combinations(grid: Grid): Candidate['params'][] {
  let all: Candidate['params'][] = [{}];
  for (const [name, values] of Object.entries(grid))
    all = all.flatMap((known) => distinct(values).map((value) => ({ ...known, [name]: value })));
  return all;
}

function distinct(values: readonly ParamValue[]): ParamValue[] {
  return [...new Map(values.map((value) => [JSON.stringify(value), value])).values()];
}

/** For a message: `minDF: 2 and binary: true`. */
export function describeValues(values: Candidate['params']): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}: ${JSON.stringify(value)}`)
    .join(' and ');
}
