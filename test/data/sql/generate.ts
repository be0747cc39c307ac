import fc from 'fast-check';

const list = (text) => text.trim().split(/\s*;\s+/);
const each = (names, args) => names.split(' ').map((name) => `${name}(${args})`);
const infix = (operators, left, right) =>
  operators.split(' ').map((operator) => `({${left}} ${operator} {${right}})`);
const quoted = (text) => list(text).map((item) => `'${item}'`);
const COMPARE = '= != < <= > >= <=> <> ==';

const conditionals = (kind) =>
  list(`if({bool}, {T}, {T}); coalesce({T}, {T}, {T}); nvl({T}, {T}); ifnull({T}, NULL); nvl2({any}, {T}, {T}); nullif({T}, {T});
    CASE WHEN {bool} THEN {T} WHEN {bool} THEN {T} END; CASE {small} WHEN 1 THEN {T} WHEN {small} THEN NULL ELSE {T} END;
    greatest({T}, {T}, {T}); least({T}, {T})`).map((form) => form.replaceAll('{T}', `{${kind}}`));

/** For each kind of value: its columns and literals, and the forms that make one of other kinds. */
const GRAMMAR = {
  small: { leaves: list('k; k; 0; 1; 2; 3; -1; -2; 5; 10') },
  places: { leaves: list('0; 1; 2; 3; -1; -2') },
  int: {
    leaves: list('i; i; k; k; 0; 1; -3; 10; 2147483647'),
    forms: [
      ...infix('+ - * % & | ^', 'int', 'int'),
      ...each('abs negative positive - ~ nullifzero zeroifnull', '{int}'),
      ...each('mod pmod', '{int}, {int}'),
      ...each('round bround', '{int}, {places}'),
      ...each('length len char_length character_length octet_length ascii', '{text}'),
      ...each('instr locate position levenshtein', '{text}, {part}'),
      ...each(
        'year quarter month weekofyear day dayofmonth dayofyear dayofweek weekday hour minute second',
        '{time}',
      ),
      ...each('datediff date_diff', '{time}, {time}'),
      ...each('date_part datepart', '{field}, {instant}'),
      ...each('int tinyint smallint', '{any}'),
      ...list(`CAST({any} AS INT); try_cast({number} AS SMALLINT); try_cast({numeral} AS INT); {numeral}::int; locate({part}, {text}, {small}); position({part} IN {string}); unix_date({date});
        regexp_count({string}, {regex}); size(split({string}, {regex})); extract(DOY FROM {instant}); (k + k * 2 - {small} % 3)`),
      ...conditionals('int'),
    ],
  },
  long: {
    leaves: list('l; l; 5L; 3000000000; -7L'),
    forms: [
      ...infix('+ - % div &', 'long', 'int'),
      ...each('floor ceil ceiling bigint', '{modest}'),
      ...each('unix_timestamp to_unix_timestamp', '{time}'),
      ...each('unix_seconds unix_millis unix_micros bigint', '{timestamp}'),
      ...list(`(l * {small}); ({int} div {int}); ({decimal} div {decimal}); CAST({numeral} AS BIGINT); try_cast({modest} AS BIGINT); unix_timestamp(w, {reading});
        timestampdiff({span}, {instant}, {instant}); width_bucket({double}, {small}, {modest}, {small}); round({long}, {places})`),
      ...conditionals('long'),
    ],
  },
  decimal: {
    leaves: list('0.1; 0.2; 2.675; -1.5; 100.00; 0.005; 3.0; .5; 12BD; CAST(x AS DECIMAL(8, 3))'),
    forms: [
      ...infix('+ - * / %', 'coin', 'coin'),
      ...infix('+ - * / %', 'small', 'coin'),
      ...infix('+ - * /', 'coin', 'small'),
      ...each('round bround', '{decimal}, {places}'),
      ...each('floor ceil abs - round', '{decimal}'),
      ...list(`(i * 0.1); (l + 0.25); CAST({number} AS DECIMAL(10, 2)); CAST({numeral} AS DECIMAL); pmod({coin}, {coin});
        extract(SECOND FROM {timestamp}); coalesce({int}, {decimal})`),
      ...conditionals('decimal'),
    ],
  },
  coin: { leaves: list('0.1; 0.2; 2.675; -1.5; 1.10; 0.0; 3.0; CAST(x AS DECIMAL(6, 2))') },
  modest: { leaves: list('x; x; k; n; 2.5D; -0.5D; 1e3') },
  double: {
    leaves: list("d; d; x; x; f; 1e0; 0D; -2.5D; 1.5F; double('NaN'); pi(); e()"),
    forms: [
      ...infix('+ - * / %', 'double', 'number'),
      ...infix('+ - * / %', 'numeral', 'number'),
      ...infix('/', 'int', 'int'),
      ...each('sqrt rint sign signum degrees radians double float', '{number}'),
      ...each('abs - round bround', '{double}'),
      ...each('round bround', '{double}, {places}'),
      ...each('nanvl pmod try_divide', '{double}, {number}'),
      ...list(`CAST({any} AS DOUBLE); CAST({numeral} AS FLOAT); months_between({time}, {time}); abs({numeral});
        months_between({time}, {time}, false); coalesce({double}, {number}); round({numeral}, 1)`),
      ...conditionals('double'),
    ],
  },
  // Java and JavaScript may differ in the last bit of these, so nothing is built on top of them.
  inexact: {
    forms: [
      ...each('cbrt exp expm1 ln log log10 log2 log1p sin cos tan asin acos atan sinh cosh tanh', '{number}'),
      ...each('pow power hypot log atan2', '{number}, {number}'),
    ],
  },
  numeral: { leaves: ['n', 'n', 'n', ...quoted('5; 2.5; abc; -0; +7; 1d; Infinity; 1.; 1,000; -')] },
  part: { leaves: ['s', 'n', "''", "' '", ...quoted('a; b; ,; abc; 😀; l; ab; 0')] },
  like: { leaves: quoted(String.raw`%; a%; %c; _; %b_%; 50\%\_%; %o%o%; a_b_; hello%; %😀; ____%; %,,%`) },
  regex: {
    leaves:
      list(String.raw`\s+; \W+; \w+; ,; [a-c]+; ^a; \d{2}; (?i)hello|WORLD; e$; \p{L}+; [^\p{Alpha}]; a.b; ab*; l+?; (a|b)c?;
      \p{Punct}; [\w&&[^a-d]]; \Q%_\E; (?iu)ü; ^\s+|\s+$; \bo; .$; \p{IsHan}; (?s)e.; [\d-]+; \u0061; (?x) a b; ^$`).map(
        (regex) => `r'${regex}'`,
      ),
  },
  groups: {
    leaves: list(String.raw`r'(\d+)-(\d+)'; r'(\w)(\w)?'; r'^(.*?)\s(.*)$'; r'(?<first>a)|(b)'; r'(e$)|(o)'`),
  },
  string: {
    leaves: ['s', 's', 's', 'n', 'w', "''", ...quoted(String.raw`abc; Z; it\'s; é; \u00e9\t; 😀`), '"a" "b"'],
    forms: [
      ...each('lower lcase upper ucase initcap trim ltrim rtrim btrim reverse', '{text}'),
      ...each('string', '{any}'),
      ...each('md5 sha1', '{string}'),
      ...each('chr char', '{int}'),
      ...each('trim ltrim rtrim', '{part}, {string}'),
      ...each('left right substring substr repeat lpad rpad', '{text}, {small}'),
      ...each('lpad rpad', '{text}, {small}, {part}'),
      ...each('replace translate', '{text}, {part}, {part}'),
      ...each('dayname monthname', '{time}'),
      ...list(`CAST({any} AS STRING); CAST({number} AS STRING); concat({any}, {text}); ({text} || {any} || '-'); concat_ws({part}, {text}, {string}, NULL);
        substring({text}, {small}, {small}); substring({string} FROM {small} FOR 2); substring_index({string}, {part}, {small});
        split_part({string}, {part}, 2); split_part({string}, {part}, -1); replace({string}, {part}); btrim({string}, {part}); sha2({string}, 256);
        trim(BOTH {part} FROM {string}); trim(LEADING {part} FROM {string}); trim(TRAILING FROM {string});
        regexp_replace({string}, {regex}, '_'); regexp_replace({string}, {groups}, '$2<$1>'); regexp_extract({string}, {regex}, 0);
        regexp_extract({string}, {groups}); regexp_extract({string}, {groups}, 2); regexp_substr({string}, {regex});
        split({string}, {regex})[{small}]; get(split({string}, ''), 1); element_at(split({string}, {regex}), -1);
        date_format({time}, {writing}); date_format({time}, {writing}); from_unixtime(l); from_unixtime({int}, {writing});
        coalesce({number}, {string}); if({bool}, {string}, {instant}); CASE WHEN {bool} THEN 'Night' ELSE 0 END`),
      ...conditionals('string'),
    ],
  },
  writing: {
    leaves: [
      ...quoted(
        'hh; HH; EEEE; E; yyyy-MM-dd; yy/M/d; MMM MMMM; h:mm a; D DDD; Q QQQ QQQQ; k K; ss.SSS; yyyyMMddHHmmss; y LL; SSSSSS XXX Z',
      ),
      `"yyyy-MM-dd'T'HH 'o''clock'"`,
    ],
  },
  reading: {
    leaves: [
      ...quoted(
        'yyyy-MM-dd; yyyy-M-d; MM/dd/yyyy; yyyyMMdd; yyyy; yyyy-MM-dd HH:mm:ss; dd MMM yyyy hh:mm a; yyyy-MM-dd H:mm; yyyy-MM-dd HH:mm:ssXXX; yyMM; yyyy-DD-ss',
      ),
      `"yyyy-MM-dd'T'HH:mm:ss.SSSX"`,
    ],
  },
  field: { leaves: quoted('YEAR; yearofweek; qtr; month; week; day; dow; dow_iso; doy; hour; minute') },
  span: { leaves: list('YEAR; QUARTER; MONTH; WEEK; DAY; HOUR; MINUTE; SECOND; MILLISECOND') },
  period: { leaves: quoted('year; MM; quarter; week; month') },
  zone: { leaves: quoted('America/New_York; Asia/Kolkata; Europe/London; +02:00; UTC; GMT-3') },
  date: {
    leaves: list("dt; dt; dt; DATE '2016-01-31'; DATE '2020-02-29'"),
    forms: [
      ...each('to_date try_to_date date last_day', '{time}'),
      ...each('date_add dateadd date_sub add_months', '{time}, {small}'),
      ...list(`to_date(w, {reading}); trunc({time}, {period}); next_day({time}, 'Tue'); make_date(2016, {small}, {int}); ({date} + {small});
        ({date} - {small}); ({date} + INTERVAL 1 MONTH); ({date} - INTERVAL '2' YEAR); ({date} + INTERVAL 3 DAYS); ({date} + INTERVAL 1 WEEK)`),
      ...conditionals('date'),
    ],
  },
  timestamp: {
    leaves: list("ts; ts; ts; TIMESTAMP '2016-01-31 12:00:00'; TIMESTAMP '2001-09-09 01:46:40.123456'"),
    forms: [
      ...each('to_timestamp try_to_timestamp timestamp', '{time}'),
      ...each('timestamp_seconds timestamp_millis timestamp_micros timestamp', '{int}'),
      ...each('from_utc_timestamp to_utc_timestamp', '{time}, {zone}'),
      ...list(`to_timestamp(w, {reading}); date_trunc({period}, {time}); date_trunc('hour', {time}); date_trunc('DAY', {time}); timestamp(x);
        timestampadd({span}, {small}, {instant}); ({instant} + INTERVAL 90 MINUTES); ({timestamp} - INTERVAL '1 month');
        coalesce({date}, {timestamp}); make_timestamp(2016, 2, 29, {small}, {small}, {modest})`),
      ...conditionals('timestamp'),
    ],
  },
  timeText: {
    leaves: [
      'w',
      'w',
      ...quoted('2016-01-31; 2016-01-01 00:00:00; 2016-02; soon; 2016-01-31 12; 2016-01-31T12:00:00+01'),
    ],
  },
  bool: {
    leaves: list('b; b; true; false; (k > 1); (x < 2)'),
    forms: [
      ...infix(COMPARE, 'number', 'number'),
      ...infix(COMPARE, 'string', 'string'),
      ...infix('= < >=', 'numeral', 'number'),
      ...infix('= < >=', 'time', 'time'),
      ...infix('AND OR AND OR = <', 'bool', 'bool'),
      ...infix('LIKE ILIKE', 'text', 'like'),
      ...each('isnull isnotnull boolean', '{any}'),
      ...each('contains startswith endswith equal_null', '{string}, {part}'),
      ...each('rlike regexp regexp_like', '{text}, {regex}'),
      ...list(`(NOT {bool}); ({any} IS NULL); ({any} IS NOT NULL); ({bool} IS TRUE); ({bool} IS NOT FALSE); ({int} IS DISTINCT FROM {number});
        ({number} BETWEEN {number} AND {number}); ({numeral} NOT BETWEEN 1 AND 7); ({time} BETWEEN {time} AND {time}); isnan({number});
        ({number} IN (1, 2.5, {number})); ({int} NOT IN (0, 7, NULL)); ({text} IN ('1', '', {part})); ({numeral} IN (1, 7)); ({bool} = {small});
        ({instant} IN ('2016-01-31', {time})); ({string} NOT LIKE {like}); ({string} LIKE '50!%%' ESCAPE '!'); ({string} RLIKE {regex});
        (b OR k > 1 AND NOT x < 2); array_contains(split({string}, ','), {part}); ({bool} = {numeral}); ({any} = NULL)`),
      ...conditionals('bool'),
    ],
  },
};

const UNIONS = {
  number: ['int', 'int', 'long', 'double', 'double', 'decimal'],
  text: ['string', 'string', 'string', 'string', 'int', 'date'],
  instant: ['date', 'timestamp'],
  time: ['date', 'timestamp', 'timestamp', 'timeText'],
  any: ['int', 'long', 'double', 'decimal', 'string', 'numeral', 'bool', 'date', 'timestamp'],
};

/** Seeded, well-typed expressions over the columns of rows.ts. Every form comes up in turn at the top. */
export function generateExpressions(count, seed) {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 8 * count + 1 });
  let drawn = 0;
  const pick = (items) => items[draws[drawn++ % draws.length] % items.length];
  const fill = (form, depth) =>
    form.replace(/\{([a-zA-Z]+)\}/g, (_, hole) => {
      const { leaves, forms } = GRAMMAR[hole in UNIONS ? pick(UNIONS[hole]) : hole];
      return forms && depth > 0 && pick([true, false]) ? fill(pick(forms), depth - 1) : pick(leaves);
    });
  const forms = Object.values(GRAMMAR).flatMap((kind) => kind.forms ?? []);
  return Array.from({ length: count }, (_, i) =>
    fill(forms[i % forms.length], Math.floor(i / forms.length) % 3),
  );
}
