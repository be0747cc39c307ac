// MurmurHash3 as Spark 3 has it, on four words at once. Reference implementation: shared/stages/text/murmur3.ts.
import { intAt } from './arrays';

const SEED = 42;
/** Sixteen bytes from place 16 − n on keep the first n. */
const KEEP = memory.data<i64>([-1, -1, 0, 0]);

/**
 * Word `i` is `text[starts[i]..starts[i + 1] - 1]`. The count is rounded up to a multiple of four, so `starts` and
 * `hashes` must reach that far.
 */
export function hashWords(text: usize, starts: usize, count: i32, hashes: usize): void {
  for (let word = 0; word < count; word += 4) {
    const bounds = starts + (usize(word) << 2);
    const lengths = i32x4.sub(i32x4.sub(v128.load(bounds, 4), v128.load(bounds)), i32x4.splat(1));
    let hash = i32x4.splat(SEED);
    let left = lengths;
    let done = 0;
    do {
      const a = sixteenBytes(text, bounds, 0, done);
      const b = sixteenBytes(text, bounds, 1, done);
      const c = sixteenBytes(text, bounds, 2, done);
      const d = sixteenBytes(text, bounds, 3, done);
      // Transposed, each vector holds the same block of all four words.
      const abLow = v128.shuffle<i32>(a, b, 0, 4, 1, 5);
      const cdLow = v128.shuffle<i32>(c, d, 0, 4, 1, 5);
      const abHigh = v128.shuffle<i32>(a, b, 2, 6, 3, 7);
      const cdHigh = v128.shuffle<i32>(c, d, 2, 6, 3, 7);
      hash = mix(hash, v128.shuffle<i64>(abLow, cdLow, 0, 2), i32x4.gt_s(left, i32x4.splat(3)));
      hash = mix(hash, v128.shuffle<i64>(abLow, cdLow, 1, 3), i32x4.gt_s(left, i32x4.splat(7)));
      hash = mix(hash, v128.shuffle<i64>(abHigh, cdHigh, 0, 2), i32x4.gt_s(left, i32x4.splat(11)));
      hash = mix(hash, v128.shuffle<i64>(abHigh, cdHigh, 1, 3), i32x4.gt_s(left, i32x4.splat(15)));
      left = i32x4.sub(left, i32x4.splat(16));
      done += 16;
    } while (v128.any_true(i32x4.gt_s(left, i32x4.splat(0))));
    v128.store(hashes + (usize(word) << 2), avalanche(v128.xor(hash, lengths)));
  }
}

/** Those of a word that follow the first `done`, with zeros past its end. */
function sixteenBytes(text: usize, starts: usize, word: i32, done: i32): v128 {
  const end = intAt(starts, word + 1) - 1;
  const start = min(intAt(starts, word) + done, end);
  return v128.and(v128.load(text + start), v128.load(KEEP + 16 - min(end - start, 16)));
}

/** A block that isn't whole is the word's tail or, past that, a zero that changes nothing. */
function mix(hash: v128, block: v128, isWhole: v128): v128 {
  const withTail = v128.xor(hash, times(rotate(times(block, 0xcc9e2d51), 15), 0x1b873593));
  return v128.bitselect(
    i32x4.add(times(rotate(withTail, 13), 5), i32x4.splat(0xe6546b64)),
    withTail,
    isWhole,
  );
}

function avalanche(hash: v128): v128 {
  return fold(times(fold(times(fold(hash, 16), 0x85ebca6b), 13), 0xc2b2ae35), 16);
}

function fold(lanes: v128, bits: i32): v128 {
  return v128.xor(lanes, i32x4.shr_u(lanes, bits));
}

function rotate(lanes: v128, bits: i32): v128 {
  return v128.or(i32x4.shl(lanes, bits), i32x4.shr_u(lanes, 32 - bits));
}

function times(lanes: v128, factor: i32): v128 {
  return i32x4.mul(lanes, i32x4.splat(factor));
}
