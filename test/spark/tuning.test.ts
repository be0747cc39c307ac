import { beforeAll, test } from 'vitest';
import { askPython } from '../support/python.ts';
import { record } from '../support/recorded.ts';
import { CASES, expectParity } from '../tasks/tuning-metrics.ts';

let answers;
beforeAll(async () => {
  answers = await askPython('tuning.py', CASES);
  record('tuning', answers);
});

test.each(CASES)("tuning scores as Spark's evaluators do: $name", (rows) =>
  expectParity(rows, answers[rows.name]),
);
