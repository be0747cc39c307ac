// The shards as a fit in rounds stores them: binned once, and with margins that each pass moves on.
import type { Ref, WorkStore } from '../../../engine/flow/work-store.ts';
import { MIB } from '../../../limits.ts';
import { type Examples, sliceExamples } from '../../examples.ts';
import { type BinnedRows, binRows } from '../bin-rows.ts';
import type { Bins } from '../bins.ts';

/** With many classes a shard's margins outweigh its features, so it is cut into pieces with at most this many. */
const PIECE_MARGINS = (8 * MIB) / Float64Array.BYTES_PER_ELEMENT;

export interface Piece extends Pick<Examples, 'labels' | 'weights' | 'draws'> {
  name: string;
  isLast: boolean;
  binned: BinnedRows;
}

const nameOf = (shard: number, piece: number) => `${shard}-${piece}`;

export class BinnedShards {
  constructor(
    private readonly key: string,
    private readonly work: WorkStore,
  ) {}

  /** Bins and stores a shard whose rows have `width` margins. */
  async *store(shard: number, examples: Examples, bins: Bins, width: number): AsyncIterable<Piece> {
    const size = Math.ceil(PIECE_MARGINS / width);
    for (let index = 0, isLast = false; !isLast; index++) {
      const { features, labels, weights, draws } = sliceExamples(examples, index * size, (index + 1) * size);
      isLast = (index + 1) * size >= examples.draws.length;
      const piece = {
        name: nameOf(shard, index),
        isLast,
        binned: binRows(bins, features),
        labels,
        weights,
        draws,
      };
      // Its views would keep the shard's features in the cache.
      await this.work.uncached().put(this.pieceRef(piece.name), piece);
      yield piece;
    }
  }

  async *load(shard: number): AsyncIterable<Piece> {
    for (let index = 0, isLast = false; !isLast; index++) {
      const piece = await this.work.scanning().get(this.pieceRef(nameOf(shard, index)));
      isLast = piece.isLast;
      yield piece;
    }
  }

  /** As the pass before left them. */
  marginsBefore(pass: number, piece: Piece): Promise<Float64Array> {
    return this.work.uncached().get(this.marginsRef(pass - 1, piece));
  }

  /** Those of the pass before stay, since this one may run again. */
  async putMargins(pass: number, piece: Piece, margins: Float64Array): Promise<void> {
    const work = this.work.uncached();
    await Promise.all([
      work.put(this.marginsRef(pass, piece), margins),
      pass > 2 && work.delete(this.marginsRef(pass - 2, piece)),
    ]);
  }

  private pieceRef(name: string): Ref<Piece> {
    return `${this.key}.binned/${name}`;
  }

  private marginsRef(pass: number, { name }: Piece): Ref<Float64Array> {
    return `${this.key}.margins/${pass}/${name}`;
  }
}
