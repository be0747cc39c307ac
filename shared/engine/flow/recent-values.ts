import { LRUCache } from 'lru-cache';

/** Keeps values in the process that made or read them, so that the next step there need not fetch them. */
export class RecentValues {
  private readonly values: LRUCache<string, { value: unknown }>;

  constructor(private capacity: number) {
    this.values = new LRUCache({ maxSize: Math.ceil(capacity) });
  }

  get(key: string): { value: unknown } | undefined {
    return this.values.get(key);
  }

  set(key: string, value: unknown, bytes: number): void {
    if (bytes > this.capacity) this.values.delete(key);
    else this.values.set(key, { value }, { size: bytes });
    this.resize(this.capacity);
  }

  delete(key: string): void {
    this.values.delete(key);
  }

  hasRoomFor(bytes: number): boolean {
    return this.values.calculatedSize + bytes <= this.capacity;
  }

  /** Up to the capacity that it began with. The least recently used go first. */
  resize(capacity: number): void {
    this.capacity = capacity;
    while (this.values.size > 0 && this.values.calculatedSize > capacity) this.values.pop();
  }
}
