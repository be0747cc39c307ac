import { daysSince1970 } from '../shared/data/table/calendar.ts';
import { NULL_CODE, type StringColumn } from '../shared/data/table/column.ts';
import { Dictionary } from '../shared/data/table/dictionary.ts';
import { Table } from '../shared/data/table/table.ts';
import { categories, inBatches, numbers, type SyntheticOptions } from './batches.ts';
import { Random } from './random.ts';
import { Vocabulary } from './vocabulary.ts';

const FIRST_DAY = daysSince1970(2019, 1, 1);
const DAYS = 365;
const FACILITIES = ['Restaurant', 'Grocery Store', 'School', 'Bakery', 'Daycare'];
const FACILITY_SHARES = [0.66, 0.15, 0.1, 0.05, 0.04];
const RISKS = ['High', 'Medium', 'Low'];
const RISK_SHARES = [0.7, 0.2, 0.1];
const RESULTS = ['Pass', 'Pass w/ Conditions', 'Fail', 'No Entry', 'Out of Business'];
const [PASS, CONDITIONS, FAIL, NO_ENTRY, CLOSED] = RESULTS.keys();

const FEWEST_WORDS = 20;
const MOST_WORDS = 180;
const TELLING_SHARE = 0.12;
/** How far the verdict strays from what the notes describe. */
const VERDICT_NOISE = 0.55;
const SPACE = 0x20;
const FULL_STOP = 0x2e;
const COMMA = 0x2c;

/**
 * Synthetic inspections. The notes are words drawn by Zipf's law; the worse the kitchen, the more of them are
 * alarming, and the likelier it is to fail.
 */
export function foodInspections({ rows, seed = 1, batchRows = 20_000 }: SyntheticOptions): Generator<Table> {
  const random = new Random(seed);
  const vocabulary = new Vocabulary();
  return inBatches(rows, batchRows, (first, count) => {
    const columns = {
      InspectionID: numbers('int', count),
      InspectionDate: numbers('date', count),
      FacilityType: categories(FACILITIES, count),
      Risk: categories(RISKS, count),
      Results: categories(RESULTS, count),
    };
    const notes = new Notes(count, vocabulary);
    for (let row = 0; row < count; row++) {
      const severity = random.bell();
      const result = drawResult(severity, random);
      columns.InspectionID.values[row] = first + row + 1;
      columns.InspectionDate.values[row] = FIRST_DAY + Math.floor(((first + row) / rows) * DAYS);
      columns.FacilityType.codes[row] = random.pick(FACILITY_SHARES);
      columns.Risk.codes[row] = random.pick(RISK_SHARES);
      columns.Results.codes[row] = result;
      if (result !== NO_ENTRY && result !== CLOSED) notes.write(row, severity, random);
    }
    return new Table(count, [...Object.entries(columns), ['Violations', notes.column()]]);
  });
}

function drawResult(severity: number, random: Random): number {
  if (random.chance(0.05)) return random.chance(0.5) ? NO_ENTRY : CLOSED;
  const verdict = severity + VERDICT_NOISE * random.bell();
  return verdict > 0.8 ? FAIL : verdict > 0.25 ? CONDITIONS : PASS;
}

/** Notes written straight to bytes, as there may be gigabytes of them. */
class Notes {
  private readonly codes: Int32Array;
  private readonly bytes: Uint8Array;
  private readonly offsets = [0];

  constructor(
    rows: number,
    private readonly vocabulary: Vocabulary,
  ) {
    this.codes = new Int32Array(rows).fill(NULL_CODE);
    this.bytes = new Uint8Array(rows * MOST_WORDS * (vocabulary.longestWord + '. '.length));
  }

  write(row: number, severity: number, random: Random): void {
    const { bytes, offsets, vocabulary } = this;
    const { words } = vocabulary;
    const alarm = 1 / (1 + Math.exp(0.8 - 1.5 * severity));
    let at = offsets[offsets.length - 1];
    for (let left = random.between(FEWEST_WORDS, MOST_WORDS); left > 0; left--) {
      const kind = random.next() / TELLING_SHARE;
      let word: number;
      if (kind >= 1) word = vocabulary.neutralWord(random);
      else word = kind < alarm ? vocabulary.alarmingWord(random) : vocabulary.mildWord(random);
      for (let from = words.offsets[word]; from < words.offsets[word + 1]; )
        bytes[at++] = words.bytes[from++];
      const pause = random.next();
      if (left === 1 || pause < 0.06) bytes[at++] = FULL_STOP;
      else if (pause < 0.09) bytes[at++] = COMMA;
      if (left > 1) bytes[at++] = SPACE;
    }
    this.codes[row] = offsets.length - 1;
    offsets.push(at);
  }

  column(): StringColumn {
    const offsets = Uint32Array.from(this.offsets);
    const bytes = this.bytes.slice(0, offsets[offsets.length - 1]);
    return { type: 'string', codes: this.codes, dictionary: Dictionary.ofUtf8({ bytes, offsets }) };
  }
}
