import * as z from 'zod';
import { quote } from '../../../errors.ts';
import { columnType } from '../column-type.ts';
import type { TableColumn } from '../table.ts';
import type { TableFolder } from '../table-folder.ts';
import type { Metadata } from './actions.ts';

const structShape = z.object({
  fields: z.array(
    z.object({
      name: z.string(),
      type: z.unknown(),
      metadata: z
        .object({
          'delta.columnMapping.id': z.int().optional(),
          'delta.columnMapping.physicalName': z.string().optional(),
          'delta.typeChanges': z.unknown().optional(),
        })
        .nullish(),
    }),
  ),
});

export interface DeltaColumn extends TableColumn {
  /** Its name in the files and in the log's partition values and statistics. */
  physicalName: string;
  fields?: DeltaColumn[];
  /** Set where the log's statistics may not be the values as they are read. */
  hasLossyStatistics?: true;
}

export function readSchema(folder: TableFolder, metadata: Metadata, supportsMapping: boolean): DeltaColumn[] {
  const mode =
    (supportsMapping && metadata.configuration.get('delta.columnMapping.mode')?.toLowerCase()) || 'none';
  if (!['none', 'name', 'id'].includes(mode))
    throw folder.unsupported(`the column mapping mode ${quote(mode)}`);

  function columnsOf({ fields }: z.output<typeof structShape>): DeltaColumn[] {
    return fields.map(({ name, type, metadata }) => {
      const physicalName = mode === 'none' ? name : metadata?.['delta.columnMapping.physicalName'];
      const id = mode === 'id' ? metadata?.['delta.columnMapping.id'] : undefined;
      if (physicalName === undefined || (mode === 'id' && id === undefined))
        throw folder.damaged(`its schema does not map the column ${quote(name)}`);
      const nested = structShape.safeParse(type).data;
      // Decimals are logged through doubles, and a widened column's older files in their old type.
      const isLossy = /^(decimal|binary)/.test(String(type)) || metadata?.['delta.typeChanges'] !== undefined;
      return {
        name,
        physicalName,
        storedNames: [physicalName],
        id,
        type: columnType(type),
        fields: nested && columnsOf(nested),
        hasLossyStatistics: isLossy || undefined,
      };
    });
  }
  return columnsOf(folder.parseJson(structShape, metadata.schemaString ?? '', 'its schema'));
}
