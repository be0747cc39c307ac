import { isAboutText } from '../../data/formats/cells/text-columns.ts';
import type { Warning } from '../../errors.ts';

export interface ColumnOutcome {
  name: string;
  /** Its text was read as numbers or dates. */
  parsed?: boolean;
  warning?: Warning;
}

/**
 * The warnings of automatic stages and of the source, with one at most on each column of text. That a column is text
 * is no news once stages have read its values, or a derived column has taken its place.
 */
export function columnWarnings(
  ofSource: readonly Warning[],
  columns: readonly ColumnOutcome[],
  derived: readonly string[],
): Warning[] {
  const settled = [...columns.filter(({ parsed }) => parsed).map(({ name }) => name), ...derived];
  const kept = ofSource.filter((warning) => !settled.some((name) => isAboutText(warning, name)));
  const added = columns.flatMap(({ name, warning }) =>
    warning && !kept.some((other) => isAboutText(other, name)) ? warning : [],
  );
  return [...added, ...kept];
}
