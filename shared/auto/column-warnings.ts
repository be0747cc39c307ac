import type { Warning } from '../errors.ts';
import { isAboutText } from '../formats/cells/text-columns.ts';

export interface ColumnOutcome {
  name: string;
  /** Its text was read as numbers or dates. */
  parsed?: boolean;
  warning?: Warning;
}

/**
 * The warnings of the source and those of automatic stages. The source says of a column only that it is text, which
 * is outdated once stages have said more of it or a derived column has taken its place.
 */
export function columnWarnings(
  ofSource: readonly Warning[],
  columns: readonly ColumnOutcome[],
  derived: readonly string[],
): Warning[] {
  const settled = columns.filter(({ parsed, warning }) => parsed || warning).map(({ name }) => name);
  const names = [...settled, ...derived];
  return [
    ...columns.flatMap(({ warning }) => warning ?? []),
    ...ofSource.filter((warning) => !names.some((name) => isAboutText(warning, name))),
  ];
}
