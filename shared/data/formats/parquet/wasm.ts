import { createRequire } from 'node:module';
import type * as ParquetWasm from 'parquet-wasm/node';
import { quote, UserError } from '../../../errors.ts';
import { MIB } from '../../../limits.ts';
import { damagedFile } from './faults.ts';

export type Wasm = typeof ParquetWasm;

/** WebAssembly memory never shrinks, so an instance that has grown past this is let go. */
const KEPT_MEMORY_BYTES = 256 * MIB;
const REASON_CHARACTERS = 200;

let instance: Wasm | undefined;

/** The package makes its instance as it loads, so a fresh instance takes a fresh load. */
function load(): Wasm {
  const requireHere = createRequire(import.meta.url);
  const path = requireHere.resolve('parquet-wasm/node');
  const wasm: Wasm = requireHere(path);
  delete requireHere.cache[path];
  return wasm;
}

/**
 * Lends out parquet-wasm. `use` must be synchronous and keep no handle: then a trap is an ordinary exception,
 * and no other read is in the instance that it ruins. (In the library's async reader a trap is uncatchable.)
 */
export function withWasm<Result>(use: (wasm: Wasm) => Result): Result {
  const wasm = instance ?? load();
  instance = undefined;
  const result = use(wasm);
  if (wasm.wasmMemory().buffer.byteLength <= KEPT_MEMORY_BYTES) instance = wasm;
  return result;
}

/** As `withWasm`, for a user's file, which takes the blame for a failure. */
export function decodeWithWasm<Result>(file: string, use: (wasm: Wasm) => Result): Result {
  return withWasm((wasm) => {
    try {
      return use(wasm);
    } catch (error) {
      if (error instanceof UserError) throw error;
      if (error instanceof WebAssembly.RuntimeError || error instanceof RangeError) throw trapped(file);
      const reason = error instanceof Error ? error.message : String(error);
      throw damagedFile(file, reason.replace(/\p{Cc}/gu, ' ').slice(0, REASON_CHARACTERS));
    }
  });
}

function trapped(file: string): UserError {
  return new UserError(
    'bad-parquet',
    `The Parquet decoder crashed on ${quote(file)}: the file is damaged, or too large once decoded. Write it again, with smaller row groups.`,
    { file },
  );
}
