import avro from 'avsc';
import type { TableFolder } from './table-folder.ts';

/** Snapshot ids fill 64 bits, which the library's own longs refuse. */
const bigLong = avro.types.LongType.__with({
  fromBuffer: (bytes: Buffer) => bytes.readBigInt64LE(),
  toBuffer: (value: bigint) => Buffer.from(BigInt64Array.of(value).buffer),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === 'bigint',
  compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
});

export function isAvro(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'Obj\x01';
}

/** The records of a log's Avro file. Longs are bigints. */
export async function readAvro(folder: TableFolder, path: string, bytes: Buffer): Promise<unknown[]> {
  if (!isAvro(bytes)) throw folder.damaged(`${path} is not Avro`);
  const decoder = new avro.streams.BlockDecoder({
    parseHook: (schema) => avro.Type.forSchema(schema, { registry: { long: bigLong }, wrapUnions: 'never' }),
  });
  let sync: Buffer | undefined;
  decoder.on('metadata', (_type, _codec, header) => {
    sync = header.sync;
  });
  const records: unknown[] = [];
  try {
    for await (const record of decoder.end(bytes)) records.push(record);
  } catch (error) {
    const codec = /unknown codec: (\w+)/.exec(String(error))?.[1];
    throw codec
      ? folder.unsupported(`Avro compressed with ${codec}`)
      : folder.damaged(`${path} is not sound Avro`);
  }
  // The library takes a file that is cut short for one with fewer records.
  if (!sync?.equals(bytes.subarray(-sync.length))) throw folder.damaged(`${path} is cut short`);
  return records;
}
