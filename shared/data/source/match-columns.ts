// Matches columns by name across files and partitions.

import { quote, UserError, type Warning } from '../../errors.ts';
import { counted } from '../../words.ts';
import { type Evidence, mergeEvidence } from '../formats/cells/evidence.ts';
import type { InputField } from '../formats/cells/field.ts';
import { cellField, type SourceField } from '../formats/source-field.ts';
import { nameKey } from '../table/column.ts';
import { isNumeric } from '../table/widen.ts';
import type { ColumnNotes } from './column-notes.ts';
import { gatherNotes, type LeftOutColumn } from './gather-notes.ts';
import { type Partitions, partitionOf, refuseUnfitPartition } from './partitions.ts';
import type { ShardColumn, SourceRequest } from './plan.ts';
import { attempt, type ColumnSightings, type TextSighting } from './settle-column.ts';
import { settleStoredText } from './settle-stored-text.ts';
import { settleVectors, unreadableColumn } from './settle-vectors.ts';
import { type FileSurvey, type SurveyedFile, wants } from './survey.ts';

const NAMES_SHOWN = 4;

export interface MatchedColumns {
  fields: SourceField[];
  /** For each file, where each field comes from. */
  byFile: ShardColumn[][];
  warnings: Warning[];
  notes: ColumnNotes;
}

interface Origin {
  from: ShardColumn['from'];
  text?: TextSighting;
}

interface PlacedColumn {
  field: SourceField;
  /** One for each file. */
  sources: ShardColumn[];
  warning?: Warning;
}

export function matchColumns(
  request: SourceRequest,
  files: SurveyedFile[],
  partitions: Partitions,
): MatchedColumns {
  refuseStrangers(files);
  const known = new Map(request.known?.map((field) => [nameKey(field.name), field]));
  const sightings = new Map<string, ColumnSightings>();
  const origins = files.map((file) => locateColumns(file, partitions, sightings));
  const isWanted = wants(request);
  const isOptional = wants({ columns: request.optional ?? [] });
  const isTrainedOn = (key: string) =>
    files.some(({ file }, i) => file.role === 'train' && origins[i].has(key));

  const unsettled: LeftOutColumn[] = [];

  function placeVectors(key: string, column: ColumnSightings): PlacedColumn | undefined {
    const isNamed = request.columns !== 'all';
    const field = settleVectors(column, isNamed, known.get(key));
    if ('reason' in field) {
      if (isNamed) throw unreadableColumn(column.name, field);
      unsettled.push({ name: column.name, ...field });
      return undefined;
    }
    const sources = origins.map((ofFile): ShardColumn => {
      const from = ofFile.get(key)?.from ?? { constant: null };
      return { field: cellField(field), from, vectorSize: field.size };
    });
    return { field, sources };
  }

  function place(key: string, column: ColumnSightings): PlacedColumn | undefined {
    const knownField = known.get(key);
    if (column.vectors.length > 0 || knownField?.type === 'vector') return placeVectors(key, column);
    const settled = settleStoredText(column, request.options, knownField);
    const { field, byFile } = settled;
    if (partitions.kept.length < request.files.length)
      refuseRetypedPartition(field, partitions.fields.get(key));
    const sources = files.map(({ file }, i) => {
      const { from, text } = origins[i].get(key) ?? { from: { constant: null } };
      if ('constant' in from) refuseUnfitPartition(file, from.constant, field);
      return { field: (text && byFile.get(text)) ?? field, from };
    });
    return { field, sources, warning: settled.warning };
  }

  const matched: Omit<MatchedColumns, 'notes'> = { fields: [], byFile: files.map(() => []), warnings: [] };
  for (const [key, column] of sightings) {
    const isNeeded =
      isWanted(key) && (request.columns !== 'all' || request.known !== undefined || isTrainedOn(key));
    if (!isNeeded && !isOptional(key)) continue;
    const placed = isNeeded ? place(key, column) : attempt(() => place(key, column));
    if (!placed) continue;
    matched.fields.push(placed.field);
    for (const [i, source] of placed.sources.entries())
      matched.byFile[i].push(isNeeded ? source : { ...source, isOptional: true });
    if (!isNeeded) continue;
    if (placed.warning) matched.warnings.push(placed.warning);
    const lacking = files.filter((_, i) => !origins[i].has(key));
    // Training refuses, or leaves out, a column that no test file has.
    const tests = files.filter(({ file }) => file.role === 'test');
    const isUntested =
      request.columns === 'all' &&
      lacking.length === tests.length &&
      lacking.every(({ file }) => file.role === 'test');
    if (lacking.length > 0 && !isUntested) matched.warnings.push(missingColumn(placed.field.name, lacking));
  }
  const { notes, warnings } = gatherNotes(files, unsettled);
  return { ...matched, notes, warnings: [...warnings, ...matched.warnings] };
}

/** Adds the file's wanted columns to the sightings. As in Spark, a partition hides a column of its name. */
function locateColumns(
  { file: sourceFile, survey }: SurveyedFile,
  partitions: Partitions,

  sightings: Map<string, ColumnSightings>,
): Map<string, Origin> {
  const origins = new Map<string, Origin>();
  const file = sourceFile.relativePath;
  const partition = partitionOf(sourceFile);
  const siblings = [numbersIn(survey)];
  const delimiter = survey.format === 'csv' ? survey.layout.delimiter : ',';
  function sightingsOf(name: string): ColumnSightings {
    const column = sightings.get(nameKey(name)) ?? { name, texts: [], typed: [], vectors: [] };
    sightings.set(nameKey(name), column);
    return column;
  }

  for (const column of survey.wanted) {
    if (partition.has(nameKey(column.name))) continue;
    const origin: Origin = { from: { position: column.position } };
    const { texts, typed, vectors } = sightingsOf(column.name);
    if (column.vector) vectors.push({ file, ...column.vector });
    else if (column.evidence) {
      const isStored = survey.format === 'parquet';
      origin.text = { file, evidence: column.evidence, delimiter, siblings, isStored };
      texts.push(origin.text);
    } else if ('type' in column && column.type) typed.push({ file, type: column.type });
    origins.set(nameKey(column.name), origin);
  }
  for (const [key, { name, type }] of partitions.fields) {
    const entry = partition.get(key);
    if (!entry) continue;
    sightingsOf(name).typed.push({ file, type });
    origins.set(key, { from: { constant: entry.text } });
  }
  return origins;
}

/** The file's columns of numbers as one, which keeps the work linear in the columns. */
function numbersIn({ wanted }: FileSurvey): Evidence {
  return mergeEvidence(
    wanted
      .flatMap(({ evidence, isOptional }) => (isOptional || !evidence ? [] : [evidence]))
      .filter(({ numbers, values }) => numbers === values),
  );
}

/** A file that shares no column with the rest would add only nulls: it lacks its header, or is no part of the data. */
function refuseStrangers(files: SurveyedFile[]): void {
  const size = ({ survey }: SurveyedFile) => [survey.wanted.length, survey.rows];
  const reference = files.reduce((best, file) => {
    const [[columns, rows], [bestColumns, bestRows]] = [size(file), size(best)];
    return columns > bestColumns || (columns === bestColumns && rows > bestRows) ? file : best;
  });
  const keys = new Set(reference.survey.names.map(nameKey));
  const stranger = files.find(({ survey }) => !survey.names.some((name) => keys.has(nameKey(name))));
  if (!stranger || stranger === reference) return;
  const file = stranger.file.relativePath;
  const shown = stranger.survey.names.slice(0, NAMES_SHOWN).map(quote).join(', ');
  throw new UserError(
    'unrelated-file',
    `${file} has none of the columns of ${reference.file.relativePath}; its own begin ${shown}. Remove it from the data or, if it lacks a header, name the columns in source.columns.`,
    { file },
  );
}

/** Folders were skipped by comparing their values as one type, so no other file may turn them into text. */
function refuseRetypedPartition(field: InputField, partition: InputField | undefined): void {
  if (!partition || partition.type === field.type || isNumeric(field.type)) return;
  throw new UserError(
    'conflicting-types',
    `Column ${quote(field.name)} is ${partition.type} in the folders' names and ${field.type} in other files. Give its type in source.types.`,
    { column: field.name },
  );
}

function missingColumn(name: string, lacking: SurveyedFile[]): Warning {
  const others = lacking.length > 1 ? ` and ${counted(lacking.length - 1, 'other file')}` : '';
  return {
    code: 'missing-column',
    message: `Column ${quote(name)} is missing from ${lacking[0].file.relativePath}${others}, and is null there.`,
  };
}
