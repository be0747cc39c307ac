// One value as a number between marks, such as `R$ 1.234,50` or `-3.5 °C`.
import { scanNumber } from '../../../data/formats/cells/scan-number.ts';
import { isCurrency, scaleWordOf } from './marks.ts';

const PARTS = /^(\D*?)(\d(?:[.,' ]?\d)*|(?<![\p{L}.])[.,]\d+)(?:[.,:]-+)?(.*)$/u;
/** Digits may end a unit (`m2`) or stand in a rate (`l/100km`, `out of 5`). */
const AFTER = /^(\D*|\D*m[23]|\D*(\/ ?|out of )(5|10|100)\D*)$/;
const VULGAR_FRACTION = /[¼-¾⅐-⅞]/;

export interface Amount {
  original: string;
  count: number;
  /** Without signs, brackets and spaces. */
  before: string;
  after: string;
  digits: string;
  /** Those of cells/traits.ts. */
  traits: number;
  scale: string;
  isSigned: boolean;
  /** Whether no space parts the number from its mark. */
  isAttached: boolean;
}

/** `scales` says which words may multiply the number. */
export function toAmount(
  { value, original, count }: { value: string; original: string; count: number },
  scales: (word: string) => boolean,
): Amount | undefined {
  const [, head, digits, tail] = PARTS.exec(value) ?? [];
  const traits = digits ? scanNumber(Buffer.from(digits), 0, digits.length, false) : 0;
  if (traits === 0 || !AFTER.test(tail) || VULGAR_FRACTION.test(tail)) return undefined;
  const before = head.replace(/^[-+( ]+|[-+( ]+$/g, '');
  const word = scaleWordOf(tail);
  const scale = word && (scales(word) || isCurrency(before)) ? word : '';
  const after = tail.trim().slice(scale.length).trim();
  return {
    ...{ original, count, before, digits, traits, scale },
    after: head.includes('(') ? after.replace(/^\) *| *\)$/g, '') : after,
    isSigned: /[-+(]/.test(head),
    isAttached: before ? !/ [-+(]?$/.test(head) : !tail.startsWith(' '),
  };
}

/** The same for `kr` and `Kr.`, or `day` and `days`, but not for `mW` and `MW`. */
export function unitOf({ before, after }: Amount): string {
  const unit = `${before} ${after}`.trim().replace(/\.$/, '');
  return (/^m\w{0,2}$/i.test(unit) ? unit : unit.toLowerCase()).replace(/(?<=\p{L}{2})s$/u, '');
}
