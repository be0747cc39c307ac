import { test } from 'vitest';
import { recorded } from '../support/recorded.ts';
import { CASES, expectParity } from './tuning-metrics.ts';

test.each(CASES)("tuning scores as Spark's evaluators did: $name", (rows) =>
  expectParity(rows, recorded('tuning')[rows.name]),
);
