const list = (text) => text.trim().split(/\s*;\s+/);

/** Corners that the generator is unlikely to reach. */
export const WRITTEN = list(String.raw`
  0.1 + 0.2; 0.1 + 0.2 = 0.3; round(2.675, 2); round(2.675D, 2); bround(2.5); i * 0.1; 1 / 3.0; k / 3.0; 7 / 2; 1 / 0; 1.0 / 0; 1 % 0;
  string(1.10 * 3); string(1 / 3.0); string(k / 60.0); string(100 * 0.5); string(round(1234.5, -2)); string(0.00000001); 0.3 / 0.8;
  2147483647 + 1; -2147483648; i * i; -i; abs(i); l * l * l * l = 0; 9223372036854775807 + 1; bigint(d); string(bigint(d)); int(1e10); int(3000000000);
  1 + 2 * 3 - 4 / 2; 2 * 3 % 4; 1 - -1; 1 | 2 & 3 ^ 4; 1 + 2 || 3; NOT 1 = 2; 1 < 2 = true; - k * 2; !b; NULL; NULL + NULL; NULL + 1; NULL = NULL; NULL / 2;
  NULL AND false; NULL OR true; -NULL; concat(); concat(NULL); 'a' || NULL; 1 /* two */ + 3; 'it''s'; 'a\nb\101\q'; r'a\b'; 1.e2; 1e-2; 5Y + 1S;
  '6.5' = 6; '6.5' = 6.0; '06' <= 6; '1' IN (1.0); 1 IN ('01'); '1e2' = 100; true = 1; true = 'yes'; 'ｚ' < '😀'; d = d; d > 1e308; f = 0.1; f = 0.1F; i = f;
  int(' 1 '); int('1.9'); int('.'); int('+'); int('2147483648'); bigint('9223372036854775808'); double('1f'); double('-inf'); double('nan'); double(''); boolean(' No ');
  string(1e7); string(9999999D); string(0.001D); string(0.0001D); string(-0D); string(f); string(1e21); CAST(99.995 AS DECIMAL(4, 2)); CAST(s AS VARCHAR(3));
  date('2016-01-31 junk'); date('2016-01-31junk'); date('16-01-31'); date('2016-01 '); date('2016-01T'); date('0001-01-01'); string(date('9999-12-31') + 1);
  timestamp('2016-01-31 24:00:00'); timestamp('2016-01-31 '); timestamp('2016-01-31T'); timestamp('2016-01-31 1:2:3.1234567'); timestamp('2016-01-31 10:00Z');
  timestamp('2016-01-31 10:00:00 UTC'); timestamp('2016-07-31 10:00:00 Europe/Paris'); timestamp('2016-01-31 10:00:00+0530'); timestamp('2016-01-31 10:00:00 nowhere');
  timestamp('2016-01-31 10:00:00 PST'); timestamp(b); boolean(ts); string(date_trunc('month', timestamp('9999-12-31'))); year(timestamp('1500-06-01 10:00:00'));
  to_timestamp('13:00 PM', 'hh:mm a'); to_timestamp('12:00 am', 'hh:mm a'); to_timestamp('12:30', 'hh:mm'); to_timestamp('24:00', 'HH:mm'); to_date('5 march 99', 'd MMMM yy');
  to_date('1312016', 'Mddyyyy'); to_date('2016-366', 'yyyy-DDD'); to_date('2015-366', 'yyyy-DDD'); to_date(' 2016', 'yyyy'); to_date(20160131, 'yyyyMMdd'); to_date(ts, 'yyyy');
  to_timestamp('2016 +0100', 'yyyy Z'); to_date('2016.01.31', 'yyyy.MM.dd'); 
  hour('10:30'); minute('T0:07:01'); datediff(DAY, dt, ts); dateadd(MONTH, 1, dt); l / 60.0; round(1.0 * k / 7, 3); f * 0.1; floor(k / 10.0) * 10;
  w + INTERVAL 1 DAY; dt + INTERVAL 24 HOURS; 1 + dt; date_add(dt, '3'); to_utc_timestamp(ts, 'America/New_York'); initcap('o\'neil mc-x ßa ǆa');
  regexp_replace('abc', '', '-'); regexp_replace('a.b', '\\.', '\\$'); regexp_replace('ab', '(a)', '$10'); size(split('', ',')); size(split('abc', ''));
  split(',a', ',')[0]; size(split('abc', 'x*')); 'a\r\n' RLIKE 'a$'; 'a\rb' RLIKE 'a.b'; 'É' RLIKE '(?i)é'; 'é' RLIKE '(?U)\\w'; ']' RLIKE '[]]'; 'b' RLIKE '[^a[b]]';
  regexp_count('abba', 'b*'); regexp_replace('abba', 'b*', '-'); make_timestamp(2016, 12, 31, 23, 59, 60); try_cast(d AS BIGINT); try_cast(f AS INT); sha2(s, 1);
  string(0.00000000); string(-0.000000123); s LIKE n; 'a\nb' LIKE 'a_b'; substring('abc', -5, 3); substring('abc', 0, 2); locate('', 'abc', 9); instr('', ''); lpad('a', 4, '😀b'); pow(1, d); pow(-1, d)`);

/** Spark refuses these, and so must we. */
export const REFUSED = list(String.raw`
  b + 1; NOT k; k AND b; if(k, 1, 2); coalesce(b, 1); coalesce(b, 'a'); greatest(1, 'a'); dt > 1; year(1); sqrt(b); x div 2; date(1); x & 1;
  CASE WHEN b THEN dt ELSE 1 END; b IN (1, 0); round(x, k); date_format(ts, 'YYYY'); date_format(ts, 'hhh'); to_date(w, 'EEE'); s LIKE 'a\\b';
  regexp_extract(s, 'l'); s RLIKE '('; s RLIKE '[b-a]'; s RLIKE '*'; regexp_replace(s, 'l', '$'); split_part(s, ',', 0); DATE '2016-02-30'; 1e999; 128Y;
  date_add(dt, x); date_add(dt, l); unix_timestamp(k); lower(); 1 +; nothing`);

/** Selected without an alias, these get the same column name as in Spark. */
export const NAMED = list(`
  i; i + k; i + k * 2 - 1; x / 2.50; -x; x > 1; x != 1; b AND k = 1 OR b; NOT b; s IS NULL; s IS NOT NULL; k IN (1, 2); CAST(i AS DOUBLE); CAST(i + 1 AS STRING);
  lower(s); concat(s, ' ', n); s || n; log(x); ln(x); log1p(x); sqrt(x); pow(x, 2); abs(x); round(x); round(x, 1); floor(x); hour(ts); coalesce(x, 0); if(b, 1, 0);
  CASE WHEN b THEN 1 ELSE 0 END; CASE k WHEN 1 THEN 'a' END; date_format(ts, 'HH'); datediff(dt, ts); length(s); 1; 'a'; NULL; true`);

/** What docs/sql.md lists as deliberate differences, with our value. Spark gives something else. */
export const DIFFERENT = [
  ['string(9007199254740993)', '9007199254740992'],
  ['string(1.00000000000000000001)', '1.00000000000000000000'],
  ['1.0 * int(100000) / int(12)', 8333.333333333334],
  ['127Y + 1Y', 128],
  ["string(timestamp('9999-12-31 23:59:59.999999'))", '+10000-01-01 00:00:00'],
  ["string(timestamp('12:30:00'))", '1970-01-01 12:30:00'],
  ['timestamp(1e13) IS NULL', 1],
  ["string(to_timestamp('20160131123456789', 'yyyyMMddHHmmssSSS'))", '2016-01-31 12:34:56.789'],
  ["regexp_count('😀', 'b*')", 2],
  ["'a\\rb' RLIKE '(?m)^b'", 0],
  ["'a\\n' RLIKE 'a$\\n'", 0],
];
