// The numbers that the Parquet format gives to the fields of its footer and page headers, and to their values.

export const MAGIC = new TextEncoder().encode('PAR1');

export const FILE = {
  version: 1,
  schema: 2,
  rows: 3,
  rowGroups: 4,
  keyValues: 5,
  columnOrders: 7,
  encryption: 8,
  signingKey: 9,
};
export const KEY_VALUE = { key: 1, value: 2 };
export const ELEMENT = {
  physical: 1,
  width: 2,
  repetition: 3,
  name: 4,
  children: 5,
  converted: 6,
  scale: 7,
  fieldId: 9,
  logical: 10,
};
export const ROW_GROUP = { chunks: 1, bytes: 2, rows: 3 };
export const CHUNK = { otherFile: 1, offset: 2, details: 3, encryption: 8 };
export const DETAILS = {
  physical: 1,
  encodings: 2,
  path: 3,
  codec: 4,
  values: 5,
  uncompressedBytes: 6,
  storedBytes: 7,
  dataOffset: 9,
  indexOffset: 10,
  dictionaryOffset: 11,
  statistics: 12,
  bloomOffset: 14,
  bloomBytes: 15,
  sizeStatistics: 16,
};
export const SIZE_STATISTICS = { textBytes: 1 };
export const STATISTICS = { legacyMax: 1, legacyMin: 2, nulls: 3, max: 5, min: 6 };

export const PAGE = {
  type: 1,
  uncompressedBytes: 2,
  storedBytes: 3,
  checksum: 4,
  data: 5,
  dictionary: 7,
  data2: 8,
};
/** Each has its value of `PAGE.type`, and then its own fields. Null flags are the format's "definition levels". */
export const DATA_PAGE = { type: 0, rows: 1, encoding: 2, flagEncoding: 3 };
export const DICTIONARY_PAGE = { type: 2, entries: 1, encoding: 2 };
export const DATA_PAGE_2 = {
  type: 3,
  rows: 1,
  nulls: 2,
  encoding: 4,
  flagBytes: 5,
  repetitionBytes: 6,
  isCompressed: 7,
};
export const ENCODING = { plain: 0, plainDictionary: 2, runs: 3, runDictionary: 8 };

export const PHYSICAL_TYPES = [
  'boolean',
  'int32',
  'int64',
  'int96',
  'float',
  'double',
  'bytes',
  'fixed',
] as const;
export type PhysicalType = (typeof PHYSICAL_TYPES)[number];

export const REPETITION = { required: 0, optional: 1, repeated: 2 };
export const CODEC = { none: 0, snappy: 1, lzo: 3 };
export const TYPE_DEFINED_ORDER = 1;

export const LOGICAL = {
  string: 1,
  map: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  time: 7,
  timestamp: 8,
  integer: 10,
  null: 11,
  json: 12,
  uuid: 14,
  float16: 15,
};
export const LOGICAL_PARAMETER = { scale: 1, unit: 2, bits: 1, isSigned: 2 };
export const TIME_UNITS = [undefined, 'millis', 'micros', 'nanos'] as const;
export type TimeUnit = 'millis' | 'micros' | 'nanos';

/** The annotations of old writers. */
export const CONVERTED = {
  utf8: 0,
  map: 1,
  mapEntry: 2,
  list: 3,
  enum: 4,
  decimal: 5,
  date: 6,
  timeMillis: 7,
  timeMicros: 8,
  timestampMillis: 9,
  timestampMicros: 10,
  uint8: 11,
  int8: 15,
  int64: 18,
  json: 19,
};

/** The key under which Arrow's writers keep their own schema. */
export const ARROW_SCHEMA = 'ARROW:schema';
