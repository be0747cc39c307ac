// What the converters of JSON and of workbooks take and give.
import type { Warning } from '../../errors.ts';
import type { Chunks } from './chunks.ts';
import type { CsvOptions } from './csv/options.ts';
import type { JsonColumns } from './json/keys.ts';
import type { Origin } from './rows/origin.ts';

export interface ConversionOptions {
  encoding?: string;
  sheet?: string | number;
  /** For a file that is scored. Each JSON row keeps its own text, and a workbook needn't have `sheet`. */
  isScoring: boolean;
}

export interface Conversion<Summary> {
  /** Each holds whole rows. */
  chunks: Chunks;
  /** Of the rows so far. */
  summary(): Summary;
}

export interface TableRequest {
  options: CsvOptions;
  /** Names that a sheet's header is likely to hold. */
  expected: readonly string[];
  isScoring: boolean;
}

export interface ConvertedTable {
  names: string[];
  origin: Origin;
  /** Where its rows lie among those converted. */
  start: number;
  end: number;
  lists: JsonColumns['lists'];
  warnings: Warning[];
}
