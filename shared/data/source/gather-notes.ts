import { quote, type Warning } from '../../errors.ts';
import { nameKey } from '../table/column.ts';
import { type ColumnNotes, UNNAMED_INDEX } from './column-notes.ts';
import type { FileSurvey, SurveyedFile } from './survey.ts';

export type LeftOutColumn = ColumnNotes['leftOut'][number] & { file: string };

/** Each column once, however many files have it. `unsettled` are those whose files don't agree. */
export function gatherNotes(
  files: readonly SurveyedFile[],
  unsettled: readonly LeftOutColumn[],
): { notes: ColumnNotes; warnings: Warning[] } {
  const noted = files.flatMap(({ file, survey }) =>
    survey.notes ? { file: file.relativePath, ...survey.notes } : [],
  );
  const unreadable = noted.flatMap(({ file, leftOut }) => leftOut.map((column) => ({ ...column, file })));
  const leftOut = new Map<string, LeftOutColumn>();
  for (const column of [...unreadable, ...unsettled])
    if (!leftOut.has(nameKey(column.name))) leftOut.set(nameKey(column.name), column);
  const all = (kind: 'indexes' | 'structs' | 'nested') => noted.flatMap((notes) => notes[kind]);
  return {
    notes: {
      leftOut: Array.from(leftOut.values(), ({ name, reason }) => ({ name, reason })),
      indexes: [...new Set([...all('indexes'), ...files.flatMap(({ survey }) => unnamedIndexes(survey))])],
      structs: [...new Set(all('structs'))],
      nested: [...new Set(all('nested'))],
    },
    warnings: Array.from(leftOut.values(), ({ file, name, reason }) => ({
      code: 'column-left-out',
      message: `${file}: column ${quote(name)} ${reason}.`,
    })),
  };
}

function unnamedIndexes(survey: FileSurvey): string[] {
  const { names } = survey;
  // A header's empty cells are named _c0, _c1 and so on, and so are all the columns of a file that has no header.
  const firstNamed = names.findIndex((name, position) => name !== `_c${position}`);
  const header = survey.format === 'csv' ? survey.layout.header : undefined;
  const areBlank = header !== undefined && !header.includes('_c0');
  // Spark keeps the name _c0 when it writes what it has read from pandas.
  const unnamed = firstNamed === 1 || (firstNamed > 1 && areBlank) ? names.slice(0, firstNamed) : [];
  return [...unnamed, ...names.filter((name) => UNNAMED_INDEX.test(name))];
}
