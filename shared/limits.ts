const KIB = 1024;
export const MIB = 1024 * KIB;
export const GIB = 1024 * MIB;

/** Past any of these the input is refused. docs/limits.md states them. */
export const LIMITS = {
  fieldBytes: 16 * MIB,
  recordBytes: 64 * MIB,
  columns: 10_000,
  categories: 1_000_000,
  /** Of a label that is not a quantity. */
  labelValues: 1_000,
  features: 2 ** 24,
  /** The uncompressed size of what is decoded at once from a Parquet row group: in a slice, one column's pages. */
  rowGroupBytes: 512 * MIB,
  decompressedBytes: 16 * GIB,
  zipEntries: 10_000,
  /** The decoder's own default, which it enforces. */
  zstdWindowBytes: 128 * MIB,
  /** One step parses all of a JSON file or a sheet, so these bound its time. */
  jsonBytes: 8 * GIB,
  sheetBytes: 4 * GIB,
  jsonDepth: 100,
  /** The XML of a workbook's shared strings, and of each other part that is held in memory. */
  sharedStringBytes: 256 * MIB,
  workbookPartBytes: 32 * MIB,
  sheetCellBytes: 128 * KIB,
  mergedRanges: 1_000_000,
  expressionDepth: 200,
  pipelineBytes: 1 * MIB,
  requestBytes: 16 * MIB,
  requestRows: 100_000,
  /** Rows times the scores of a row. */
  requestScores: 1_000_000,
} as const;
