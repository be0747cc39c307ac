// A Delta table at one version, as https://github.com/delta-io/delta/blob/master/PROTOCOL.md defines it.

import { mapConcurrently } from '../../../concurrently.ts';
import { quote } from '../../../errors.ts';
import { findField, nameKey } from '../../table/column.ts';
import type { PartitionValue, Snapshot, SnapshotOptions } from '../table.ts';
import type { TableFolder } from '../table-folder.ts';
import type { Add, Protocol } from './actions.ts';
import { deletionVectorLocator } from './deletion-vector.ts';
import { logSegment } from './log-segment.ts';
import { replay } from './replay.ts';
import { type DeltaColumn, readSchema } from './schema.ts';
import { statisticsReader } from './statistics.ts';

const NEWEST_READER_VERSION = 3;
/** A variant's column is left out like a map, so its table can be read. */
const READER_FEATURES = new Set([
  'columnMapping',
  'deletionVectors',
  'timestampNtz',
  'typeWidening',
  'v2Checkpoint',
  'vacuumProtocolCheck',
  'variantShredding',
  'variantType',
]);

export async function readSnapshot(
  folder: TableFolder,
  { version, filtered = [] }: SnapshotOptions,
): Promise<Snapshot> {
  const segment = await logSegment(folder, version);
  const { protocol, metadata, files } = await replay(folder, segment, filtered.length > 0);
  if (!protocol || !metadata)
    throw folder.damaged(`its log has no ${protocol ? 'metaData' : 'protocol'} action`);
  checkProtocol(folder, protocol);
  const provider = metadata.format?.provider ?? 'parquet';
  if (provider.toLowerCase() !== 'parquet') throw folder.unsupported(`the file format ${quote(provider)}`);

  const schema = readSchema(folder, metadata, protocol.minReaderVersion >= 2);
  const partitionColumns = (metadata.partitionColumns ?? []).map((name) => {
    const column = findField(schema, name);
    if (!column) throw folder.damaged(`its schema lacks the partition column ${quote(name)}`);
    return column;
  });
  const statisticsOf = filtered.length > 0 ? statisticsReader(schema, filtered) : undefined;
  const locate = deletionVectorLocator(folder);
  return {
    version: segment.version,
    schema,
    files: await mapConcurrently([...files.values()], async (add) => ({
      path: folder.pathOf(add.path),
      partition: partitionColumns.map((column) => partitionValue(add, column)),
      deletions: add.deletionVector ? await locate(add.deletionVector) : undefined,
      statistics: statisticsOf?.(add),
    })),
  };
}

function checkProtocol(folder: TableFolder, { minReaderVersion, readerFeatures }: Protocol): void {
  if (minReaderVersion > NEWEST_READER_VERSION)
    throw folder.unsupported(`reader version ${minReaderVersion}`);
  const lacking = (readerFeatures ?? []).filter(
    (feature) => !READER_FEATURES.has(feature.replace(/-preview$/, '')),
  );
  if (lacking.length === 0) return;
  throw folder.unsupported(
    `the reader feature ${lacking.map(quote).join(' and ')}`,
    'Write its rows to a new table without it, or to Parquet files.',
  );
}

/** Empty text is null, whatever the type. */
function partitionValue(
  { partitionValues }: Add,
  { name, physicalName, type = 'string' }: DeltaColumn,
): PartitionValue {
  const key = partitionValues.has(physicalName)
    ? physicalName
    : [...partitionValues.keys()].find((key) => nameKey(key) === nameKey(physicalName));
  return { name, type, text: partitionValues.get(key ?? '') || null };
}
