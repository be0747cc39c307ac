// Parquet's runs of small integers, which hold its null flags and its dictionary indices.
import { intAt, setInt } from './arrays';

const UNSOUND = -1;

/**
 * Reads `count` integers of up to 31 bits from the bytes `from..end`. Gives how many of them are not 0, or −1 if
 * the runs are unsound.
 */
export function unpackRuns(from: usize, end: usize, bits: i32, count: i32, target: usize): i32 {
  const mask = (u64(1) << bits) - 1;
  let at = from;
  let zeros = 0;
  for (let done = 0; done < count; ) {
    let header: u64 = 0;
    for (let shift = 0; ; shift += 7) {
      if (at >= end || shift > 28) return UNSOUND;
      header |= u64(load<u8>(at) & 127) << shift;
      if (load<u8>(at++) < 128) break;
    }
    const isPacked = (header & 1) === 1;
    const length = i32(min<u64>((header >> 1) << (isPacked ? 3 : 0), u64(count - done)));
    const runBytes = ((isPacked ? u64(length) : 1) * u64(bits) + 7) >> 3;
    if (length === 0 || runBytes > u64(end - at)) return UNSOUND;
    if (isPacked) {
      for (let i = 0, bit = 0; i < length; i++, bit += bits) {
        const value = i32((load<u64>(at + (bit >> 3)) >> (bit & 7)) & mask);
        setInt(target, done + i, value);
        zeros += i32(value === 0);
      }
    } else {
      const value = load<u64>(at) & ((u64(1) << (8 * runBytes)) - 1);
      if (value > mask) return UNSOUND;
      // Four at a time: the next run writes over the excess.
      for (let i = done; i < done + length; i += 4) v128.store(target + (i << 2), i32x4.splat(i32(value)));
      if (value === 0) zeros += length;
    }
    at += usize(runBytes);
    done += length;
  }
  return count - zeros;
}

/** Writes the entry, of up to 16 bytes, that each index names. False if one is not below `size`. */
export function lookUpEntries(
  count: i32,
  indices: usize,
  size: i32,
  width: usize,
  entries: usize,
  target: usize,
): bool {
  for (let i = 0, to = target; i < count; i++, to += width) {
    const index = u32(intAt(indices, i));
    if (index >= u32(size)) return false;
    v128.store(to, v128.load(entries + index * width));
  }
  return true;
}
