// Gives one column one type over all files, and each CSV file the reading that suits it.
import { quote, UserError, type Warning } from '../../errors.ts';
import { decideField } from '../formats/cells/decide.ts';
import { type Evidence, mergeEvidence } from '../formats/cells/evidence.ts';
import type { InputField, Reading } from '../formats/cells/field.ts';
import { markWarning } from '../formats/cells/mark-warning.ts';
import { type CellOptions, declaredType, settingFor } from '../formats/cells/options.ts';
import { asCodes, textWarning } from '../formats/cells/text-columns.ts';
import type { ScalarType } from '../table/column.ts';
import { widen } from '../table/widen.ts';
import type { VectorSurvey } from './survey.ts';

/** The column as text in one file. */
export interface TextSighting {
  file: string;
  evidence: Evidence;
  delimiter: string;
  siblings: Evidence[];
  /** The file is Parquet, and has it as text on purpose or by accident. */
  isStored: boolean;
}

/** The column in a Parquet file or a partition. */
export interface TypedSighting {
  file: string;
  type: ScalarType;
}

export interface ColumnSightings {
  name: string;
  texts: TextSighting[];
  typed: TypedSighting[];
  vectors: (VectorSurvey & { file: string })[];
}

export interface SettledColumn {
  /** As the model will read it. */
  field: InputField;
  /** As each CSV file is read, where that may differ. */
  byFile: Map<TextSighting, InputField>;
  warning?: Warning;
}

export function settleColumn(
  column: ColumnSightings,
  options: CellOptions,
  known?: InputField,
): SettledColumn {
  const { name, texts, typed } = column;
  if (known) {
    const decide = (text: TextSighting) =>
      inFile(text, () => decideField(known.name, text.evidence, options, { ...text, known }));
    return { field: known, byFile: new Map(texts.map((text) => [text, decide(text)])) };
  }

  // A file whose cells are all null says nothing of the type.
  const telling = texts.filter(({ evidence }) => evidence.values > 0);
  const decided =
    typed.some(({ type }) => type === 'string') && !declaredType(name, options)
      ? []
      : groupsOf(telling).flatMap((group) => decideGroup(name, group, options));
  const types = [...typed, ...decided.map(([{ file }, { type }]) => ({ file, type }))];
  const type = declaredType(name, options) ?? widen(types.map(({ type }) => type));
  const warning = declaredType(name, options) ? undefined : conflictWarning(name, type, types);
  if (texts.length === 0) return { field: { name, type }, byFile: new Map(), warning };

  if (type === 'string' || decided.length === 0) {
    const evidence = mergeEvidence(texts.map((text) => text.evidence));
    const field = decideField(name, evidence, options, { known: { name, type } });
    // The evidence says nothing of what a Parquet file holds.
    const codes = typed.length === 0 ? asCodes(field, evidence, options) : undefined;
    if (codes) return { ...codes, byFile: new Map() };
    return { field, byFile: new Map(), warning: warning ?? textWarning(field, evidence, options) };
  }
  const reading = commonReading(decided.map(([, field]) => field.reading ?? {}));
  return {
    field: { name, type, reading },
    byFile: new Map(decided.map(([text, field]) => [text, { ...field, type }])),
    warning: markWarning(
      { name, type, reading },
      mergeEvidence(telling.map((text) => text.evidence)),
      options,
    ),
  };
}

/** Files with one separator most likely come from one system, and so share its conventions. */
function groupsOf(texts: TextSighting[]): TextSighting[][] {
  const delimiters = new Set(texts.map(({ delimiter }) => delimiter));
  return Array.from(delimiters, (delimiter) => texts.filter((text) => text.delimiter === delimiter));
}

type Decided = [TextSighting, InputField];

function decideGroup(name: string, group: TextSighting[], options: CellOptions): Decided[] {
  const alone = (text: TextSighting) => inFile(text, () => decideField(name, text.evidence, options, text));
  if (group.length === 1) return [[group[0], alone(group[0])]];

  // Together, since a file of 2 January can't tell day from month, and its neighbour of 13 January can.
  const evidence = mergeEvidence(group.map((text) => text.evidence));
  const siblings = group.flatMap((text) => text.siblings);
  const pooled = decideField(name, evidence, options, { delimiter: group[0].delimiter, siblings });
  if (pooled.reading?.decimal && !settingFor(name, options.decimal)) {
    return group.map((text) => [text, withOwnDecimalMark(text, pooled, options)]);
  }
  const isOneKind = evidence.values === evidence.numbers || evidence.values === evidence.dates;
  if (pooled.type !== 'string' || !isOneKind || declaredType(name, options))
    return group.map((text) => [text, pooled]);

  // No one reading fits them all. Each file may still follow a convention of its own, unless one holds codes.
  const holdsCodes = (text: TextSighting) => attempt(() => alone(text))?.type === 'string';
  return group.some(holdsCodes)
    ? group.map((text) => [text, pooled])
    : group.map((text) => [text, alone(text)]);
}

/** The file's other columns say more about its `1,234` than other files do. */
function withOwnDecimalMark(text: TextSighting, pooled: InputField, options: CellOptions): InputField {
  const own = decideField(pooled.name, text.evidence, options, { ...text, known: pooled });
  return own.reading?.decimal === pooled.reading?.decimal
    ? pooled
    : { ...own, type: declaredType(own.name, options) ?? 'double' };
}

/** Where the files disagree, the model keeps no convention, and a request must show its own. */
function commonReading(readings: Reading[]): Reading {
  const common: Reading = Object.assign({}, ...new Set(readings));
  for (const key of ['decimal', 'dateOrder', 'unit'] as const) {
    if (readings.some((reading) => reading[key] !== undefined && reading[key] !== common[key]))
      delete common[key];
  }
  return common;
}

function conflictWarning(name: string, type: ScalarType, types: TypedSighting[]): Warning | undefined {
  const one = type === 'string' ? types.find((sighting) => sighting.type !== 'string') : undefined;
  const other = one && types.find((sighting) => widen([one.type, sighting.type]) === 'string');
  if (!one || !other) return undefined;
  return {
    code: 'read-as-text',
    message: `Column ${quote(name)} is read as text, because it is ${one.type} in ${one.file} and ${other.type} in ${other.file}. Give its type in source.types.`,
  };
}

/** Nothing where the user would be refused. */
export function attempt<Result>(decide: () => Result): Result | undefined {
  try {
    return decide();
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

function inFile({ file }: TextSighting, decide: () => InputField): InputField {
  try {
    return decide();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(error.code, `${file}: ${error.message}`, { ...error.location, file });
  }
}
