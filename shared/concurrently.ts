const CALLS_AT_ONCE = 8;

/** Keeps the order. After a failure it starts no more, and throws that of the earliest item. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  map: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Promise<Result>[] = [];
  let hasFailed = false;
  async function work(): Promise<void> {
    while (!hasFailed && results.length < items.length) {
      const result = map(items[results.length]);
      results.push(result);
      await result.catch(() => {
        hasFailed = true;
      });
    }
  }
  await Promise.all(Array.from({ length: CALLS_AT_ONCE }, work));
  return Promise.all(results);
}

const lastTurns = new WeakMap<object, Promise<unknown>>();

/** Starts the work once all that was given earlier for the same owner has ended. */
export function inTurn<Result>(owner: object, work: () => Promise<Result>): Promise<Result> {
  const turn = (lastTurns.get(owner) ?? Promise.resolve()).then(work, work);
  lastTurns.set(owner, turn);
  return turn;
}
