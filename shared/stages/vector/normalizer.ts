import type { VectorColumn } from '../../data/table/column.ts';
import { rescaled } from '../column-info.ts';
import { defineStage } from '../definition.ts';
import { linkPairs } from '../params.ts';

export const normalizer = defineStage({
  params: ({ z, anyNumber, oneColumn }) =>
    z.strictObject({
      ...oneColumn,
      p: anyNumber.refine((p) => Number(p) >= 1, 'p must be at least 1').default(2),
    }),
  links: (params) =>
    linkPairs(params, (input) => ({
      output: rescaled(input),
      apply: ([vector]: VectorColumn[]) => normalize(vector, Number(params.p)),
    })),
});

function normalize({ size, offsets, indices, values }: VectorColumn, p: number): VectorColumn {
  const scaled = new Float64Array(values.length);
  for (let row = 0; row + 1 < offsets.length; row++) {
    const length = norm(values, offsets[row], offsets[row + 1], p);
    const divisor = length === 0 ? 1 : length;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) scaled[at] = values[at] / divisor;
  }
  return { type: 'vector', size, offsets, indices, values: scaled };
}

function norm(values: Float64Array, start: number, end: number, p: number): number {
  let total = 0;
  for (let at = start; at < end; at++) {
    const size = Math.abs(values[at]);
    if (p === 2) total += size * size;
    else if (p === Infinity) total = Math.max(total, size);
    else total += p === 1 ? size : size ** p;
  }
  if (p === 2) return Math.sqrt(total);
  return p === Infinity ? total : total ** (1 / p);
}
