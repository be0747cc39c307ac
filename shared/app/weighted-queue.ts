/**
 * Admits work in order while its weights fit the capacity. Lighter work may pass, but only within a share that no
 * single weight reaches into, so that neither the light nor the heavy can starve the other.
 */
export class WeightedQueue {
  private admitted = 0;
  private passing = 0;
  private readonly waiting = new Set<{ weight: number; start(leave: () => void): void }>();

  /** `passingShare` of the capacity is kept for those who pass the first in line. With 0, none does. */
  constructor(
    private readonly capacity: number,
    private readonly passingShare = 1 / 4,
  ) {}

  /** Resolves, once there is room, to the function that gives the room back. */
  enter(weight: number): Promise<() => void> {
    return new Promise((start) => {
      this.waiting.add({
        weight: Math.min(Math.ceil(weight), Math.floor((1 - this.passingShare) * this.capacity)),
        start,
      });
      this.admit();
    });
  }

  private admit(): void {
    let isFirst = true;
    for (const waiter of this.waiting) {
      const { weight, start } = waiter;
      const passing = isFirst ? 0 : weight;
      if (
        this.admitted + weight > this.capacity ||
        this.passing + passing > this.passingShare * this.capacity
      ) {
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
