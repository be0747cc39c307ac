// What stands above, below and beside a table, and values that are easily misread.
import { describe, expect, test } from 'vitest';
import { failureOf, readCsv } from './support.ts';

const lines = (count, make) => Array.from({ length: count }, (_, row) => `${make(row)}\n`).join('');
const messages = ({ plan }) => plan.warnings.map(({ message }) => message).join('\n');

describe('below a table', () => {
  const items = `item,kind,amount\n${lines(8, (row) => `part ${row},${'ab'[row % 2]},${row}.5`)}`;
  const costs = `item,amount\n${lines(8, (row) => `part ${row},${row}.5`)}`;
  const numbered = `n,kind,amount\n${lines(8, (row) => `${row},${'ab'[row % 2]},${row}.5`)}`;

  test.each([
    [items, 'Subtotal,,32\nTax,,3.2\nTotal,,35.2\n'],
    [
      items,
      '\n,,\nSubtotal,,32\n\nSales tax (10%),,3.2\nHandling,,1\nGrand Total:,,"$1,035.20"\nAverage,,4\n',
    ],
    [items, ',Subtotal,32\n,VAT 20%,6.4\n,Total,38.4\n'],
    [
      items,
      'Total,,32\n"Prices exclude VAT, and may change",,\n\nPrinted by the shop\nAverage,,4\n* estimated\n',
    ],
    [items, '\nSummary,,\nCount,,8\nTotal,,32\n(8 rows)\n'],
    [items, 'Average,,4\nTotal,,32 kr\n'],
    [items, 'Average,,4\n'],
    [items, 'Zwischensumme,,32\nMwSt,,6\nGesamt,,38 €\n'],
    [items, '小計,,32\n合計,,35\n'],
    [items, '\nSource: the shop\n'],
    [costs, 'Subtotal,32\nTax,3\nTotal,35\nAverage,4\n'],
    [costs, 'Total,32\nTax,3\nTotal,35\n'],
    [numbered, 'Mean,,4\nMax,,7.5\nTotal sales,,32\n'],
  ])('totals are left out: %#', async (table, footer) => {
    const read = await readCsv(table + footer);
    expect(read.rows).toEqual((await readCsv(table)).rows);
    expect(read.warnings).toEqual(['footer-row']);
  });

  test.each([
    [costs, 'Tax,3\n', ''],
    [costs, 'Average,3\n', ''],
    [costs, 'Tax,3\n', 'Total,35\n'],
    [costs.replaceAll('\n', '\n\n'), 'Tax,3\n\n', 'Total,35\n'],
    [costs, 'Total Recall,7\n', ''],
    [costs, 'Total,7\nShell,9\n', ''],
    [costs, 'Total,7\nShell,\n', ''],
    [costs, 'last part,\n', 'Total,35\n'],
    [items, 'Total Recall,,7\n', ''],
    [items, 'part 9,,7\n', 'Subtotal,,39\nTotal,,39\n'],
    [items, 'Tax,a,7\n', '\nTotal,,39\n'],
    [items, 'Average,a,7\nPoor,b,1\nAverage,,7\n', ''],
    [items, '"a\nTotal,,3\nb",a,7\n', ''],
  ])('a row of data is kept: %#', async (table, last, footer) => {
    const added = last.replace(/"[^"]*"/, '').split(/\n+/).length - 1;
    expect((await readCsv(table + last + footer)).rows).toHaveLength(8 + added);
  });

  test('a last row that is cut short is still refused', async () => {
    expect((await failureOf(readCsv(`${items}part 9`))).code).toBe('ragged-row');
  });
});

describe('with source.columns, a table of text', () => {
  const body = lines(40, (row) => `${row % 3 ? 'y' : 'n'},message number ${row},,`);
  const columns = ['y', 'note', 'a', 'b'];

  test.each([
    ['y,note,,\n', ['header-replaced']],
    ['kept,Note,,\n', ['header-replaced']],
    ['v1,v2,,\n', ['header-replaced']],
    ['', []],
  ])('has its rows below %j', async (header, warnings) => {
    const read = await readCsv(header + body, { columns });
    expect([read.rows.length, read.warnings]).toEqual([40, warnings]);
  });

  test("keeps a first row that holds a column's name as a value", async () => {
    expect((await readCsv(`y,hello,,\n${body}`, { columns })).rows).toHaveLength(41);
  });
});

describe('a late value in a column without a name', () => {
  const table = (end) => lines(150, (row) => `${row},b${end}`);

  test('is left out with a warning, or read once it is named', async () => {
    const content = `n,t,,\n${table(',,')}7,c,left,over\n`;
    const read = await readCsv(content, {}, { shardBytes: 300 });
    expect(read.rows.at(-1)).toEqual({ n: 7, t: 'c' });
    expect(messages(read)).toMatch(/line 152: .*source\.columns/);
    const named = await readCsv(content, { columns: ['n', 't', 'u', 'v'] });
    expect(named.rows.at(-1)).toEqual({ n: 7, t: 'c', u: 'left', v: 'over' });
  });

  test.each([`n,t,\n${table('')}7,c, d\n`, `n,t\n${table(',')}7,c, d\n`, `n,t,\n${table(',')}7,c, d,\n`])(
    'is not confused with an unquoted comma: %#',
    async (content) => {
      expect(await failureOf(readCsv(content))).toMatchObject({ code: 'ragged-row', line: 152 });
    },
  );
});

describe('an odd run of bytes', () => {
  const latin1 = (text) => Buffer.from(text, 'latin1');
  const ODD = '\xcc\xcf\xe4\xf3\xf1';

  test.each([
    ['in a Western file', `${lines(20, (row) => `${row},caf\xe9`)}0,${ODD}\n`],
    ['in a long sentence', `1,plain\n0,a sentence that is plain English but for ${ODD} here\n`],
  ])('%s is read and shown', async (_, rows) => {
    for (const shardBytes of [30, 10_000])
      expect(messages(await readCsv(latin1(`n,t\n${rows}`), {}, { shardBytes }))).toContain('"ÌÏäóñ"');
  });

  test('in UTF-8 leaves the letters around it alone', async () => {
    const { rows, warnings } = await readCsv(latin1('n,t\n1,caf\xc3\xa9 \xa35\n'));
    expect([rows[0].t, warnings]).toEqual(['café £5', ['encoding']]);
  });

  test('in many sentences asks for the encoding', async () => {
    const rows = lines(5, (row) => `${row},an order that was sent to ${ODD} by the shop`);
    expect((await failureOf(readCsv(latin1(`n,t\n${rows}`)))).code).toBe('encoding');
  });
});

describe('a number like 1.250 among whole ones', () => {
  test.each([
    ['x;price\n850;$1.50\n1.250;$2.00\n', ','],
    ['x,n\n850,1\n1.250,2\n', ','],
    ['x;rate\n850;0,5\n1,250;2,5\n', '.'],
  ])('draws a warning whose advice reads it as thousands: %j', async (content, mark) => {
    const read = await readCsv(content, {}, { shardBytes: 8 });
    expect(messages(read)).toContain(`set source.decimal to { "x": "${mark}" }`);
    const told = await readCsv(content, { decimal: { x: mark } });
    expect([told.rows.map(({ x }) => x), told.warnings]).toEqual([[850, 1250], []]);
  });

  test.each(['x,n\n850,1\n1.250,2\n0.5,3\n', 'x,n\n2.125,1\n1.250,2\n', 'x;rate\n850;0,5\n1.250;2,5\n'])(
    'draws none in %j',
    async (content) => {
      expect((await readCsv(content)).warnings).toEqual([]);
    },
  );
});
