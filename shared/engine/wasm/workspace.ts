// Lends out the kernels of kernels/, with arrays in their memory.
import { MIB } from '../../limits.ts';
import { COMPILED } from './compiled.ts';

const PAGE_BYTES = 65_536;
/** The module's own constants lie below this. */
const FIRST_FREE_BYTE = 16_384;
/** Each array is followed by this much that nobody uses, since vector loads read past its end. */
const PADDING_BYTES = 64;
const KEPT_BYTES = 256 * MIB;

/** Each takes counts and the addresses of arrays; kernels/ says which. */
export type Kernels = Record<KernelName, (...numbers: number[]) => number>;
type KernelName =
  | 'addBinomial'
  | 'addHessianProduct'
  | 'addSoftmaxHessianProduct'
  | 'addMultinomial'
  | 'softmaxRows'
  | 'centreRuns'
  | 'dot'
  | 'factorCholesky'
  | 'multiply'
  | 'plusScaled'
  | 'solveFactored'
  | 'addMoments'
  | 'addOnes'
  | 'countWords'
  | 'scoreTrees'
  | 'splitRecords'
  | 'lookUpEntries'
  | 'unpackRuns'
  | 'unsnappy';

export type ArrayType =
  | Uint8ArrayConstructor
  | Uint16ArrayConstructor
  | Int32ArrayConstructor
  | Uint32ArrayConstructor
  | Float64ArrayConstructor;
export type ArrayShapes = Record<string, readonly [type: ArrayType, length: number]>;
export type Arrays<Shapes extends ArrayShapes> = { [Name in keyof Shapes]: Shapes[Name][0]['prototype'] };

let module: WebAssembly.Module | undefined;

export const workspace = newWorkspace();

/** The arrays that it lends hold whatever their last user left, and are good until its next call. */
export function newWorkspace() {
  let kept: { kernels: Kernels; buffer: ArrayBuffer } | undefined;
  return <const Shapes extends ArrayShapes>(shapes: Shapes): { kernels: Kernels; arrays: Arrays<Shapes> } => {
    let end = FIRST_FREE_BYTE;
    const places = Object.entries(shapes).map(([name, [Type, length]]) => {
      const start = end;
      end += (Math.ceil((length * Type.BYTES_PER_ELEMENT) / PADDING_BYTES) + 1) * PADDING_BYTES;
      return { name, Type, length, start };
    });
    const { kernels, buffer } = kept && kept.buffer.byteLength >= end ? kept : instantiate(end);
    if (buffer.byteLength <= KEPT_BYTES) kept = { kernels, buffer };
    const arrays = places.map(({ name, Type, length, start }) => [name, new Type(buffer, start, length)]);
    return { kernels, arrays: Object.fromEntries(arrays) };
  };
}

export function addressOf(array: ArrayBufferView): number {
  return array.byteOffset;
}

/** A new memory, not a grown one: once any buffer is detached, V8 checks for it at every array access. */
function instantiate(bytes: number): { kernels: Kernels; buffer: ArrayBuffer } {
  module ??= new WebAssembly.Module(Buffer.from(COMPILED, 'base64'));
  const memory = new WebAssembly.Memory({ initial: Math.ceil((1.25 * bytes) / PAGE_BYTES) });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { kernels: exports as Kernels, buffer: memory.buffer };
}
