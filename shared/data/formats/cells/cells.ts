/** One column of one shard: cell `i` is `bytes[starts[i]..ends[i]]`, in valid UTF-8 and already unquoted. */
export interface Cells {
  bytes: Uint8Array;
  starts: Uint32Array;
  ends: Uint32Array;
}
