// Gives a column of vectors one size over all files.
import { quote, UserError } from '../../errors.ts';
import { LIMITS } from '../../limits.ts';
import { counted } from '../../words.ts';
import type { SourceField } from '../formats/source-field.ts';
import type { VectorField } from '../table/column.ts';
import type { ColumnSightings } from './settle-column.ts';

/** Why a column is no vector. The reason follows its name in a sentence, and gives the fix. */
export interface NoVector {
  file: string;
  reason: string;
}

/**
 * A file may give the vectors as text. Where the pipeline names the column, rows of another size than the commonest
 * are bad rows. Otherwise they show that these are lists of things, and no vectors.
 */
export function settleVectors(
  { name, typed, vectors }: ColumnSightings,
  isNamed: boolean,
  known?: SourceField,
): VectorField | NoVector {
  if (known && known.type !== 'vector') {
    const reason = `holds lists, and the model takes it as ${known.type}. Write it as single values`;
    return { file: vectors[0].file, reason };
  }
  const scalar = typed.find(({ type }) => type !== 'string');
  if (scalar) {
    const where = known ? 'the model takes vectors' : `${vectors[0].file} has vectors`;
    return { file: scalar.file, reason: `is ${scalar.type} where ${where}. Write it as lists of numbers` };
  }
  if (known) return known;

  const faulty = vectors.find(({ fault }) => fault);
  if (faulty?.fault)
    return { file: faulty.file, reason: `can't be read. ${faulty.fault.replace(/\.$/, '')}` };
  const [first, ...others] = vectors.flatMap(({ file, size }) => (size === undefined ? [] : { file, size }));
  if (!first) return { file: vectors[0].file, reason: 'holds only nulls and empty lists. Leave it out' };
  const { file, size } = first;
  if (size > LIMITS.features)
    return {
      file,
      reason: `holds vectors of ${size} numbers, and the limit is ${LIMITS.features}. Leave it out`,
    };

  const ragged = vectors.find(({ otherSize }) => otherSize !== undefined);
  if (ragged && !isNamed) {
    const sizes = `${ragged.size ?? size} and ${ragged.otherSize}`;
    const fix =
      'Leave it out or, to train on the rows of its commonest length, name it under features and set source.badRows: skip';
    return {
      file: ragged.file,
      reason: `holds lists of different lengths, such as ${sizes}, and a vector has one. ${fix}`,
    };
  }
  const other = others.find((sighting) => sighting.size !== size);
  if (!other) return { name, type: 'vector', size };
  const reason = `holds vectors of ${counted(other.size, 'number')}, and in ${file} of ${size}. Give them one size in all files`;
  return { file: other.file, reason };
}

export function unreadableColumn(name: string, { file, reason }: NoVector): UserError {
  return new UserError('unreadable-column', `${file}: column ${quote(name)} ${reason}.`, {
    file,
    column: name,
  });
}
