import { RecentValues } from '../../engine/flow/recent-values.ts';

/** The cache of recent values keeps this share of the budget at least, and takes no more than the other. */
const CACHE_SHARE = { least: 1 / 4, most: 1 / 2 };

/** The memory that the steps of one instance share with its cache of recent values, which gives way to them. */
export class MemoryBudget {
  readonly recent: RecentValues;
  private reserved = 0;
  private readonly waiting: { bytes: number; start(): void }[] = [];

  constructor(private readonly bytes: number) {
    this.recent = new RecentValues(CACHE_SHARE.most * bytes);
  }

  /** Does the work once there is room, in the order of asking. Work that needs more than there is runs alone. */
  async reserving<Result>(bytes: number, work: () => Promise<Result>): Promise<Result> {
    if (bytes === 0) return work();
    await new Promise<void>((start) => {
      this.waiting.push({ bytes, start });
      this.admit();
    });
    try {
      return await work();
    } finally {
      this.reserved -= bytes;
      this.admit();
    }
  }

  private admit(): void {
    const room = (1 - CACHE_SHARE.least) * this.bytes;
    while (
      this.waiting.length > 0 &&
      (this.reserved === 0 || this.reserved + this.waiting[0].bytes <= room)
    ) {
      const [{ bytes, start }] = this.waiting.splice(0, 1);
      this.reserved += bytes;
      start();
    }
    this.recent.resize(Math.min(CACHE_SHARE.most * this.bytes, this.bytes - this.reserved));
  }
}
