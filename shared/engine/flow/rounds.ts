// One driver for every iterative fit over shards that don't fit in memory. A round fans a query out over groups of
// shards and merges their summaries; one step then advances the state and leaves the next query.
import type { StepContext } from './context.ts';
import type { Flow, Operation } from './flow.ts';
import { call, defineFlow, defineStep, restartWith } from './flow.ts';
import type { PassWork } from './pass.ts';
import { definePass } from './pass.ts';
import type { Ref } from './work-store.ts';

const ROUNDS_PER_HISTORY = 16;

/** Queries, summaries and states are plain data. Each method may run more than once, on any instance. */
export interface RoundWork<Query, Summary, State, Result> {
  start(): { state: State; query: Query };
  sum(query: Query, group: number): Promise<Summary>;
  /** Joins the summaries of neighbouring groups, in order, without writing to them. */
  merge(parts: Summary[]): Summary;
  advance(state: State, summary: Summary): Promise<{ state: State; query: Query } | { result: Result }>;
}

export interface Round<Input> {
  input: Input;
  /** The result is stored under this, and scratch values under longer names. */
  key: string;
  groups: number;
  /** From 1. */
  round: number;
}

export type LoadRoundWork<Input, Result> = (
  round: Round<Input>,
  context: StepContext,
) => Promise<RoundWork<unknown, unknown, unknown, Result>>;

export interface Rounds<Input, Result> {
  operations: Operation[];
  run(input: Input, key: string, groups: number): Flow<Ref<Result>>;
}

const stateRef = (key: string, round: number): Ref<unknown> => `${key}.state/${round}`;
const queryRef = (key: string, round: number): Ref<unknown> => `${key}.query/${round}`;

export function defineRounds<Input, Result>(
  name: string,
  load: LoadRoundWork<Input, Result>,
): Rounds<Input, Result> {
  const summing: PassWork<Round<Input>, unknown> = {
    async map(round, group, context) {
      const work = await load(round, context);
      const query =
        round.round === 1 ? work.start().query : await context.work.get(queryRef(round.key, round.round));
      return work.sum(query, group);
    },
    merge: async (parts, round, context) => (await load(round, context)).merge(parts),
  };
  const sum = definePass(`${name}.sum`, async () => summing, { isHeavy: true });
  const advance = defineStep(
    `${name}.advance`,
    async () => async (round: Round<Input> & { summary: Ref<unknown> }, context) =>
      advanceRound(await load(round, context), round, context),
  );
  const rounds = defineFlow(`${name}.rounds`, function* (first: Round<Input>): Flow<Ref<Result>> {
    for (let round = first.round; round < first.round + ROUNDS_PER_HISTORY; round++) {
      const summary = yield* sum.over(first.groups, { ...first, round }, `${first.key}/${round}`);
      const result = yield* call(advance, { ...first, round, summary });
      if (result) return result;
    }
    return yield* restartWith({ ...first, round: first.round + ROUNDS_PER_HISTORY });
  });
  return {
    operations: [rounds, advance, ...sum.operations],
    run: (input, key, groups) => call(rounds, { input, key, groups, round: 1 }),
  };
}

/** Gives the result once there is one. */
async function advanceRound<Result>(
  work: RoundWork<unknown, unknown, unknown, Result>,
  { key, round, summary }: Round<unknown> & { summary: Ref<unknown> },
  context: StepContext,
): Promise<Ref<Result> | null> {
  const states = context.work.uncached();
  const [summed, state] = await Promise.all([
    states.find(summary),
    round === 1 ? work.start().state : states.find(stateRef(key, round)),
  ]);
  let isDone: boolean;
  if (summed !== undefined && state !== undefined) {
    const next = await work.advance(state, summed);
    isDone = 'result' in next;
    if ('result' in next) await context.work.put(key, next.result);
    else
      await Promise.all([
        context.work.put(queryRef(key, round + 1), next.query),
        states.put(stateRef(key, round + 1), next.state),
      ]);
  } else {
    // An earlier attempt deletes this round's blobs only after it has stored its outcome.
    isDone = await states.has(key);
    if (!isDone && !(await states.has(stateRef(key, round + 1)))) throw new Error(`Round ${round} is gone`);
  }
  const spent = [summary, stateRef(key, round), queryRef(key, round)];
  await Promise.all(spent.map((ref) => context.work.delete(ref)));
  return isDone ? key : null;
}
