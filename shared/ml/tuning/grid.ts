import type { Candidate, ParamValue } from '../training.ts';

/** Every combination of the grid's values. The last key varies fastest. */
export function combinations(grid: Record<string, readonly ParamValue[]>): Candidate['params'][] {
  let all: Candidate['params'][] = [{}];
  for (const [name, values] of Object.entries(grid))
    all = all.flatMap((known) => [...new Set(values)].map((value) => ({ ...known, [name]: value })));
  return all;
}
