// Results go to stdout; progress, warnings and errors to stderr.
import type { Warning } from '../../shared/errors.ts';
import type { Summary } from '../../shared/model/summary.ts';

const CLEAR_LINE = '\r\x1b[K';
let hasStatusLine = false;

/** Users' text must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
}

export function print(text: string): void {
  clearStatus();
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  clearStatus();
  process.stdout.write(`${JSON.stringify(value, null, process.stdout.isTTY ? 2 : 0)}\n`);
}

export function note(text: string): void {
  clearStatus();
  process.stderr.write(`${printable(text)}\n`);
}

export function noteWarnings(warnings: readonly Warning[]): void {
  for (const { code, message } of warnings) note(`warning (${code}): ${message}`);
}

export function noteRemarks({ notices = [], warnings = [] }: Partial<Summary> = {}): void {
  for (const { message } of notices) note(`note: ${message}`);
  noteWarnings(warnings);
}

/** One line that the next output replaces. Only a terminal sees it. */
export function showStatus(text: string): void {
  if (!process.stderr.isTTY) return;
  process.stderr.write(CLEAR_LINE + printable(text).slice(0, (process.stderr.columns || 80) - 1));
  hasStatusLine = true;
}

export function clearStatus(): void {
  if (hasStatusLine) process.stderr.write(CLEAR_LINE);
  hasStatusLine = false;
}
