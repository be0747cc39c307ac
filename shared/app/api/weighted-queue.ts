/** The share of the capacity that is kept for those who pass the first in line. */
const PASSING_SHARE = 1 / 4;

/**
 * Admits work in order while its weights fit the capacity. Lighter work may pass, but only within a share that no
 * single weight reaches into, so that neither the light nor the heavy can starve the other.
 */
export class WeightedQueue {
  private admitted = 0;
  private passing = 0;
  private readonly waiting = new Set<{ weight: number; start(leave: () => void): void }>();

  constructor(private readonly capacity: number) {}

  /** Resolves, once there is room, to the function that gives the room back. */
  enter(weight: number): Promise<() => void> {
    return new Promise((start) => {
      this.waiting.add({ weight: Math.ceil(Math.min(weight, (1 - PASSING_SHARE) * this.capacity)), start });
      this.admit();
    });
  }

  private admit(): void {
    let isFirst = true;
    for (const waiter of this.waiting) {
      const { weight, start } = waiter;
      const passing = isFirst ? 0 : weight;
      if (this.admitted + weight > this.capacity || this.passing + passing > PASSING_SHARE * this.capacity) {
        isFirst = false;
        continue;
      }
      this.waiting.delete(waiter);
      this.admitted += weight;
      this.passing += passing;
      start(() => {
        this.admitted -= weight;
        this.passing -= passing;
        this.admit();
      });
    }
  }
}
