import { test } from 'vitest';
import { recorded } from '../../support/recorded.ts';
import { CASES, expectParity } from './parity.ts';

const answers = recorded('metrics');

test.each(CASES)('gives the recorded metrics of Spark and scikit-learn: $name', (rows) =>
  expectParity(rows, answers[rows.name]),
);
