import type { Sizing } from '../../engine/flow/context.ts';
import { UserError, type Warning } from '../../errors.ts';
import { sum } from '../../sum.ts';
import { counted } from '../../words.ts';
import { parseExpression } from '../sql/parse.ts';
import { nameKey } from '../table/column.ts';
import { matchColumns } from './match-columns.ts';
import { partitionOf, readPartitions } from './partitions.ts';
import type { Role, SourceFile, SourcePlan, SourceRequest, SourceShard } from './plan.ts';
import { rowGroupRuns } from './row-groups.ts';
import type { SurveyedFile } from './survey.ts';

const WARNINGS_OF_A_KIND = 3;
/** Each names a column that the reader must hear of. */
const NEVER_FOLDED = ['read-as-text', 'ambiguous-number'];

export function assemblePlan(
  request: SourceRequest,
  surveyed: SurveyedFile[],
  sizing: Sizing,
): { plan: SourcePlan; shards: SourceShard[] } {
  const partitions = readPartitions(request);
  refuseEmpty(request, surveyed);
  const files = surveyed.filter(
    ({ survey }) => survey.rows > 0 || (survey.format === 'csv' && survey.ranges.length > 0),
  );
  const { fields, byFile, warnings, notes } = matchColumns(request, files, partitions);
  const filters = request.filters.map(parseExpression);
  const skipBadRows = request.options.badRows === 'skip';
  const shards: SourceShard[] = [];
  const rows = { train: 0, test: 0 };
  const loggedRows = (listed: SourceFile[]) => sum(listed.map(({ statistics }) => statistics?.rows ?? 0));
  let rowsPruned = loggedRows(request.files) - loggedRows(partitions.kept);

  files.forEach(({ file: sourceFile, survey }, i) => {
    const { role, statistics: _statistics, ...file } = sourceFile;
    const common = { role, file, columns: byFile[i], skipBadRows, verbatim: request.verbatim ?? false };
    let kept = survey.rows;
    if (survey.format === 'csv') {
      const { layout, unpacked } = survey;
      for (const { firstRow, ...range } of survey.ranges) {
        shards.push({ ...common, firstRow, part: { format: 'csv', ...range, layout, unpacked } });
      }
    } else {
      const runs = rowGroupRuns(sourceFile, survey, byFile[i], filters, sizing);
      for (const { firstRow, ...run } of runs)
        shards.push({ ...common, firstRow, part: { format: 'parquet', ...run } });
      kept = sum([...new Set(runs.flatMap((run) => run.rowGroups))].map((at) => survey.rowGroups[at].rows));
    }
    rows[role] += kept;
    rowsPruned += survey.rows - kept;
  });
  if (rows.train === 0 && rowsPruned > 0) throw filteredOut(request);

  const plan: SourcePlan = {
    fields,
    notes,
    available: { train: availableColumns(files, 'train'), test: availableColumns(files, 'test') },
    rows,
    warnings: firstOfEachKind([...files.flatMap(({ survey }) => survey.warnings), ...warnings]),
    rowsPruned,
    filesPruned: request.files.length - partitions.kept.length,
    cacheKeys: surveyed.flatMap(({ key, survey }) =>
      survey.format === 'csv' && survey.unpacked ? [key, survey.unpacked.prefix] : [key],
    ),
  };
  return { plan, shards };
}

/** An empty part among others is fine. */
function refuseEmpty(request: SourceRequest, surveyed: SurveyedFile[]): void {
  if (request.files.length === 0)
    throw new UserError('no-data', 'There are no data files. Add CSV, JSON, Excel or Parquet files.');
  for (const role of ['train', 'test'] as const) {
    const listed = request.files.filter((file) => file.role === role).length;
    const files = surveyed.filter(({ file }) => file.role === role);
    if (listed === 0 || files.some(({ survey }) => survey.rows > 0)) continue;
    if (files.length < listed) throw filteredOut(request);

    const [{ file, survey }] = files;
    const badRow = files.map(({ survey }) => survey.format === 'csv' && survey.firstBadRow).find(Boolean);
    const state = survey.names.length === 0 ? 'is empty' : 'names its columns but has no rows';
    const others =
      listed > 1
        ? `, and the ${counted(listed - 1, `other ${role === 'test' ? 'test ' : ''}file`)} no rows either`
        : '';
    const message = badRow
      ? `Every row was skipped. The first: ${badRow}`
      : `${file.relativePath} ${state}${others}. Check the export that made it, and upload it again.`;
    throw new UserError('no-rows', message, { file: file.relativePath });
  }
}

function filteredOut({ filters }: SourceRequest): UserError {
  const conditions = filters.map((filter) => filter.trim().replace(/\s+/g, ' ')).join('; ');
  return new UserError(
    'no-rows',
    `No rows are left after the filters: the files' folders and statistics show that none can pass. Compare these with the data: ${conditions}`,
  );
}

function availableColumns(files: SurveyedFile[], role: Role): string[] {
  const names = new Map<string, string>();
  for (const { file, survey } of files) {
    if (file.role !== role) continue;
    const inFolders = Array.from(partitionOf(file).values(), ({ name }) => name);
    for (const name of [...survey.names, ...inFolders])
      if (!names.has(nameKey(name))) names.set(nameKey(name), name);
  }
  return [...names.values()];
}

/** Ten thousand files from one system all draw the same warning. */
function firstOfEachKind(warnings: Warning[]): Warning[] {
  return [...new Set(warnings.map(({ code }) => code))].flatMap((code) => {
    const alike = warnings.filter((warning) => warning.code === code);
    const shown = alike.slice(0, WARNINGS_OF_A_KIND);
    if (alike.length === shown.length || NEVER_FOLDED.includes(code)) return alike;
    const last = `${shown.pop()?.message} (${alike.length - WARNINGS_OF_A_KIND} more like this are not shown.)`;
    return [...shown, { code, message: last }];
  });
}
