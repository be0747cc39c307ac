const SILENCE_MS = 30_000;
/** 64 kbit/s on one connection: what is assumed of a link until an upload has shown its speed. */
const SLOWEST_BYTES_PER_MS = 8;
/** How much slower than the last upload the next may be. */
const SLOWDOWN = 8;
/** The time of a smaller upload is mostly latency. */
const TELLING_BYTES = 2 ** 18;
/** Enough for 8 MiB in buffers, on each of four connections that share 1 Mbit/s. */
export const LONGEST_SILENCE_MS = 300_000;

/** What the requests of one client know of their way to storage. */
export class Link {
  bytesPerMs = 0;
}

class Stall extends Error {
  readonly code = 'ETIMEDOUT';

  constructor(readonly milliseconds: number) {
    const seconds = Math.round(milliseconds / 1000);
    super(`The connection stalled for ${seconds} s. Check the network and any proxy, and try again.`);
  }
}

/**
 * Aborts a request that has stalled, however long one that makes progress takes. A socket accepts megabytes long
 * before they arrive and doesn't say when they have, so the silence that is allowed grows with what it may hold.
 */
export class Deadline {
  private readonly controller = new AbortController();
  private readonly started = performance.now();
  private timer: NodeJS.Timeout | undefined;
  private sentBytes = 0;
  readonly signal = this.controller.signal;
  /** Set once the deadline has passed. */
  stall: Stall | undefined;

  constructor(private readonly link: Link) {
    this.extend();
  }

  /** Bytes have been handed to the socket. */
  sent(bytes: number): void {
    this.sentBytes += bytes;
    this.extend();
  }

  /** Bytes have come in. */
  received(): void {
    this.timer?.refresh();
  }

  succeed(): void {
    clearTimeout(this.timer);
    if (this.sentBytes >= TELLING_BYTES)
      this.link.bytesPerMs = this.sentBytes / (performance.now() - this.started);
  }

  /** Also stops a body that is still being sent. */
  fail(): void {
    clearTimeout(this.timer);
    this.controller.abort();
  }

  private extend(): void {
    if (this.signal.aborted) return;
    const bytesPerMs = Math.max(SLOWEST_BYTES_PER_MS, this.link.bytesPerMs / SLOWDOWN);
    const allowed = Math.min(SILENCE_MS + this.sentBytes / bytesPerMs, LONGEST_SILENCE_MS);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      // The link may only have become slow, so the next attempt assumes nothing of it.
      this.link.bytesPerMs = 0;
      this.stall = new Stall(allowed);
      this.controller.abort();
    }, allowed);
  }
}
