// Every pass over the data is "map a shard, merge the summaries". The merges form a tree of sub-flows, so no
// history, payload or step grows with the number of shards.
import { keepLoaded } from '../../keep-loaded.ts';
import type { StepContext } from './context.ts';
import { call, callEach, defineFlow, type Flow, type Operation, type Step, type SubFlow } from './flow.ts';
import type { Ref } from './work-store.ts';

export const FAN_OUT = 32;
/** A shard's step takes some tenths of a second. */
const MOST_SHARDS_IN_BATCH = 4;
const BATCHES_SIDE_BY_SIDE = 4;

/** For one wave of steps that each take a shard. A few shards get an activity each. */
export function shardsPerBatch(shards: number): number | undefined {
  const size = Math.min(MOST_SHARDS_IN_BATCH, Math.ceil(shards / BATCHES_SIDE_BY_SIDE));
  return size > 1 ? size : undefined;
}

export interface PassWork<Input, Summary> {
  map(input: Input, shard: number, context: StepContext): Promise<Summary>;
  /** Joins the summaries of neighbouring shards, in order, without writing to them. */
  merge(parts: Summary[], input: Input, context: StepContext): Summary | Promise<Summary>;
}

export interface Pass<Input, Summary> {
  /** For the operation registry. */
  operations: Operation[];
  /** `key` tells apart the times that one run makes this pass. Needs at least one shard. */
  over(shards: number, input: Input, key?: string): Flow<Ref<Summary>>;
}

/** Shards `from..to` of one pass. */
export interface Span<Input> {
  input: Input;
  key: string;
  from: number;
  to: number;
  shards: number;
}

const summaryKey = ({ key, from, to }: Span<unknown>) => `${key}/${from}-${to}`;

/** `isHeavy` where each map already takes as much as one activity should, such as a group of shards. */
export function definePass<Input, Summary>(
  name: string,
  load: () => Promise<PassWork<Input, Summary>>,
  { isHeavy = false } = {},
): Pass<Input, Summary> {
  const loaded = keepLoaded(load);
  const map: Step<Span<Input>, Ref<Summary>> = {
    kind: 'step',
    name,
    async run(span, context) {
      const summary = await (await loaded()).map(span.input, span.from, context);
      await context.progress({ unit: 'shards', done: span.to, total: span.shards });
      return context.work.put(summaryKey(span), summary);
    },
  };

  const merge: Step<Span<Input>, Ref<Summary>> = {
    kind: 'step',
    name: `${name}.merge`,
    async run(span, context) {
      const work = context.work.uncached();
      const partKeys = divide(span).map(summaryKey);
      const parts = await Promise.all(partKeys.map((key) => context.work.find<Summary>(key)));
      if (parts.includes(undefined)) {
        // An earlier attempt deletes the parts only after it has stored the whole.
        if (await work.has(summaryKey(span))) return summaryKey(span);
        throw new Error(`A summary below ${summaryKey(span)} is gone`);
      }
      const merged = await (await loaded()).merge(parts as Summary[], span.input, context);
      await context.work.put(summaryKey(span), merged);
      await Promise.all(partKeys.map((key) => context.work.delete(key)));
      return summaryKey(span);
    },
  };

  const tree: SubFlow<Span<Input>, Ref<Summary>> = defineFlow(`${name}.tree`, summarize);

  function* summarize(span: Span<Input>): Flow<Ref<Summary>> {
    const size = span.to - span.from;
    if (size === 1) return yield* call(map, span);
    if (size > FAN_OUT) yield* callEach(tree, divide(span));
    else yield* callEach(map, divide(span), isHeavy ? undefined : shardsPerBatch(size));
    return yield* call(merge, span);
  }

  return {
    operations: [map, merge, tree],
    over(shards, input, key = '') {
      if (shards < 1) throw new Error(`The pass ${name} has no shards`);
      const span = { input, key: key ? `${name}/${key}` : name, from: 0, to: shards, shards };
      return call(shards === 1 ? map : tree, span);
    },
  };
}

function divide<Input>(span: Span<Input>): Span<Input>[] {
  let width = 1;
  while (width * FAN_OUT < span.to - span.from) width *= FAN_OUT;
  const parts: Span<Input>[] = [];
  for (let from = span.from; from < span.to; from += width) {
    parts.push({ ...span, from, to: Math.min(from + width, span.to) });
  }
  return parts;
}
