import { createHash } from 'node:crypto';

/** A name for a JSON value, safe in a blob path. */
export function digest(value: unknown): string {
  return createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32);
}
