import type { UploadStarted } from '../shared/app/api/responses.ts';
import { ApiError, isPassing, jsonBody, pause, request } from './request.ts';

const END_BYTES = 8192;
const BLOCKS_AT_ONCE = 3;
const RETRY_MILLISECONDS = [500, 1500, 4000];

export interface Destination {
  name: string;
  file: string;
  /** The files that this one takes the place of. */
  replace: string[];
}

/** One file on its way to storage. After a failure, `send` goes on from the blocks that have arrived. */
export class Upload {
  private started: UploadStarted | undefined;
  private readonly arrived = new Map<number, number>();

  constructor(
    private readonly content: Blob,
    readonly destination: Destination,
  ) {}

  async send(cancelled: AbortSignal, onProgress: (bytes: number) => void): Promise<void> {
    const { content, arrived } = this;
    const ends = new Blob([
      content.slice(0, END_BYTES),
      content.slice(Math.max(END_BYTES, content.size - END_BYTES)),
    ]);
    this.started ??= await persist<UploadStarted>('POST', this.address(''), ends, cancelled);
    const { upload, blockBytes } = this.started;
    const waiting = Array.from({ length: Math.ceil(content.size / blockBytes) }, (_, block) => block).filter(
      (block) => !arrived.has(block),
    );
    let bytes = [...arrived.values()].reduce((total, size) => total + size, 0);
    onProgress(bytes);

    const failed = new AbortController();
    const signal = AbortSignal.any([cancelled, failed.signal]);
    const sendBlocks = async () => {
      for (let block = waiting.shift(); block !== undefined; block = waiting.shift()) {
        const body = content.slice(block * blockBytes, (block + 1) * blockBytes);
        await persist('PUT', this.address(`/${upload}/${block}`), body, signal);
        arrived.set(block, body.size);
        bytes += body.size;
        onProgress(bytes);
      }
    };
    await Promise.all(Array.from({ length: BLOCKS_AT_ONCE }, sendBlocks)).finally(() => failed.abort());
  }

  /** Makes the file appear. This can't be cancelled. */
  async finish(): Promise<void> {
    const body = jsonBody({ blocks: this.arrived.size, replace: this.destination.replace });
    try {
      await request('POST', this.address(`/${this.started?.upload}`), body);
    } catch (error) {
      // Another write to the file has discarded the blocks.
      if (error instanceof ApiError && error.status === 409) this.arrived.clear();
      throw error;
    }
  }

  private address(rest: string): string {
    const { name, file } = this.destination;
    return `data/${name}/uploads${rest}?${new URLSearchParams({ file })}`;
  }
}

async function persist<Answer>(
  method: string,
  path: string,
  body: Blob,
  signal: AbortSignal,
): Promise<Answer> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await request<Answer>(method, path, { body, signal });
    } catch (error) {
      if (!isPassing(error) || attempt === RETRY_MILLISECONDS.length) throw error;
      await pause(RETRY_MILLISECONDS[attempt], signal);
    }
  }
}
