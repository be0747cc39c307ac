// What may stand before or after a number. These lists make a reading certain; other marks are judged by their form.

const setOf = (words: string) => new Set(words.trim().split(/\s+/));

const CURRENCY_SIGN = /^[A-Za-z]{0,3}\p{Sc}[A-Z]{0,3}$/u;
const CURRENCY_WORDS = setOf(`
  r rs re rp rm kr dkr nkr skr fr sfr zł zl kč kc ft lei lv kn din km tl tk ksh ush tsh sh dh dhs bs gs s/ nis rmb
  eur euro euros dollar dollars yen yuan baht dong peso pesos rupee rupees naira birr rand lira dinar dirham riyal
  р руб грн лв дин тг 円 元 圆 원 đ บาท ر.س د.إ ج.م د.ك ريال تومان ש"ח रु`);
const UNITS = setOf(`
  mg g kg t lb lbs oz st ct nm um mm cm m km in ft yd mi m2 m3 cm2 cm3 km2 sqm sqft ha ml cl dl l cc gal
  ns us ms s sec min h hr hrs d wk mo y yr yrs mph kph kmh km/h m/s kn rpm mpg bpm hp bhp ps
  kw mw wh kwh mwh mv kv ma mah hz khz mhz ghz pa hpa kpa bar psi mmhg db kj cal kcal ppm
  kb mb gb tb kib mib gib kbps mbps gbps px pt dpi mp pc pcs x
  second seconds minute minutes hour hours day days week weeks month months year years mile miles acre acres`);
/** Other lone capitals end a code, as in 12B. */
const CAPITAL_UNITS = setOf('V W L C F');

const SCALES = new Map(
  Object.entries({
    '1e-2': '%',
    '1e3': 'k K thousand 千 тыс. тыс',
    '1e4': '万 萬 만',
    '1e5': 'lakh lakhs Lakh Lakhs Lac',
    '1e6': 'M m mn million Million Mio. Mio млн',
    '1e7': 'crore Crore',
    '1e8': '億 亿 억',
    '1e9': 'B bn billion Billion Mrd. Mrd млрд',
  }).flatMap(([factor, words]) => words.split(' ').map((word) => [word, factor] as const)),
);

export const isCurrencyCode = (mark: string) => /^[A-Z]{3}$/.test(mark) && currencyCodes().has(mark);

export function isCurrency(mark: string): boolean {
  return (
    CURRENCY_SIGN.test(mark) ||
    CURRENCY_WORDS.has(mark.toLowerCase().replace(/\.$/, '')) ||
    isCurrencyCode(mark)
  );
}

export function isUnit(mark: string): boolean {
  if (/^[A-Z]$/.test(mark)) return CAPITAL_UNITS.has(mark);
  return UNITS.has(mark.toLowerCase().replace(/\.$/, '')) || /^[°ºµμ℃℉‰]/.test(mark) || isCurrency(mark);
}

/** The word that multiplies the number, as in `1.2k €`, at the start of what follows it. */
export function scaleWordOf(after: string): string | undefined {
  const word = /^ ?(%|[千万萬만億亿억]|\p{L}+\.?(?=$|[ \p{Sc})]))/u.exec(after)?.[1];
  // Apart from the number, a lone letter is a unit: 300 K.
  return word && SCALES.has(word) && !/^ [A-Za-z]\b/.test(after) ? word : undefined;
}

/** As a SQL literal. */
export const factorOf = (word: string) => SCALES.get(word);

let codes: Set<string> | undefined;

function currencyCodes(): Set<string> {
  codes ??= new Set(Intl.supportedValuesOf('currency'));
  return codes;
}
