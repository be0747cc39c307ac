// Snappy's raw format. Copies go 16 bytes at a time, and so may read and write that far past an array's end.

const LITERAL = 0;
const NEAR_COPY = 1;
const LONGEST_INLINE_LENGTH: u32 = 60;

/** False unless the bytes `from..end` are sound and give exactly `size`. */
export function unsnappy(from: usize, end: usize, target: usize, size: i32): bool {
  let at = from;
  let declared: u64 = 0;
  for (let shift = 0; ; shift += 7) {
    if (at === end || shift > 28) return false;
    declared |= u64(load<u8>(at) & 127) << shift;
    if (load<u8>(at++) < 128) break;
  }
  if (declared !== u64(size)) return false;

  const targetEnd = target + usize(size);
  let to = target;
  while (at < end) {
    const tag = u32(load<u8>(at++));
    const kind = tag & 3;
    let length = (tag >> 2) + 1;
    if (kind === LITERAL) {
      if (length > LONGEST_INLINE_LENGTH) {
        const lengthBytes = length - LONGEST_INLINE_LENGTH;
        length = leadingBytes(at, lengthBytes) + 1;
        at += lengthBytes;
      }
      if (at > end || length === 0 || length > end - at || length > targetEnd - to) return false;
      copyForward(at, to, length);
      at += length;
    } else {
      const distanceBytes: u32 = 1 << (kind - 1);
      let distance = leadingBytes(at, distanceBytes);
      at += distanceBytes;
      if (kind === NEAR_COPY) {
        length = ((tag >> 2) & 7) + 4;
        distance |= (tag >> 5) << 8;
      }
      if (at > end || distance === 0 || distance > to - target || length > targetEnd - to) return false;
      if (distance >= min<u32>(16, length)) copyForward(to - distance, to, length);
      else for (let i: usize = 0; i < length; i++) store<u8>(to + i, load<u8>(to - distance + i));
    }
    to += length;
  }
  return to === targetEnd;
}

function leadingBytes(at: usize, count: u32): u32 {
  return load<u32>(at) & (u32.MAX_VALUE >> (32 - 8 * count));
}

function copyForward(from: usize, to: usize, length: u32): void {
  for (let i: usize = 0; i < length; i += 16) v128.store(to + i, v128.load(from + i));
}
