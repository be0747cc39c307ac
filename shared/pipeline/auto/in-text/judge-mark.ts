// Whether the mark that some numbers share makes them quantities or codes.
import { isNamedAsId } from '../identifiers.ts';
import type { Amount } from './amount.ts';
import { areCodes, areLabelled, areWhole, haveLeadingZeros } from './codes.ts';
import { wordsOf } from './finding.ts';
import { isCurrency, isUnit } from './marks.ts';

const [MOST_WORDS_BEFORE, MOST_WORDS_AFTER] = [2, 4];
/** The rest of an address or a file's name, a word for "number", or a name of several words. */
const NO_UNIT = /^[-_@.#:]|^[号號番호]|\p{Lu}\p{Ll}+ \p{Lu}/u;

type Verdict = 'unit' | 'unsure' | 'code';

export const hasKnownMark = ({ before, after }: Amount) => (before ? isCurrency(before) : isUnit(after));

export function judgeMark(group: Amount[], name: string): Verdict {
  const [{ before, after, isAttached }] = group;
  if (wordsOf(before).length > MOST_WORDS_BEFORE || wordsOf(after).length > MOST_WORDS_AFTER) return 'code';
  if (haveLeadingZeros(group) && areWhole(group) && (before || isAttached)) return 'code';
  return before ? judgePrefix(group, name) : judgeSuffix(group, name);
}

function judgePrefix(group: Amount[], name: string): Verdict {
  const [{ before, isAttached, isSigned }] = group;
  const isWhole = areWhole(group);
  // As in INV-123 or A12, and also in RM450.
  const isJoined =
    /[A-Za-z_]$/.test(before) && group.every((each) => each.isAttached && (isWhole || each.isSigned));
  if (isCurrency(before)) {
    if (!isJoined) return 'unit';
    return before.length === 1 || isSigned || areCodes(group, name) ? 'code' : 'unsure';
  }
  if (isJoined || areCodes(group, name) || areLabelled(group, name)) return 'code';
  // v1.2 and A12.3 are codes, and Q12.50 is money.
  const hasCents = group.every(({ digits }) => /[.,]\d\d$/.test(digits));
  return isAttached && /^[A-Za-z]$/.test(before) && !hasCents ? 'code' : 'unsure';
}

function judgeSuffix(group: Amount[], name: string): Verdict {
  const [{ after, isAttached }] = group;
  const isWhole = areWhole(group);
  if (isUnit(after)) return 'unit';
  if (NO_UNIT.test(after) || (isWhole && isNamedAsId(name))) return 'code';
  if (!isWhole || !/^[A-Za-z]/.test(after)) return 'unit';
  if (!isAttached) return after.length > 1 ? 'unit' : 'unsure';
  return /^[a-z][A-Za-z]+$/.test(after) && !areCodes(group, name) ? 'unsure' : 'code';
}
