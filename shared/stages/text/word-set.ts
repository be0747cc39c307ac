import { Dictionary, type Utf8Entries } from '../../data/table/dictionary.ts';
import { murmur3 } from './murmur3.ts';

export const ABSENT = -1;

const BATCH = 64;
const batchHashes = new Int32Array(BATCH);
const batchSlots = new Int32Array(BATCH);

/** Numbers distinct byte strings in the order they come, with no JavaScript string for any of them. */
export class WordSet {
  size = 0;
  private bytes: Uint8Array;
  private offsets: Uint32Array;
  /** Open addressing, at most half full. A slot is a pair: a hash, and a code plus one. */
  private slots: Int32Array;

  constructor(expectedWords = 4) {
    const capacity = 2 ** Math.ceil(Math.log2(Math.max(4, expectedWords)));
    this.bytes = new Uint8Array(capacity * 8);
    this.offsets = new Uint32Array(capacity + 1);
    this.slots = new Int32Array(capacity * 4);
  }

  static of(words: readonly string[]): WordSet {
    const set = new WordSet(words.length + 1);
    set.addAll(Dictionary.ofStrings(words).utf8());
    return set;
  }

  /** Each entry's code, or ABSENT. */
  findAll(entries: Utf8Entries): Int32Array {
    return this.codesOf(entries, false);
  }

  addAll(entries: Utf8Entries): Int32Array {
    return this.codesOf(entries, true);
  }

  add(bytes: Uint8Array, start: number, end: number, hash = murmur3(bytes, start, end, false)): number {
    const slot = this.probe(hash, bytes, start, end);
    if (this.slots[slot + 1] !== 0) return this.slots[slot + 1] - 1;
    let to = this.offsets[this.size];
    if (to + end - start > this.bytes.length) {
      const larger = new Uint8Array(2 * (to + end - start));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    for (let at = start; at < end; at++) this.bytes[to++] = bytes[at];
    this.offsets[++this.size] = to;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (this.size === this.offsets.length - 1) this.grow();
    return this.size - 1;
  }

  entries(): Utf8Entries {
    const offsets = this.offsets.subarray(0, this.size + 1);
    return { bytes: this.bytes.subarray(0, offsets[this.size]), offsets };
  }

  private codesOf({ bytes, offsets }: Utf8Entries, adds: boolean): Int32Array {
    const codes = new Int32Array(offsets.length - 1);
    for (let first = 0; first < codes.length; first += BATCH) {
      const count = Math.min(BATCH, codes.length - first);
      for (let i = 0; i < count; i++)
        batchHashes[i] = murmur3(bytes, offsets[first + i], offsets[first + i + 1], false);
      // Reading a batch of slots ahead lets their cache misses overlap.
      const { slots } = this;
      for (let i = 0; i < count; i++) batchSlots[i] = slots[(batchHashes[i] << 1) & (slots.length - 2)];
      for (let i = 0, at = first; i < count; i++, at++) {
        codes[at] = adds
          ? this.add(bytes, offsets[at], offsets[at + 1], batchHashes[i])
          : slots[this.probe(batchHashes[i], bytes, offsets[at], offsets[at + 1]) + 1] - 1;
      }
    }
    return codes;
  }

  /** The slot that holds the word, or the empty one where it belongs. */
  private probe(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { slots, offsets, bytes: held } = this;
    const mask = slots.length - 2;
    for (let slot = (hash << 1) & mask; ; slot = (slot + 2) & mask) {
      const next = slots[slot + 1];
      if (next === 0) return slot;
      if (slots[slot] !== hash || offsets[next] - offsets[next - 1] !== end - start) continue;
      let at = start;
      for (let from = offsets[next - 1]; at < end && held[from] === bytes[at]; from++) at++;
      if (at === end) return slot;
    }
  }

  private grow(): void {
    const offsets = new Uint32Array(this.size * 2 + 1);
    offsets.set(this.offsets);
    const slots = new Int32Array(this.slots.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < this.slots.length; from += 2) {
      if (this.slots[from + 1] === 0) continue;
      let slot = (this.slots[from] << 1) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = this.slots[from];
      slots[slot + 1] = this.slots[from + 1];
    }
    this.offsets = offsets;
    this.slots = slots;
  }
}
