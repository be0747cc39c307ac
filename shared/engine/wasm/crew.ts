// Lets idle threads take some of an arena's kernel calls. A message takes longer than most such calls, so they are
// posted in the arena itself. The leader claims calls too, and so finishes them even if no helper ever arrives.
import { type Arena, type RunCalls, type TreeKernelName, treeKernels } from './arena.ts';

const MAX_CALLS = 128;
/** A call's count of arguments, its result, and the arguments. */
const CALL_LENGTH = 16;
/** A thread looks this often before it sleeps: about as long as the leader takes between two rounds of calls. */
const SPINS = 30_000;

// The items of a board's `state`.
const UNCLAIMED = 0;
const UNFINISHED = 16;
const KERNEL = 32;
const HAS_FAILED = 33;
const DISMISSED = -1;

export interface Board {
  memory: WebAssembly.Memory;
  state: Int32Array;
  calls: Float64Array;
}

export function newBoard({ memory }: Arena): Board {
  return {
    memory,
    state: new Int32Array(new SharedArrayBuffer(4 * (HAS_FAILED + 1))),
    calls: new Float64Array(new SharedArrayBuffer(8 * MAX_CALLS * CALL_LENGTH)),
  };
}

export function lead(board: Board, { kernels }: Arena): RunCalls {
  const { state } = board;
  const names = Object.keys(kernels) as TreeKernelName[];
  const functions = Object.values(kernels);
  const run: RunCalls = (kernel, calls) => {
    if (calls.length > MAX_CALLS)
      return [...run(kernel, calls.slice(0, MAX_CALLS)), ...run(kernel, calls.slice(MAX_CALLS))];
    for (const [call, numbers] of calls.entries()) {
      board.calls[call * CALL_LENGTH] = numbers.length;
      for (let i = 0; i < numbers.length; i++) board.calls[call * CALL_LENGTH + 2 + i] = numbers[i];
    }
    state[KERNEL] = names.indexOf(kernel);
    Atomics.store(state, UNFINISHED, calls.length);
    Atomics.store(state, UNCLAIMED, calls.length);
    Atomics.notify(state, UNCLAIMED);
    makeCalls(board, functions);
    for (let left = Atomics.load(state, UNFINISHED); left > 0; left = Atomics.load(state, UNFINISHED))
      waitWhile(state, UNFINISHED, left);
    if (Atomics.load(state, HAS_FAILED)) throw new Error(`${kernel} failed on another thread`);
    return calls.map((_, call) => board.calls[call * CALL_LENGTH + 1]);
  };
  return run;
}

/** Returns once the crew is dismissed. */
export function help(board: Board): void {
  const { state, memory } = board;
  if (Atomics.load(state, UNCLAIMED) === DISMISSED) return;
  const functions = Object.values(treeKernels(memory));
  while (Atomics.load(state, UNCLAIMED) !== DISMISSED) {
    makeCalls(board, functions);
    waitWhile(state, UNCLAIMED, 0);
  }
}

export function dismiss({ state }: Board): void {
  Atomics.store(state, UNCLAIMED, DISMISSED);
  Atomics.notify(state, UNCLAIMED);
}

function makeCalls({ state, calls }: Board, functions: ((...numbers: number[]) => number)[]): void {
  for (let left = Atomics.load(state, UNCLAIMED); left > 0; left = Atomics.load(state, UNCLAIMED)) {
    if (Atomics.compareExchange(state, UNCLAIMED, left, left - 1) !== left) continue;
    const at = (left - 1) * CALL_LENGTH;
    const numbers: number[] = [];
    for (let i = 0; i < calls[at]; i++) numbers.push(calls[at + 2 + i]);
    try {
      calls[at + 1] = functions[state[KERNEL]](...numbers);
    } catch (error) {
      Atomics.store(state, HAS_FAILED, 1);
      throw error;
    } finally {
      Atomics.sub(state, UNFINISHED, 1);
      Atomics.notify(state, UNFINISHED);
    }
  }
}

function waitWhile(state: Int32Array, index: number, value: number): void {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(state, index) !== value) return;
  Atomics.wait(state, index, value);
}
