import { expect, test } from 'vitest';
import { countVectors, narrowestValues } from '../../../shared/data/table/counts.ts';

const shape = { type: 'vector', size: 4, offsets: Uint32Array.of(0, 2), indices: Int32Array.of(3, 1) };

test('counts are held in bytes only while every one fits', () => {
  const small = countVectors(shape, Int32Array.of(1, 255));
  expect(narrowestValues(small)).toEqual(Uint8Array.of(1, 255));
  expect(small.values).toEqual(Float64Array.of(1, 255));
  expect(narrowestValues(countVectors(shape, Int32Array.of(1, 256)))).toEqual(Float64Array.of(1, 256));
});

test('a copy with other values leaves the counts behind', () => {
  const scaled = { ...countVectors(shape, Int32Array.of(1, 2)), values: Float64Array.of(0.5, 1) };
  expect(narrowestValues(scaled)).toEqual(Float64Array.of(0.5, 1));
});
