import { UserError } from '../../../errors.ts';
import { GIB, MIB } from '../../../limits.ts';

/** Real tables seldom shrink to less than this part of their size. */
const SUSPICIOUS_RATIO = 100;
const BYTES_BEFORE_FORECAST = 32 * MIB;

export interface Growth {
  /** How many of the `total` bytes have been read, and how many they became. */
  read: number;
  total: number;
  written: number;
}

/** A bomb is refused by its forecast, long before it has been unpacked. */
export function refuseUnpackedSize(name: string, { read, total, written }: Growth, limit: number): void {
  const ratio = written / Math.max(1, read);
  const isBomb = written > BYTES_BEFORE_FORECAST && ratio > SUSPICIOUS_RATIO;
  if ((isBomb ? ratio * total : written) > limit) throw unpacksTooLarge(name, limit);
}

export function unpacksTooLarge(name: string, limit: number): UserError {
  const message = `${name} would unpack to more than the limit of ${inUnits(limit)}. Split it, or upload it as uncompressed CSV or as Parquet.`;
  return new UserError('decompressed-too-large', message, { file: name });
}

export function inUnits(bytes: number): string {
  if (bytes < MIB) return `${bytes / 1024} KiB`;
  return bytes < GIB ? `${bytes / MIB} MiB` : `${bytes / GIB} GiB`;
}
