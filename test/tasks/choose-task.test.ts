import { expect, test } from 'vitest';
import { labelStats, mergeLabelStats } from '../../shared/data/prepare/label-stats.ts';
import { isLabelNamedAsCode } from '../../shared/pipeline/auto/identifiers.ts';
import { chooseTask } from '../../shared/tasks/choose-task.ts';
import { TASKS } from '../../shared/tasks/registry.ts';
import { tableOf } from '../support/tables.ts';

const range = (length, value = (at) => at) => Array.from({ length }, (_, at) => value(at));

/** The values from `split` on are the test rows. Each side comes in two shards. */
function facts(type, values, { name = 'y', split = values.length } = {}) {
  const statsOf = (cells) =>
    mergeLabelStats(
      [cells.slice(0, 7), cells.slice(7)].map((part) => labelStats(tableOf({ y: [type, part] }).column('y'))),
    );
  const [train, test] = [values.slice(0, split), values.slice(split)].map(statsOf);
  return {
    expression: name,
    type,
    isNamedAsCode: isLabelNamedAsCode(name),
    train,
    test,
    hasTestFiles: false,
    options: {},
  };
}

const halves = (length) => range(length, (at) => at + 0.5);

test.each([
  ['20 fractions', 'double', halves(20), 'y', 'classification', false],
  ['21 fractions', 'double', halves(21), 'y', 'regression', true],
  ['2,000 fractions', 'double', halves(2000), 'y', 'regression', true],
  ['0 to 29', 'int', range(30), 'y', 'classification', true],
  ['1 to 1,000', 'double', range(1000, (at) => at + 1), 'y', 'classification', true],
  ['0 to 1,000', 'int', range(1001), 'y', 'regression', true],
  ['2 to 31', 'int', range(30, (at) => at + 2), 'y', 'regression', true],
  ['0 to 30 with a gap', 'int', [...range(29), 30], 'y', 'regression', true],
  ['a code', 'int', range(30, (at) => 7 * at), 'PULocationID', 'classification', true],
  ['a class', 'int', range(26, (at) => 65 + at), 'letter_class', 'classification', true],
  ['a name that only ends like a code', 'int', range(30, (at) => 7 * at), 'paid', 'regression', true],
  ['dates', 'date', range(30, (at) => 7 * at), 'y', 'classification', true],
  ['booleans', 'boolean', [0, 1], 'y', 'classification', false],
  ['text', 'string', range(30, (at) => `c${at}`), 'y', 'classification', true],
])('%s, wherever the split falls', async (_, type, values, name, task, isNoticed) => {
  for (const split of [values.length, 15, 1]) {
    const { task: chosen, notice } = await chooseTask(facts(type, values, { name, split }));
    expect([chosen, notice !== undefined]).toEqual([task, isNoticed]);
    if (notice) expect(notice.message).toMatch(new RegExp(`^The task is ${task}.*task: `));
  }
});

test('numbers with a stray word are classes, and the notice names the word', async () => {
  const { notice } = await chooseTask(facts('string', [...halves(30).map(String), 'ask']));
  expect(notice.message).toMatch(/classification.*"ask" is no number.*try_cast\(y AS double\)/);
});

test.each([
  ['regression', 'string', ['b', 'a', '1'], 'bad-label', /is text, such as "a".*task: classification/],
  ['regression', 'string', ['1', '2.5', 'ask'], 'bad-label', /"ask" is no number.*try_cast/],
  ['regression', 'string', ['1', '2.5'], 'bad-label', /stored as text.*try_cast/],
  ['regression', 'date', [1, 2], 'bad-label', /is a date.*unix_date\(y\)/],
  ['regression', 'double', [0.1, 0.1, 0.1], 'constant-label', /has the label 0.1/],
  ['regression', 'double', [1, -1e300], 'bad-label', /-1e\+300.*too large/],
  ['classification', 'double', halves(1001), 'too-many-classes', /task: regression/],
  [
    'classification',
    'string',
    [...halves(1001).map(String), 'ask'],
    'too-many-classes',
    /"ask".*task: regression.*try_cast/,
  ],
  ['classification', 'string', range(1001, (at) => `c${at}`), 'too-many-classes', /^(?!.*regression)/],
])('%s refuses a %s label: %#', async (task, type, values, code, message) => {
  const { targetOf } = await TASKS[task].training();
  expect(() => targetOf(facts(type, values))).toThrow(
    expect.objectContaining({ code, message: expect.stringMatching(message) }),
  );
});
