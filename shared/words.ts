// Figures as messages and the report write them. Intl is left out because it is slow to load.
import { quote } from './errors.ts';

const NAMES_SHOWN = 12;

export function count(value: number): string {
  return String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(value: number, noun: string, plural = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : plural}`;
}

/** Never rounds "some" to none or to all. */
export function percent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  if (share < 1 && share > 0.999) return '>99.9%';
  return `${Number((100 * share).toFixed(1))}%`;
}

/** To four significant digits, or whole where that is more. */
export function figure(value: number): string {
  const magnitude = Math.abs(value);
  if (magnitude >= 10_000 && magnitude < 1e15) return count(value);
  const rounded = Number(value.toPrecision(4));
  return magnitude >= 1e15 ? rounded.toExponential() : String(rounded);
}

/** A value of the label: text in quotes, a number bare. */
export const labelName = (value: string | number) =>
  typeof value === 'string' ? quote(value) : String(value);

/** The same for texts that differ only in case, padding or Unicode form. */
export const fold = (text: string) => text.normalize('NFKC').trim().toLowerCase();

export function listNames(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).map(quote).join(', ') + more;
}
