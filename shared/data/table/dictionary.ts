import { asBuffer } from '../../bytes.ts';

/** Strings laid end to end: entry `i` is `bytes[offsets[i]..offsets[i + 1]]`, in valid UTF-8. */
export interface Utf8Entries {
  bytes: Uint8Array;
  offsets: Uint32Array;
}

/** Strings that lie among other bytes, as the cells of a file do: entry `i` is `bytes[starts[i]..ends[i]]`. */
export interface Utf8Spans {
  bytes: Uint8Array;
  starts: Uint32Array;
  ends: Uint32Array;
}

/** Below this a loop beats making a view to copy from. */
const SHORT_COPY = 48;
/** Less than this share of some bytes is copied out at once, so as not to keep the rest in memory. */
const SLIGHT_SHARE = 1 / 8;

/**
 * The entries that a string column's codes point to. Entries need not be distinct, nor all in use.
 * Readers and text kernels work on bytes, expressions on strings; each form is made when first asked for, so
 * text is copied once, however often filters and splits pick from it.
 */
export class Dictionary {
  private constructor(
    readonly size: number,
    private decoded: readonly string[] | undefined,
    private encoded: Utf8Entries | Utf8Spans | undefined,
  ) {}

  static ofStrings(strings: readonly string[]): Dictionary {
    return new Dictionary(strings.length, strings, undefined);
  }

  static ofUtf8(entries: Utf8Entries): Dictionary {
    return new Dictionary(entries.offsets.length - 1, undefined, entries);
  }

  static ofSpans(spans: Utf8Spans): Dictionary {
    return new Dictionary(spans.starts.length, undefined, spans);
  }

  get(code: number): string {
    if (this.decoded) return this.decoded[code];
    const { bytes, offsets } = this.utf8();
    return asBuffer(bytes).toString('utf8', offsets[code], offsets[code + 1]);
  }

  strings(): readonly string[] {
    if (!this.decoded) {
      const { bytes, starts, ends } = this.spans();
      const buffer = asBuffer(bytes);
      this.decoded = Array.from({ length: this.size }, (_, i) => buffer.toString('utf8', starts[i], ends[i]));
    }
    return this.decoded;
  }

  utf8(): Utf8Entries {
    this.encoded ??= encode(this.decoded ?? []);
    if ('starts' in this.encoded) this.encoded = joined(this.encoded);
    return this.encoded;
  }

  /** Whether `utf8` has yet to gather the entries from among other bytes. */
  get isScattered(): boolean {
    return this.encoded !== undefined && 'starts' in this.encoded;
  }

  /** The given entries alone, in the given order. */
  pick(codes: ArrayLike<number>): Dictionary {
    const { decoded } = this;
    if (decoded) return Dictionary.ofStrings(Array.from(codes, (code) => decoded[code]));
    const { bytes, starts, ends } = this.spans();
    const picked = { bytes, starts: itemsAt(starts, codes), ends: itemsAt(ends, codes) };
    const isSlight = spannedBytes(picked) < bytes.length * SLIGHT_SHARE;
    return isSlight ? Dictionary.ofUtf8(joined(picked)) : Dictionary.ofSpans(picked);
  }

  /** The entries where they lie. Unlike `utf8`, this copies no text that is in bytes already. */
  spans(): Utf8Spans {
    if (this.encoded && 'starts' in this.encoded) return this.encoded;
    const { bytes, offsets } = this.utf8();
    return { bytes, starts: offsets.subarray(0, -1), ends: offsets.subarray(1) };
  }
}

export function spannedBytes({ starts, ends }: Utf8Spans): number {
  let total = 0;
  for (let i = 0; i < starts.length; i++) total += ends[i] - starts[i];
  return total;
}

function encode(strings: readonly string[]): Utf8Entries {
  const offsets = new Uint32Array(strings.length + 1);
  for (let i = 0; i < strings.length; i++) offsets[i + 1] = offsets[i] + Buffer.byteLength(strings[i]);
  const bytes = Buffer.allocUnsafe(offsets[strings.length]);
  for (let i = 0; i < strings.length; i++) bytes.write(strings[i], offsets[i]);
  // A plain view keeps the kernels' loads monomorphic.
  return { bytes: new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length), offsets };
}

function itemsAt(items: Uint32Array, places: ArrayLike<number>): Uint32Array {
  const picked = new Uint32Array(places.length);
  for (let i = 0; i < picked.length; i++) picked[i] = items[places[i]];
  return picked;
}

function joined(spans: Utf8Spans): Utf8Entries {
  const offsets = offsetsOf(spans);
  const bytes = new Uint8Array(offsets[offsets.length - 1]);
  copySpans(spans, bytes, offsets);
  return { bytes, offsets };
}

function offsetsOf({ starts, ends }: Utf8Spans): Uint32Array {
  const offsets = new Uint32Array(starts.length + 1);
  for (let i = 0; i < starts.length; i++) offsets[i + 1] = offsets[i] + ends[i] - starts[i];
  return offsets;
}

function copySpans({ bytes, starts, ends }: Utf8Spans, target: Uint8Array, offsets: Uint32Array): void {
  for (let i = 0; i < starts.length; i++) {
    const start = starts[i];
    const end = ends[i];
    if (end - start > SHORT_COPY) target.set(bytes.subarray(start, end), offsets[i]);
    else for (let at = start, to = offsets[i]; at < end; ) target[to++] = bytes[at++];
  }
}
