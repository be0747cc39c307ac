import { randomUUID } from 'node:crypto';
import { type Poller, startPoller } from '../poller.ts';
import type { Runtime } from '../runtime.ts';
import { advance } from './advance.ts';
import { callActivity } from './call-function.ts';
import { type CallTask, callTasks, type Instance, type Outcome, taskId } from './instance.ts';
import type { InstanceStore, StoredRun } from './instance-store.ts';

// Polling is only for what other hosts did: this host's own outcomes wake it at once.
const BUSY_POLL_MS = 150;
const IDLE_POLL_MS = 500;

/**
 * Drives every active run. No host owns one: whichever has news replays the orchestrator and writes the run back,
 * if its ETag still holds. The same write claims the activities that the host runs next.
 */
export class Hub {
  readonly #id = randomUUID();
  /** The active runs by instance id; undefined where the copy must be read again. */
  readonly #runs = new Map<string, StoredRun | undefined>();
  /** This host's activities by task id, until their outcome is in storage. */
  readonly #activities = new Map<string, { run: string; outcome?: Outcome }>();
  readonly #poller: Poller;
  #nextListing = 0;
  #stopping = false;

  constructor(
    private readonly runtime: Runtime,
    private readonly store: InstanceStore,
  ) {
    this.#poller = startPoller('Running orchestrations', runtime.log, () => this.#pass());
    store.on('changed', (instanceId) => {
      this.#runs.set(instanceId, undefined);
      this.#poller.wake();
    });
  }

  async stop(): Promise<void> {
    this.#stopping = true;
    await this.#poller.stop();
    const mine = new Set([...this.#activities.values()].map(({ run }) => run));
    // If storage is gone, the claims simply expire.
    await Promise.allSettled([...mine].map((instanceId) => this.#sync(instanceId)));
  }

  async #pass(): Promise<number> {
    if (Date.now() >= this.#nextListing) await this.#list();
    const failures: unknown[] = [];
    for (const instanceId of [...this.#runs.keys()]) {
      await this.#sync(instanceId).catch((error) => failures.push(error));
    }
    if (failures.length > 0) throw failures[0];
    return Math.max(0, this.#nextListing - Date.now());
  }

  async #list(): Promise<void> {
    const etags = await this.store.list();
    for (const instanceId of new Set([...this.#runs.keys(), ...etags.keys()])) {
      if (this.#runs.get(instanceId)?.etag !== etags.get(instanceId)) this.#runs.set(instanceId, undefined);
    }
    // The outcome of a repeated activity may come after its run has gone.
    for (const [id, { run, outcome }] of this.#activities)
      if (outcome && !etags.has(run)) this.#activities.delete(id);
    this.#nextListing = Date.now() + (etags.size > 0 ? BUSY_POLL_MS : IDLE_POLL_MS);
  }

  async #sync(instanceId: string): Promise<void> {
    const stored = this.#runs.get(instanceId) ?? (await this.store.read(instanceId));
    if (!stored) {
      this.#runs.delete(instanceId);
      return;
    }
    // The copy is about to change, and is good again only once it is written.
    this.#runs.set(instanceId, undefined);
    const { run } = stored;

    const outcomes = new Map<string, Outcome>();
    for (const [id, { run, outcome }] of this.#activities)
      if (outcome && run === instanceId) outcomes.set(id, outcome);
    const advanced = await advance(this.runtime, run, outcomes);
    const claimed = this.#choose(run);
    const changed = this.#lease(run, claimed) || advanced;

    const etag = changed ? await this.store.write(run, stored.etag) : stored.etag;
    if (changed) this.#poller.wake();
    if (!etag) return;
    for (const id of outcomes.keys()) this.#activities.delete(id);
    for (const task of claimed) this.#start(instanceId, task);
    if (run.executions.length > 0 || run.tasks.length > 0) this.#runs.set(instanceId, { run, etag });
    else await this.store.retire({ run, etag });
  }

  /** This run's share of the free slots, which go to the activities that have waited longest in any run. */
  #choose(run: Instance): CallTask[] {
    const busy = [...this.#activities.values()].filter(({ outcome }) => !outcome).length;
    const free = this.runtime.settings.durableTask.maxConcurrentActivityFunctions - busy;
    if (free <= 0 || this.#stopping) return [];
    const own = this.#claimable(run);
    if (own.length === 0) return [];
    const others = [...this.#runs.values()].flatMap((other) => (other ? this.#claimable(other.run) : []));
    const oldest = [...own, ...others].sort((a, b) => a.dueAt - b.dueAt).slice(0, free);
    return oldest.filter((task) => own.includes(task));
  }

  #claimable(run: Instance): CallTask[] {
    return callTasks(run, 'activity').filter((task) => {
      // A claim of this host's on something it isn't running comes from a write whose answer was lost.
      const open = !task.claim || task.claim.host === this.#id || task.claim.until < Date.now();
      return open && !this.#activities.has(taskId(task));
    });
  }

  /** Takes and renews this host's claims, or gives them up if it is stopping. Says whether any changed. */
  #lease(run: Instance, claimed: CallTask[]): boolean {
    const lease = this.runtime.leaseSeconds * 1000;
    const until = Date.now() + lease;
    const due = callTasks(run, 'activity').filter((task) => {
      if (task.claim?.host !== this.#id || !this.#activities.has(taskId(task))) return false;
      return this.#stopping || until - task.claim.until > lease / 3;
    });
    for (const task of [...claimed, ...due])
      task.claim = this.#stopping ? undefined : { host: this.#id, until };
    return claimed.length + due.length > 0;
  }

  #start(instanceId: string, task: CallTask): void {
    const activity: { run: string; outcome?: Outcome } = { run: instanceId };
    this.#activities.set(taskId(task), activity);
    void callActivity(this.runtime, task).then((outcome) => {
      activity.outcome = outcome;
      this.#poller.wake();
    });
  }
}
