import fc from 'fast-check';
import { expect, test } from 'vitest';
import { failureOf, readCsv } from './support.ts';

const ROWS = Array.from({ length: 24 }, (_, row) => ({
  x: row * 1.25 - 3,
  plan: ['free', 'pro'][row % 2],
  y: row % 3,
}));
const lines = (make) => `${ROWS.map(make).join('\n')}\n`;
const plain = lines(({ x, plan, y }) => `${x} ${plan} ${y}`);
const aligned = lines(({ x, plan, y }) => `${x.toFixed(2).padStart(8)}  ${plan.padEnd(6)} ${y}  `);
const withoutIndex = ({ _c0, ...row }) => row;

test.each([
  ['single spaces', `x plan y\n${plain}`],
  ['a space after each value', `x plan y \n${plain.replaceAll('\n', ' \r\n')}`],
  ['runs of spaces', `x   plan   y\n${plain.replaceAll(' ', '   ')}`],
  ['aligned columns', `       x  plan   y\n${aligned}`],
  ['an underlined header', `       x  plan   y\n--------  ------ -\n${aligned}`],
  ['a tab among the spaces', `x plan y\n${plain.replace(' free ', ' free\t')}`.replace('x plan', 'x  plan')],
  ['decimal commas', `x plan y\n${plain.replaceAll('.', ',')}`],
  ['comments', `# made by the probe, run 7\n% v2\nx plan y\n${plain}`],
  ["NumPy's header", `# x plan y\n${plain}`],
  ["R's row names", `"x" "plan" "y"\n${lines(({ x, plan, y }, row) => `"${row + 1}" ${x} "${plan}" ${y}`)}`],
  ["pandas' index", `     x  plan  y\n${lines(({ x, plan, y }, row) => `${row}  ${x}  ${plan}  ${y}`)}`],
  ['a total', `x plan y\n${plain}Grand total 273 24\n`],
])('reads a table with %s', async (_, content) => {
  expect((await readCsv(content)).rows.map(withoutIndex)).toEqual(ROWS);
  expect((await readCsv(content, { delimiter: ' ' }, { shardBytes: 90 })).rows.map(withoutIndex)).toEqual(
    ROWS,
  );
});

test.each([
  ['quotes', 'n city\n1 "New York, NY"\n2 Oslo\n3 "San Jose"\n', ['New York, NY', 'Oslo', 'San Jose']],
  [
    'wider gaps',
    'n  city      z\n1  New York  a\n2  Oslo      b\n3  San Jose  c\n',
    ['New York', 'Oslo', 'San Jose'],
  ],
  ['an empty value', 'n city z\n1 Rome a\n2  b\n3 Oslo c\n', ['Rome', null, 'Oslo']],
])('keeps values whole with %s', async (_, content, cities) => {
  expect((await readCsv(content)).rows.map(({ city }) => city)).toEqual(cities);
});

test('reads a table without a header, and one of nothing but text', async () => {
  expect((await readCsv(plain, { columns: ['x', 'plan', 'y'] })).rows).toEqual(ROWS);
  expect((await readCsv(aligned)).rows[0]).toEqual({ _c0: -3, _c1: 'free', _c2: 0 });
  const tabbed = lines(({ x, y }) => `${x}   ${y}   7.0\t"ford torino"`);
  expect((await readCsv(tabbed)).rows[1]).toEqual({ _c0: -1.75, _c1: 1, _c2: 7, _c3: 'ford torino' });
  const words = `size plan tone\n${lines(({ plan, y }, row) => `s${row} ${plan} ${y ? 'dark' : 'pale'}`)}`;
  expect((await readCsv(words)).rows[0]).toEqual({ size: 's0', plan: 'free', tone: 'pale' });
});

test('a ragged row is refused with its line', async () => {
  expect(await failureOf(readCsv(`x plan y\n${plain}1 extra large 2\n`))).toMatchObject({
    code: 'ragged-row',
    line: 26,
  });
});

test.each([
  ['note', ({ plan }, row) => `the ${plan} item on shelf ${row}`],
  ['what they said', ({ plan, y }) => `${plan} is ${y ? 'good' : 'bad'}.`],
  ['customer review', ({ plan, y }) => `${plan} ${'very '.repeat(y)}good`],
  ['full name', ({ plan }, row) => `${plan} Smith${row}`],
  ['net weight', (_, row) => `${row} kg`],
  ['weight', (_, row) => `${row} ${row % 2 ? 'kg' : 'lb'}`],
  ['ordered at', (_, row) => `2024-01-05 10:${10 + row}:00`],
  ['the free item on shelf 99', ({ plan }, row) => `the ${plan} item on shelf ${row}`],
])('one column named %j is not split', async (name, make) => {
  const { plan, rows } = await readCsv(`${name}\n${lines(make)}`);
  expect([plan.available.train, rows.length]).toEqual([[name], ROWS.length]);
});

test('lines stay whole for a pipeline that takes them apart itself', async () => {
  expect((await readCsv(plain, { header: false }, { columns: ['_c0'] })).rows[0]).toEqual({
    _c0: '-3 free 0',
  });
});

test('a file with another separator is not split at its spaces', async () => {
  const content = `Sales report\nseen at,n\n${lines((_, row) => `2024-01-05 10:${10 + row},${row}`)}`;
  expect((await readCsv(content)).plan.available.train).toEqual(['seen at', 'n']);
});

test('any gaps give the same table in shards of any size', async () => {
  const gap = fc.stringMatching(/^ [ \t]{0,3}$/);
  const edge = fc.stringMatching(/^ {0,2}$/);
  const layouts = fc.array(fc.tuple(edge, gap, gap, edge), { minLength: 25, maxLength: 25 });
  const property = fc.asyncProperty(layouts, fc.integer({ min: 20, max: 400 }), async (gaps, shardBytes) => {
    const content = [['x', 'plan', 'y'], ...ROWS.map(Object.values)]
      .map(([x, plan, y], row) =>
        [gaps[row][0], x, gaps[row][1], plan, gaps[row][2], y, gaps[row][3]].join(''),
      )
      .join('\n');
    expect((await readCsv(content, {}, { shardBytes })).rows).toEqual(ROWS);
  });
  await fc.assert(property, { seed: 1, numRuns: 20 });
});
