import { quote, type Warning } from '../../../errors.ts';
import { type Evidence, exampleOf } from './evidence.ts';
import type { DecimalMark, InputField } from './field.ts';
import { type CellOptions, settingFor } from './options.ts';
import { COMMA_OR_GROUP, POINT_OR_GROUP } from './traits.ts';

/** Fractions that have three decimals or none, and never one or two, are more likely thousands. */
export function markWarning(
  { name, reading }: InputField,
  evidence: Evidence,
  options: CellOptions,
): Warning | undefined {
  const { traits, groupable, numbers } = evidence;
  const decimal = reading?.decimal;
  const asFraction = decimal === ',' ? COMMA_OR_GROUP : POINT_OR_GROUP;
  if (!decimal || !(traits & asFraction) || groupable === 0 || groupable === numbers) return undefined;
  if (settingFor(name, options.decimal)) return undefined;
  return {
    code: 'ambiguous-number',
    message: `Column ${quote(name)} holds ${exampleOf(evidence, asFraction)} among whole numbers, and it was read as a fraction. ${askForMark(name, decimal, 'thousands')}`,
  };
}

/** How to confirm or correct the decimal mark that was taken. */
export function askForMark(name: string, taken: DecimalMark, otherwise: 'thousands' | 'decimals'): string {
  const setting = `{ ${JSON.stringify(name)}: "${taken === '.' ? ',' : '.'}" }`;
  return `If the mark sets off ${otherwise}, set source.decimal to ${setting}; if not, to "${taken}".`;
}
