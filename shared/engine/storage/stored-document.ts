import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '../../errors.ts';
import { decodeDocument, encodeDocument, type StoredFormat } from '../../stored-format.ts';
import { BlobConflict, type BlobStore } from './blob-store.ts';

const MAX_ATTEMPTS = 50;
const BACKOFF_MILLISECONDS = 10;

export interface DocumentKind<Content> {
  format: StoredFormat;
  isWhole(content: Partial<Content>): boolean;
  /** What the user can do about a damaged one. Without it, a damaged one counts as absent. */
  remedy?: string;
}

/** A small JSON blob that several instances change. */
export class StoredDocument<Content extends object> {
  constructor(
    private readonly blobs: BlobStore,
    private readonly path: string,
    private readonly kind: DocumentKind<Content>,
  ) {}

  async read(): Promise<Content | undefined> {
    const blob = await this.blobs.download(this.path);
    return blob && (this.decode(blob.bytes) ?? this.refuseDamage());
  }

  /**
   * Changes the document atomically and returns what then stands; `change` returns undefined to leave it be.
   * It is called again after each conflict, and may then see its own earlier write whose answer was lost.
   * `rebuild` gives what stands in for a document that is absent or damaged.
   */
  async update(
    change: (current: Content | undefined) => Content | undefined,
    rebuild?: () => Promise<Content>,
  ): Promise<Content | undefined> {
    for (let attempt = 1; ; attempt++) {
      const blob = await this.blobs.download(this.path);
      const stored = blob && this.decode(blob.bytes);
      const current = stored ?? (await rebuild?.()) ?? (blob && this.refuseDamage());
      const changed = change(current);
      if (!changed) return current;
      try {
        const options = { ifMatch: blob?.info.etag ?? null, contentType: 'application/json' };
        await this.blobs.write(this.path, [encodeDocument(this.kind.format, changed)], options);
        return changed;
      } catch (error) {
        if (!(error instanceof BlobConflict) || attempt === MAX_ATTEMPTS) throw error;
        await delay(Math.random() * BACKOFF_MILLISECONDS * attempt);
      }
    }
  }

  /** Undefined if it is damaged. One of a newer format is not damaged, and must never be written over. */
  private decode(bytes: Uint8Array): Content | undefined {
    try {
      const content = decodeDocument<Content>(this.kind.format, bytes, this.path);
      return this.kind.isWhole(content) ? content : undefined;
    } catch (error) {
      if (isDamage(error)) return undefined;
      throw error;
    }
  }

  private refuseDamage(): undefined {
    const { format, remedy } = this.kind;
    if (!remedy) return undefined;
    throw new UserError(
      'damaged',
      `${this.path} is damaged: it is not a whole ${format.format} file. ${remedy}`,
    );
  }
}

export function isDamage(error: unknown): boolean {
  return error instanceof UserError && error.code === 'damaged';
}
