// Numbers and dates that reach automatic stages as text. All values are synthetic.
import { describe, expect, test } from 'vitest';
import { Random } from '../../../examples/random.ts';
import { compileExpression } from '../../../shared/data/sql/compile.ts';
import { parseExpression } from '../../../shared/data/sql/parse.ts';
import { parsePipeline } from '../../../shared/pipeline/spec/parse-pipeline.ts';
import { compileStages } from '../../../shared/stages/compile.ts';
import { fitInMemory } from '../../../shared/stages/fit.ts';
import { cellsOf, tableOf } from '../../support/tables.ts';
import { choose } from './choose.ts';

const ROWS = 80;
const DAY = 86_400_000;

function rowsOf(make) {
  const random = new Random(3);
  return Array.from({ length: ROWS }, (_, row) => make(random, row));
}

const tableWith = (texts, name = 'x') =>
  tableOf({ [name]: ['string', texts], other: ['double', texts.map((_, row) => Math.sin(row))] });
const outcomeOf = (texts, name, options) => choose(tableWith(texts, name), options).columns[0];
function read(texts, given = texts, options = {}) {
  const table = tableWith(texts);
  const parsing = fitInMemory(choose(table, options).stages.slice(0, 1), table);
  return cellsOf(compileStages(parsing, table.fields).apply(tableWith(given)).table.column('x value'));
}
const pick = (random, choices) => choices[random.between(0, choices.length - 1)];
const local = (locale, options) => {
  const formatter = new Intl.NumberFormat(locale, options);
  return (value) => formatter.format(value);
};
const money = (locale, currency, more) => local(locale, { style: 'currency', currency, ...more });
const fullWidth = (text) => text.replace(/[!-~]/g, (c) => String.fromCharCode(c.charCodeAt(0) + 0xfee0));

/** The columns that the advice in a warning derives. */
function followAdvice(texts, { message }) {
  const line = /prepare: \[.*\]/.exec(message)[0];
  const table = tableWith(texts);
  const { prepare } = parsePipeline({ path: 'p.yaml', text: `label: y\n${line}` });
  const valuesOf = (sql) => cellsOf(compileExpression(parseExpression(sql), table.fields).evaluate(table));
  return Object.fromEntries(prepare.map(({ name, expression }) => [name, valuesOf(expression)]));
}

describe('numbers are read', () => {
  const cents = rowsOf((random) => random.between(-50_000, 900_000) / 100);
  const wholes = rowsOf((random) => random.between(1, 990));

  test.for([
    ...'pt-BR:BRL de-CH:CHF sv-SE:SEK pl-PL:PLN en-IN:AED nl-NL:DKK es-PE:PEN ar-EG:EGP he-IL:ILS en-US:CAD bn-BD:BDT'
      .split(' ')
      .map((pair) => [pair, money(...pair.split(':'))]),
    ['a code', money('en-US', 'USD', { currencyDisplay: 'code' })],
    ['brackets', money('en-US', 'BRL', { currencySign: 'accounting' })],
    ['degrees', (value) => `${String(value).replace('-', '−')} °C`],
    ['a unit', (value) => `${value}kg`],
    ['an unknown unit', (value) => `${String(value).replace('.', ',')} Fuder`],
    ['a rate', (value) => `${value} l/100km`],
    ['full-width digits', (value) => fullWidth(String(value))],
    ['Devanagari digits', local('mr-IN')],
    ['Persian digits', local('fa-IR')],
  ])('with %s', ([, write]) => {
    expect(read(cents.map(write))).toEqual(cents);
    expect(outcomeOf(cents.map(write)).warning).toBeUndefined();
  });

  test.for([
    ['USD #', 1],
    ['# kr', 1],
    ['Rs. #', 1],
    ['Rs.#', 1],
    ["CHF #'000.–", 1000],
    ['₩#,000', 1000],
    ['Rp #.000', 1000],
    ['#円', 1],
    ['#万円', 10_000],
    ['# m2', 1],
    ['# sq ft', 1],
    ['#k', 1000],
    ['$#M', 1e6],
    ['#m', 1],
    ['# days ago', 1],
  ])('as %s', ([form, factor]) => {
    expect(read(wholes.map((value) => form.replace('#', value)))).toEqual(
      wholes.map((value) => value * factor),
    );
  });

  test('with scales', () => {
    const texts = wholes.map((value, row) => [`${value}`, `${value}.5k`, `${value}M`][row % 3]);
    expect(read(texts, ['7', '1.5k', '2M', '-3k'])).toEqual([7, 1500, 2e6, -3000]);
  });

  test('but another unit, or the other decimal mark, is not', () => {
    const texts = cents.map(money('pt-BR', 'BRL'));
    const given = ['R$ 1.234,50', '12,5', '1.234', 'US$ 12,00', 'R$ 12.50', 'free', null];
    expect(read(texts, given)).toEqual([1234.5, 12.5, 1.234, null, null, null, null]);
  });

  test('among a few words, which become categories and draw a warning', () => {
    const texts = wholes.map((value, row) => ['unknown', '<5'][row % 7] ?? String(value));
    expect(read(texts)).toEqual(wholes.map((value, row) => (row % 7 < 2 ? null : value)));
    expect(outcomeOf(texts).warning.message).toMatch(/^Column "x" holds numbers.*source\.nullValues/);
  });

  test('on a guess at the mark that the setting corrects', () => {
    const texts = wholes.map((value) => `1.${String(value).padStart(3, '0')} CHF`);
    expect(outcomeOf(texts).warning.message).toContain('set source.decimal to { "x": "." }');
    expect(read(texts, ['1.659 CHF'], { source: { decimal: { x: '.' } } })).toEqual([1.659]);
  });

  test('unless the column is declared to be text', () => {
    const outcome = outcomeOf(cents.map(money('pt-BR', 'BRL')), 'x', { source: { types: { X: 'string' } } });
    expect(outcome).toMatchObject({ parsed: false, warning: undefined });
  });
});

describe('dates are read', () => {
  const times = rowsOf(
    (random) => Date.UTC(2021, 0, 1) + random.between(0, 900) * DAY + random.between(0, 1439) * 60_000,
  );
  const format = (locale, options) => {
    const formatter = new Intl.DateTimeFormat(locale, { timeZone: 'UTC', ...options });
    return (time) => formatter.format(time);
  };

  test.for([
    ...'en-US de fr pt-BR pl ru hu ja vi'.split(' ').map((locale) => [locale, 'full']),
    ...'es ko'.split(' ').map((locale) => [locale, 'medium']),
  ])('in %s, %s', ([locale, dateStyle]) => {
    expect(read(times.map(format(locale, { dateStyle })))).toEqual(
      times.map((time) => new Date(time).toISOString().slice(0, 10)),
    );
  });

  test.for([
    ['RFC 1123', (time) => new Date(time).toUTCString()],
    [
      'ctime',
      (time) =>
        new Date(time).toUTCString().replace(/(\w+), (\d+) (\w+) (\d+) (\S+).*/, '$1 $3 $2 $5 EST $4'),
    ],
    ['a zone', (time) => `${new Date(time).toISOString().slice(0, 19).replace('T', ' ')} America/New_York`],
    ['twelve hours', format('en-US', { dateStyle: 'full', timeStyle: 'long' })],
    [
      'numbers and a zone',
      format('en-US', {
        year: 'numeric',
        month: 'numeric',
        day: 'numeric',
        hour: 'numeric',
        minute: 'numeric',
        timeZoneName: 'long',
      }),
    ],
    ['Korean', format('ko', { dateStyle: 'long', timeStyle: 'short' })],
    ['full-width digits', (time) => fullWidth(format('ja', { dateStyle: 'long', timeStyle: 'short' })(time))],
  ])('with a time: %s', ([, write]) => {
    expect(read(times.map(write))).toEqual(
      times.map((time) => new Date(time).toISOString().replace('.000', '')),
    );
  });

  test('once source.dateOrder settles their order', () => {
    const texts = rowsOf((random) => `${random.between(1, 12)}/${random.between(1, 12)}/2024 EST`);
    expect(outcomeOf(texts).warning.message).toContain('Set source.dateOrder');
    expect(read(texts, ['2/1/1970 EST'], { source: { dateOrder: 'dmy' } })).toEqual(['1970-01-02']);
  });
});

describe('a warning names the column, and its advice gives numbers', () => {
  const n = (random) => random.between(1, 999);
  const MONTHS = 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' ');

  test.for([
    ['mixed units', (r) => `${n(r)}.5 ${pick(r, ['kg', 'lb'])}`],
    ['mixed currencies', (r) => `${pick(r, ['USD', 'EUR', 'R$', 'GBP', 'JPY', 'CHF'])} ${n(r)}`],
    ['mixed marks', (r) => `${n(r)}${pick(r, ['.', ','])}5 kr`],
    ['an unknown currency', (r) => `Nfk ${n(r)}`],
    ['an unknown attached one', (r) => `Q${n(r)}.50`],
    ['credits', (r) => `${n(r)}.50${pick(r, ['', ' CR'])}`],
    ['an attached code', (r) => `USD${n(r)}`],
    ['bounds', (r) => `<${n(r)}`],
    ['estimates', (r) => `~${n(r)}`],
    [
      'many words',
      (r, row) => (row % 3 ? `${n(r)}.5` : `ask ${'abcdefghij'[row % 10]}${'xyz'.repeat(row / 10)}`),
    ],
    ['heights', (r) => `${r.between(4, 6)}'${r.between(0, 11)}"`],
    ['durations', (r) => `${r.between(0, 9)}h ${r.between(0, 59)}m`],
    ['laps', (r) => `${r.between(25, 99)}:${r.between(10, 59)}.${r.between(0, 9)}`],
    ['pressures', (r) => `${r.between(100, 160)}/${r.between(60, 99)}`],
    ['ranges', (r) => `$${r.between(10, 50)}K-$${r.between(60, 99)}K`],
    ['tolerances', (r) => `${n(r)}.5 ± 0.${r.between(1, 9)}`],
    ['months', (r) => `${pick(r, MONTHS)} ${r.between(2001, 2024)}`],
    ['short months', (r) => `${pick(r, MONTHS)}-${r.between(10, 24)}`],
    ['weeks', (r) => `${r.between(2020, 2024)}-W${r.between(10, 52)}`],
    ['compact times', (r) => `2024${r.between(10, 12)}${r.between(10, 28)}T${r.between(10, 23)}1500`],
    ['eras', (r) => `令和${r.between(1, 6)}年${r.between(1, 12)}月${r.between(1, 28)}日`],
    [
      'short years',
      (r) => `${r.between(1, 28)} ${pick(r, ['janv.', 'févr.', 'août', 'déc.'])} ${r.between(10, 24)}`,
    ],
  ])('for %s', ([, make]) => {
    const texts = rowsOf(make);
    const { parsed, warning } = outcomeOf(texts);
    expect([parsed, warning?.message]).toEqual([false, expect.stringMatching(/^Column "x" is /)]);
    const firstNumbers = texts.map((text) => /\d/.test(text));
    expect(followAdvice(texts, warning).x.map((value) => typeof value === 'number')).toEqual(firstNumbers);
  });

  test('and the units, where they differ', () => {
    const texts = rowsOf((_, row) => `${row},5 ${row % 2 ? 'lb' : 'kg'}`);
    const derived = followAdvice(texts, outcomeOf(texts).warning);
    expect([derived.x.slice(0, 2), derived['x unit'].slice(0, 2)]).toEqual([
      [0.5, 1.5],
      ['kg', 'lb'],
    ]);
  });
});

describe('codes are neither read nor warned of', () => {
  const digits = (random, count) => Array.from({ length: count }, () => random.between(0, 9)).join('');
  const letter = (random) => pick(random, [...'ABCDEFGHJKLM']);

  test.for([
    ['INV-00123', (r) => `INV-${digits(r, 5)}`],
    ['INV-123', (r) => `INV-${r.between(1, 9999)}`],
    ['INV 123', (r) => `INV ${r.between(1, 9999)}`],
    ['EUR-123', (r) => `EUR-${r.between(1, 9999)}`],
    ['INV-2024-12', (r) => `INV-2024-${r.between(10, 99)}`],
    ['2024-00123', (r) => `2024-${digits(r, 5)}`],
    ['2024-01-05-0012', (r) => `2024-01-${r.between(10, 28)}-${digits(r, 4)}`],
    ['A12', (r) => `${letter(r)}${r.between(1, 99)}`],
    ['R123', (r) => `R${r.between(1, 999)}`],
    ['12B', (r) => `${r.between(1, 40)}${letter(r)}`],
    ['always B', (r) => `${r.between(1, 400)}B`],
    ['#123', (r) => `#${r.between(1, 9999)}`],
    ['Store 12', (r) => `Store ${r.between(1, 999)}`],
    ['BA 249', (r) => `BA ${r.between(100, 999)}`],
    ['user_12', (r) => `user_${r.between(1, 999)}`],
    ['E11.9', (r) => `${letter(r)}${r.between(10, 99)}.${digits(r, 1)}`],
    ['v1.2', (r) => `v${r.between(1, 20)}.${r.between(0, 12)}`],
    ['1.2.3', (r) => `${r.between(1, 9)}.${r.between(0, 20)}.${r.between(0, 9)}`],
    ['an IP address', (r) => `10.${r.between(0, 255)}.${r.between(0, 255)}.${r.between(0, 255)}`],
    ['555-0123', (r) => `${r.between(200, 999)}-${digits(r, 4)}`],
    ['(555) 010-0123', (r) => `(${r.between(200, 999)}) ${digits(r, 3)}-${digits(r, 4)}`],
    ['+49 170 1234567', (r) => `+49 ${r.between(150, 179)} ${digits(r, 7)}`],
    ['06 12 34 56 78', (r) => `06 ${digits(r, 8).replace(/..(?!$)/g, '$& ')}`],
    ['02134', (r) => `0${digits(r, 4)}`],
    ['a full-width phone', (r) => fullWidth(`090${digits(r, 8)}`)],
    ['1234 AB', (r) => `${r.between(1000, 9999)} ${letter(r)}${letter(r)}`],
    ['SW1A 1AA', (r) => `S${letter(r)}${digits(r, 1)} ${digits(r, 1)}${letter(r)}${letter(r)}`],
    ['7590-VHVEG', (r) => `${r.between(1000, 9999)}-${letter(r)}${letter(r)}${letter(r)}`],
    ['hexadecimal', (r) => r.between(0, 2 ** 31).toString(16)],
    ['an address', (r) => `${r.between(1, 999)} ${pick(r, ['Main St', 'Oak Ave', 'Mill Road'])}`],
    ['a town', (r) => `${r.between(10_000, 99_999)} ${pick(r, ['Bonn', 'Ulm'])}`],
    ['a title', (r) => `${pick(r, ['Heat', 'Up', 'The Long Day', 'Alien'])} (${r.between(1950, 2020)})`],
    ['a remark', (r) => `waited ${r.between(1, 99)} minutes for ${r.between(2, 9)} drinks`],
  ])('like %s', ([, make]) => {
    expect(outcomeOf(rowsOf(make))).toMatchObject({ parsed: false, warning: undefined });
  });

  test('in a column that is named like an id', () => {
    const texts = rowsOf((r, row) => (row % 9 ? String(r.between(100, 99_999)) : 'none given'));
    expect(outcomeOf(texts, 'InvoiceNo')).toMatchObject({ parsed: false, warning: undefined });
  });

  test.for(['#xx', '#XX', '#**', '# xx xx'])('and masked ones like %s are categories', (form) => {
    const outcome = outcomeOf(rowsOf((r) => form.replace('#', digits(r, 3))));
    expect(outcome).toMatchObject({ reason: expect.stringMatching(/^a category/), warning: undefined });
  });
});
