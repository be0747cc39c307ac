// Memory for the kernels of kernels/trees/. Unlike a workspace it lasts, and threads can share it.
import { UserError } from '../../errors.ts';
import { COMPILED } from './compiled-trees.ts';
import type { ArrayType } from './workspace.ts';

const PAGE_BYTES = 65_536;
const MAX_PAGES = 65_536;
/** The module's own constants lie below this. */
const FIRST_FREE_BYTE = 16_384;
/** Arrays start on a cache line, and are followed by one that vector loads and stores may run into. */
const LINE_BYTES = 64;

/** Each takes counts and the addresses of arrays; kernels/trees/ says which. */
export type TreeKernels = Record<TreeKernelName, (...numbers: number[]) => number>;
export type TreeKernelName =
  | 'addHistogram'
  | 'addLeaves'
  | 'addToMargins'
  | 'binDense'
  | 'buildHistogram'
  | 'copyRows'
  | 'deriveBinomial'
  | 'deriveSoftmax'
  | 'drawBag'
  | 'drawCopies'
  | 'fillClassSums'
  | 'fillLabelSums'
  | 'fillZeroBins'
  | 'findThreshold'
  | 'listSampled'
  | 'logisticResiduals'
  | 'markRows'
  | 'roundPairs'
  | 'splitRows'
  | 'subtractHistogram'
  | 'transposeBytes'
  | 'writeGuide';

/** Calls one kernel once for each list of arguments, in any order, and gives the results. */
export type RunCalls = (kernel: TreeKernelName, calls: readonly number[][]) => number[];

let module: WebAssembly.Module | undefined;

export function treeKernels(memory: WebAssembly.Memory): TreeKernels {
  module ??= new WebAssembly.Module(Buffer.from(COMPILED, 'base64'));
  return new WebAssembly.Instance(module, { env: { memory } }).exports as TreeKernels;
}

/** Shared memory doesn't prompt the garbage collector, so an arena is used again until it happens to be collected. */
const released: WeakRef<Arena>[] = [];

/** Arrays are freed in the reverse order of their allocation. Growing shared memory detaches none of them. */
export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  readonly kernels = treeKernels(this.memory);
  /** Set while other threads help. */
  crew: { threads: number; run: RunCalls } | undefined;
  private end = FIRST_FREE_BYTE;
  /** Memory from here on is still zero. */
  private untouched = FIRST_FREE_BYTE;

  static take(): Arena {
    while (released.length > 0) {
      const arena = released.pop()?.deref();
      if (arena) return arena;
    }
    return new Arena();
  }

  /** Filled with zeros. */
  allocate<Type extends ArrayType>(Type: Type, length: number): Type['prototype'] {
    const start = this.end;
    const end = start + (Math.ceil((length * Type.BYTES_PER_ELEMENT) / LINE_BYTES) + 1) * LINE_BYTES;
    this.reserve(end);
    const { buffer } = this.memory;
    if (start < this.untouched) Buffer.from(buffer, start, Math.min(end, this.untouched) - start).fill(0);
    this.end = end;
    this.untouched = Math.max(this.untouched, end);
    return new Type(buffer, start, length);
  }

  mark(): number {
    return this.end;
  }

  /** Frees what was allocated since the mark. */
  rewind(mark: number): void {
    this.end = mark;
  }

  release(): void {
    if (released.some((spare) => spare.deref() === this)) throw new Error('An arena was released twice');
    this.rewind(FIRST_FREE_BYTE);
    released.push(new WeakRef(this));
  }

  /** Into how many calls to cut this much work, given the least that is worth handing to a thread. */
  partsFor(work: number, least: number): number {
    return Math.max(1, Math.min(this.crew?.threads ?? 1, Math.floor(work / least)));
  }

  run(kernel: TreeKernelName, calls: readonly number[][]): number[] {
    if (this.crew && calls.length > 1) return this.crew.run(kernel, calls);
    return calls.map((numbers) => this.kernels[kernel](...numbers));
  }

  private reserve(bytes: number): void {
    const [pages, needed] = [this.memory.buffer.byteLength / PAGE_BYTES, Math.ceil(bytes / PAGE_BYTES)];
    if (needed >= MAX_PAGES) {
      const message = 'Growing these trees takes over 4 GB. Use fewer features, bins or classes.';
      throw new UserError('too-large', message);
    }
    // Pages cost nothing until they are written to.
    if (needed > pages) this.memory.grow(Math.min(MAX_PAGES - 1, 2 * needed) - pages);
  }
}
