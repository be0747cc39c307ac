import { RecentValues } from '../../engine/flow/recent-values.ts';
import { WeightedQueue } from '../weighted-queue.ts';

/** The cache of recent values keeps this share of the budget at least, and takes no more than the other. */
const CACHE_SHARE = { least: 1 / 4, most: 1 / 2 };

/** The memory that the steps of one instance share with its cache of recent values, which gives way to them. */
export class MemoryBudget {
  readonly recent: RecentValues;
  private readonly queue: WeightedQueue;
  private reserved = 0;

  constructor(private readonly bytes: number) {
    this.recent = new RecentValues(CACHE_SHARE.most * bytes);
    this.queue = new WeightedQueue((1 - CACHE_SHARE.least) * bytes, 0);
  }

  /** Does the work once there is room, in the order of asking. Work that needs more than there is runs alone. */
  async reserving<Result>(bytes: number, work: () => Promise<Result>): Promise<Result> {
    if (bytes === 0) return work();
    const leave = await this.queue.enter(bytes);
    this.reserve(bytes);
    try {
      return await work();
    } finally {
      this.reserve(-bytes);
      leave();
    }
  }

  private reserve(bytes: number): void {
    this.reserved += bytes;
    this.recent.resize(Math.min(CACHE_SHARE.most * this.bytes, this.bytes - this.reserved));
  }
}
