// Delta's arrays of Roaring bitmaps: https://github.com/RoaringBitmap/RoaringFormatSpec

/** The portable form is the one that is written. The protocol's own example has the older one. */
const MAGIC = { portable: 1_681_511_377, older: 1_681_511_376 };
const COOKIE = { withoutRuns: 12_346, withRuns: 12_347 };
/** With runs, a bitmap of fewer containers stores no offsets. */
const FEWEST_WITH_OFFSETS = 4;
const LARGEST_ARRAY = 4096;
const CONTAINER_VALUES = 2 ** 16;

type OnRun = (start: number, length: number) => void;

/** Gives the values as runs. Returns false if the bytes are not exactly one bitmap. */
export function forEachRun(bytes: Buffer, onRun: OnRun): boolean {
  try {
    const isPortable = bytes.readUInt32LE() === MAGIC.portable;
    if (!isPortable && bytes.readUInt32BE() !== MAGIC.older) return false;
    const buckets = isPortable ? Number(bytes.readBigUInt64LE(4)) : bytes.readUInt32BE(4);
    let at = isPortable ? 12 : 8;
    // Before each bucket stand its values' high bits or, in the older form, its size.
    for (let bucket = 0; bucket < buckets; bucket++)
      at = readBucket(bytes, at + 4, (isPortable ? bytes.readUInt32LE(at) : bucket) * 2 ** 32, onRun);
    return at === bytes.length;
  } catch (error) {
    if (error instanceof RangeError) return false;
    throw error;
  }
}

/** Reads a 32-bit bitmap, and returns where it ends. */
function readBucket(bytes: Buffer, start: number, high: number, onRun: OnRun): number {
  const cookie = bytes.readUInt16LE(start);
  const hasRuns = cookie === COOKIE.withRuns;
  if (!hasRuns && cookie !== COOKIE.withoutRuns) throw new RangeError('Not a Roaring bitmap');
  const containers = hasRuns ? bytes.readUInt16LE(start + 2) + 1 : bytes.readUInt32LE(start + 4);
  const runFlags = start + 4;
  const headers = runFlags + (hasRuns ? Math.ceil(containers / 8) : 4);
  let at = headers + (hasRuns && containers < FEWEST_WITH_OFFSETS ? 4 : 8) * containers;
  const isSet = (bits: number, bit: number) => (bytes.readUInt8(bits + (bit >> 3)) >> (bit & 7)) & 1;

  for (let container = 0; container < containers; container++) {
    const base = high + bytes.readUInt16LE(headers + 4 * container) * CONTAINER_VALUES;
    const cardinality = bytes.readUInt16LE(headers + 4 * container + 2) + 1;
    if (hasRuns && isSet(runFlags, container)) {
      const end = at + 2 + 4 * bytes.readUInt16LE(at);
      for (at += 2; at < end; at += 4) onRun(base + bytes.readUInt16LE(at), bytes.readUInt16LE(at + 2) + 1);
    } else if (cardinality <= LARGEST_ARRAY) {
      for (const end = at + 2 * cardinality; at < end; at += 2) onRun(base + bytes.readUInt16LE(at), 1);
    } else {
      for (let value = 0; value < CONTAINER_VALUES; value++) if (isSet(at, value)) onRun(base + value, 1);
      at += CONTAINER_VALUES / 8;
    }
  }
  return at;
}
