// Whether a column of text holds dates in a form that CSV's reader leaves alone, and how to read them.
import { settingFor } from '../../../data/formats/cells/options.ts';
import { dayOf } from '../../../data/formats/cells/scan-date.ts';
import { quoteString } from '../../../data/sql/quote.ts';
import { type Finding, rowsOf, type Written, wordsOf } from './finding.ts';
import { monthNames } from './month-names.ts';

// The patterns serve both here and in SQL, which has no look-ahead, on lower-case text.
const [START, END] = ['(?:^|[^0-9])', '(?:[^0-9]|$)'];
const YEAR = '(1[6-9][0-9]{2}|2[01][0-9]{2})';
const NUMBER = '([0-9]{1,2})';
/** The alphabets, from Latin on. As \p{L} it would be slow to compile. */
const NAME = '([a-z\\u00df-\\u1fff]{3,})';
const ORDINAL = '(?:st|nd|rd|th|er|º)?';
const GAP = "[-./, ]*(?:del? |of |d')?";
const FILLER = '[^0-9:]{1,8}';
const CLOCK = `${START}${NUMBER} ?[:h時时시] ?${NUMBER}`;
const MORNING = '(?:^|[0-9 ])a[.]? ?m\\b|午前|上午|오전';
const AFTERNOON = '(?:^|[0-9 ])p[.]? ?m\\b|午後|下午|오후';

/** `order` says what each group holds; M is a month's name. */
const LAYOUTS = [
  { order: 'ymd', pattern: START + YEAR + FILLER + NUMBER + FILLER + NUMBER + END },
  { order: 'dMy', pattern: START + NUMBER + ORDINAL + GAP + NAME + GAP + YEAR + END },
  { order: 'Mdy', pattern: `${NAME}${GAP}${NUMBER}(?:[^0-9].*)?[-./, ]${YEAR}${END}` },
  { order: 'yMd', pattern: START + YEAR + GAP + NAME + GAP + NUMBER + END },
  { order: 'dmy', pattern: START + NUMBER + FILLER + NUMBER + FILLER + YEAR + END },
  { order: 'mdy', pattern: START + NUMBER + FILLER + NUMBER + FILLER + YEAR + END },
];
const TIME = new RegExp(
  `${CLOCK}(?:[:分분m] ?\\d{1,2}(?:[.,]\\d+)?)?(?: ?(?:[ap]m )?(?:gmt|utc)? ?[-+]\\d{1,2}:?(?:\\d\\d)?)?`,
  'u',
);
const ZONE = /\(.*\)|\w+\/\w+|(\w+ ){1,2}(standard|daylight|summer|universal) time|-feira/g;
/** Zones, and words like "at", have at most this many letters. */
const SHORT_WORD = 4;
const MOST_WORDS = 8;
const MOST_LONG_WORDS = 10;

type Layout = (typeof LAYOUTS)[number];

interface Attempt extends Layout {
  months?: ReadonlyMap<string, number>;
  dates: { value: string; original: string; count: number; day: number; month: string }[];
}

export function findDates(written: Written): Finding | undefined {
  const values = written.values.map((each) => ({ ...each, value: each.value.toLowerCase() }));
  const given = settingFor(written.name, written.source.dateOrder);
  const [best, ...others] = LAYOUTS.filter(
    ({ order }) => !/^(dmy|mdy)$/.test(order) || !given || order === given,
  )
    .map((layout) => attempt(layout, values, written.rows))
    .sort((a, b) => rowsOf(b.dates) - rowsOf(a.dates));
  if (rowsOf(best.dates) * 2 <= written.rows || !saysOnlyWhen(best)) return undefined;
  const sql = dateSql(`lower(${written.sql})`, best);
  const finding: Finding = { kind: 'dates', sql, example: best.dates[0].original };
  const swapped = others.find(({ pattern }) => pattern === best.pattern)?.dates ?? [];
  const read = new Set(best.dates.map(({ value }) => value));
  if (swapped.length < read.size && swapped.every(({ value }) => read.has(value))) return finding;
  const doubt = "they don't settle whether the day or the month comes first";
  return { ...finding, doubt, fix: 'Set source.dateOrder to dmy or mdy' };
}

function attempt(layout: Layout, values: Written['values'], rows: number): Attempt {
  const { order, pattern } = layout;
  const regex = new RegExp(pattern, 'u');
  const isNamed = order.includes('M');
  const matches = values.flatMap((each) => {
    const match = regex.exec(each.value);
    // Any further number would make it a code, such as that of an order.
    if (!match || each.value.replace(TIME, ' ').match(/\d+/g)?.length !== (isNamed ? 2 : 3)) return [];
    const [year, month, day] = [...'ymd'].map((part) => match[order.toLowerCase().indexOf(part) + 1]);
    return { ...each, year, month, day };
  });
  if (rowsOf(matches) * 2 <= rows) return { ...layout, dates: [] };
  const months = isNamed ? monthNames([...new Set(matches.map(({ month }) => month))]) : undefined;
  const dates = matches.map(({ year, month, day, ...each }) => ({
    ...each,
    month,
    day: dayOf(Number(year), Number(months ? months.get(month) : month), Number(day)),
  }));
  return { ...layout, months, dates: dates.filter(({ day }) => !Number.isNaN(day)) };
}

/** Whether each longer word is in every value or, as a weekday's name is, only on one day of the week. */
function saysOnlyWhen({ dates }: Attempt): boolean {
  const weekdays = new Map<string, number[]>();
  for (const { value, month, day } of dates) {
    const words = wordsOf(value.replace(ZONE, ''));
    if (words.length > MOST_WORDS) return false;
    for (const word of new Set(words.filter((word) => word.length > SHORT_WORD && word !== month)))
      if (!weekdays.get(word)?.push(day)) weekdays.set(word, [day]);
  }
  const isWhen = (days: number[]) =>
    days.length === dates.length || days.every((day) => (day - days[0]) % 7 === 0);
  return weekdays.size <= MOST_LONG_WORDS && [...weekdays.values()].every(isWhen);
}

/** Takes the clock as it is written, whatever its zone. */
function dateSql(text: string, { order, pattern, months, dates }: Attempt): string {
  const extract = (from: string, group: number) => `regexp_extract(${text}, ${quoteString(from)}, ${group})`;
  const [year, month, day] = [...'ymd'].map((part) =>
    extract(pattern, order.toLowerCase().indexOf(part) + 1),
  );
  const cases = Array.from(months ?? [], ([name, number]) => `WHEN ${quoteString(name)} THEN ${number}`);
  const date = `int(${year}), ${months ? `CASE ${month} ${cases.join(' ')} END` : `int(${month})`}, int(${day})`;
  if (!dates.some(({ value }) => TIME.test(value))) return `make_date(${date})`;
  const [hour, minute] = [1, 2].map((group) => `coalesce(int(${extract(CLOCK, group)}), 0)`);
  const afternoon = new RegExp(AFTERNOON, 'u');
  if (!dates.some(({ value }) => afternoon.test(value)))
    return `make_timestamp(${date}, ${hour}, ${minute}, 0)`;
  const [isMorning, isAfternoon] = [MORNING, AFTERNOON].map((half) => `${text} RLIKE ${quoteString(half)}`);
  const hour24 = `CASE WHEN ${isAfternoon} THEN ${hour} % 12 + 12 WHEN ${isMorning} THEN ${hour} % 12 ELSE ${hour} END`;
  return `make_timestamp(${date}, ${hour24}, ${minute}, 0)`;
}
