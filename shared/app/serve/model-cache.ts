import { LRUCache } from 'lru-cache';
import type { Storage } from '../../engine/storage/storage.ts';
import { Predictor } from '../../model/predictor.ts';
import { type ModelIndex, modelIndex, type VersionEntry } from '../registry/model-index.ts';
import { findVersion, readVersion } from '../registry/versions.ts';

export interface CacheLimits {
  models: number;
  /** Coefficients and vocabulary over all cached models, as bytes of their stored form. */
  bytes: number;
  pollMilliseconds: number;
  /** A model that nobody has asked for in this time is no longer followed. */
  idleMilliseconds: number;
}

const DEFAULT_LIMITS: CacheLimits = {
  models: 32,
  bytes: 128 * 2 ** 20,
  pollMilliseconds: 2000,
  idleMilliseconds: 3_600_000,
};

interface Followed {
  index: ModelIndex | undefined;
  askedAt: number;
}

/**
 * Serves warm requests from memory alone. A timer follows each model's index, and a new live version takes
 * over only once it has loaded, so neither a promotion nor a storage outage fails a request.
 */
export class ModelCache {
  private readonly followed: LRUCache<string, Followed>;
  private readonly predictors: LRUCache<string, Predictor, { name: string; entry: VersionEntry }>;
  private readonly refreshing = new Map<string, Promise<void>>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly storage: Storage,
    private readonly limits = DEFAULT_LIMITS,
  ) {
    this.followed = new LRUCache({ max: limits.models });
    this.predictors = new LRUCache({
      max: limits.models,
      maxSize: limits.bytes,
      // A load that is evicted before it ends still answers those who wait for it.
      ignoreFetchAbort: true,
      fetchMethod: async (_key, _stale, { context: { name, entry }, options }) => {
        const predictor = new Predictor(await readVersion(storage, name, entry));
        options.size = Math.min(entry.bytes ?? 1, limits.bytes);
        return predictor;
      },
    });
  }

  async get(name: string, version?: number): Promise<Predictor> {
    const followed = this.followed.get(name);
    const wanted = version ?? followed?.index?.live;
    const known = followed?.index?.versions.find((entry) => entry.version === wanted && entry.sha256);
    if (followed) followed.askedAt = Date.now();
    if (known) return this.load(name, known);

    const index = await modelIndex(this.storage, name).read();
    const predictor = await this.load(name, findVersion(name, index, version));
    this.follow(name, index);
    return predictor;
  }

  /** Catches up with the index now, if the model is being followed. Never rejects. */
  refresh(name: string): Promise<void> {
    // One at a time, so that an older index cannot land after a newer one.
    const next = (this.refreshing.get(name) ?? Promise.resolve())
      .then(() => this.catchUp(name))
      .catch(() => {})
      .finally(() => this.refreshing.get(name) === next && this.refreshing.delete(name));
    this.refreshing.set(name, next);
    return next;
  }

  private async catchUp(name: string): Promise<void> {
    const followed = this.followed.peek(name);
    if (!followed) return;
    if (Date.now() - followed.askedAt > this.limits.idleMilliseconds) return void this.followed.delete(name);
    const index = await modelIndex(this.storage, name).read();
    if (index?.live && index.live !== followed.index?.live) await this.load(name, findVersion(name, index));
    followed.index = index;
  }

  private load(name: string, entry: VersionEntry): Predictor | Promise<Predictor> {
    const key = `${name}/${entry.sha256}`;
    return this.predictors.get(key) ?? this.predictors.forceFetch(key, { context: { name, entry } });
  }

  private follow(name: string, index: ModelIndex | undefined): void {
    if (!this.followed.has(name)) this.followed.set(name, { index, askedAt: Date.now() });
    this.timer ??= setInterval(() => {
      for (const name of this.followed.keys()) if (!this.refreshing.has(name)) void this.refresh(name);
    }, this.limits.pollMilliseconds).unref();
  }
}
