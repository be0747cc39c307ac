// What a Parquet column's text shows of its type, by the rules of CSV.
import { ignoreUserError } from '../../errors.ts';
import type { Cells } from '../formats/cells/cells.ts';
import { areCodes } from '../formats/cells/decide.ts';
import { type Evidence, gatherEvidence, mergeEvidence } from '../formats/cells/evidence.ts';
import { declaredType } from '../formats/cells/options.ts';
import { WORD } from '../formats/cells/traits.ts';
import type { ParquetReader } from '../formats/parquet/open.ts';
import { NULL_CODE, type StringColumn } from '../table/column.ts';
import { stringColumn } from '../table/values.ts';
import { decodedBytes, slicesOf } from './shard-size.ts';
import type { SurveyRequest } from './survey.ts';

/** Nothing for a column that turns out to hold words or codes, which its statistics mostly show without a page being read. */
export async function surveyText(
  file: string,
  reader: ParquetReader,
  name: string,
  { options, isScoring, capacity }: SurveyRequest,
): Promise<Evidence | undefined> {
  const evidenceOf = (column: StringColumn) => gatherEvidence(cellsOf(column), name, options);
  const isTypeGiven = isScoring || declaredType(name, options) !== undefined;
  const staysText = ({ traits }: Evidence) => !isTypeGiven && ((traits & WORD) !== 0 || areCodes(traits));

  const bounds = reader.rowGroups.map((group) => group.bounds(name));
  const extremes = bounds
    .flatMap((range) => [range?.min, range?.max])
    .filter((end) => typeof end === 'string');
  if (staysText(evidenceOf(stringColumn(extremes)))) return undefined;

  let evidence = mergeEvidence([]);
  const textBytes = await reader.textBytes([name]);
  const slices = reader.rowGroups.flatMap(({ rows }, index) =>
    slicesOf(file, rows, decodedBytes({ rows, textBytes: textBytes[index] }) / capacity).map((slice) => ({
      index,
      slice,
    })),
  );
  for (const { index, slice } of slices) {
    // What can't be read is reported when the rows are.
    const column = (await reader.read([index], [name], undefined, slice).catch(ignoreUserError))?.column(
      name,
    );
    if (column?.type !== 'string') return undefined;
    evidence = mergeEvidence([evidence, evidenceOf(column)]);
    if (staysText(evidence)) return undefined;
  }
  return evidence;
}

/** A null is an empty cell. */
export function cellsOf({ codes, dictionary }: StringColumn): Cells {
  const { bytes, offsets } = dictionary.utf8();
  const starts = new Uint32Array(codes.length);
  const ends = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] === NULL_CODE) continue;
    starts[row] = offsets[codes[row]];
    ends[row] = offsets[codes[row] + 1];
  }
  return { bytes, starts, ends };
}
