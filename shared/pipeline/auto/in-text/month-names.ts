// The names of the months, as Node's Intl writes them.

const LANGUAGES =
  'en de de-AT fr es pt it nl sv da nb fi pl cs sk hu ro tr ru uk bg el hr sl sr-Latn et lt ca id ms he ar hi'.split(
    ' ',
  );

const byLanguage = new Map<string, Map<string, number>>();

/** The months, from 1, of the language that has most of these lower-case words among its names. */
export function monthNames(words: readonly string[]): ReadonlyMap<string, number> {
  let best = { names: new Map<string, number>(), known: 0 };
  for (const language of LANGUAGES) {
    if (best.known === words.length) break;
    const names = namesIn(language);
    const known = words.filter((word) => names.has(word)).length;
    if (known > best.known) best = { names, known };
  }
  return best.names;
}

function namesIn(language: string): Map<string, number> {
  const known = byLanguage.get(language);
  if (known) return known;
  const names = new Map<string, number>();
  // Many languages decline the month after a day.
  for (const day of ['numeric', undefined] as const) {
    for (const month of ['long', 'short'] as const) {
      const format = new Intl.DateTimeFormat(language, { day, month, timeZone: 'UTC', calendar: 'gregory' });
      for (let index = 0; index < 12; index++) {
        const part = format.formatToParts(Date.UTC(2001, index, 15)).find(({ type }) => type === 'month');
        const name = part?.value.toLowerCase().match(/[\p{L}\p{M}]{3,}/u)?.[0];
        if (name) names.set(name, index + 1);
      }
    }
  }
  // Other systems cut a name to three letters, which can leave two months alike.
  for (const [name, month] of [...names]) {
    for (const stem of [name.slice(0, 3), ...(name.startsWith('sept') ? ['sept'] : [])])
      if ([...names].every(([other, its]) => its === month || !other.startsWith(stem)))
        names.set(stem, month);
  }
  byLanguage.set(language, names);
  return names;
}
