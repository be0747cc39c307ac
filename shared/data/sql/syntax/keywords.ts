const wordSet = (words: string) => new Set(words.split(/\s+/));

/** The table of a SQLTransformer. */
export const THIS = '__THIS__';

/** Words that can't begin an expression, so a column of that name needs back quotes. */
export const RESERVED = wordSet('and or select where');

export const CLOCK_WORDS = wordSet('current_date current_timestamp now curdate localtimestamp');

const KEYWORDS = wordSet(`all as between case cast current_time current_user date distinct div else end escape
  except false from group having ilike in interval is join like limit not null order over regexp rlike
  session_user then timestamp true union user when`);

/** Whether Spark or blobfit might take the word for something other than a column. */
export function isKeyword(word: string): boolean {
  const lowered = word.toLowerCase();
  return RESERVED.has(lowered) || KEYWORDS.has(lowered) || CLOCK_WORDS.has(lowered);
}
