import type { Utf8Entries } from '../shared/data/table/dictionary.ts';
import { Dictionary } from '../shared/data/table/dictionary.ts';
import type { Random } from './random.ts';

const COMMON_WORDS = `the and to in of at on must all food area with for found near not is be floor sink kitchen
  clean wall under by storage behind rear front cooler shelf door prep counter water equipment noted keep was
  inside line room ceiling light drain freezer container surface label hand dish basement staff log tile oven
  grill ice machine vent hood mop towel soap glove utensil bin lid rack pan board gasket pipe faucet corner
  table bar display dry hot cold raw cooked stored replace repair provide remove seal check daily manager sign`;
const ALARMING_WORDS = `droppings rodent roaches sewage mold spoiled flies leaking unsafe warm expired citation
  serious discarded contaminated blocked gnawed stagnant thawing uncovered`;
const MILD_WORDS = `corrected minor dusty worn chipped faded loose stained scuffed tidy resolved peeling
  cluttered unlabeled dim advised cosmetic reminded improved compliant`;

const VOCABULARY_SIZE = 50_000;
const ZIPF_EXPONENT = 1.05;
/** Draws are looked up in a table this long, in which even the rarest word has a place. */
const DRAWS = 2 ** 20;
const CONSONANTS = 'bdfglmnprstvz';
const VOWELS = 'aeiou';

/** Words in capitals: English ones first, then a long tail of made-up ones, then those that tell the outcome. */
export class Vocabulary {
  readonly words: Utf8Entries;
  readonly longestWord: number;
  private readonly draws = zipfTable();
  private readonly alarming = split(ALARMING_WORDS);
  private readonly mild = split(MILD_WORDS);

  constructor() {
    const words = split(COMMON_WORDS);
    for (let number = 0; words.length < VOCABULARY_SIZE; number++) words.push(madeUpWord(number));
    words.push(...this.alarming, ...this.mild);
    this.words = Dictionary.ofStrings(words.map((word) => word.toUpperCase())).utf8();
    this.longestWord = words.reduce((longest, word) => Math.max(longest, word.length), 0);
  }

  neutralWord(random: Random): number {
    return this.draws[random.between(0, DRAWS - 1)];
  }

  alarmingWord(random: Random): number {
    return VOCABULARY_SIZE + random.between(0, this.alarming.length - 1);
  }

  mildWord(random: Random): number {
    return VOCABULARY_SIZE + this.alarming.length + random.between(0, this.mild.length - 1);
  }
}

function split(words: string): string[] {
  return words.split(/\s+/);
}

/** The number written in syllables, with an ending that no English word above has. */
function madeUpWord(number: number): string {
  const syllables = CONSONANTS.length * VOWELS.length;
  let word = '';
  for (let rest = number + syllables; rest > 0; rest = Math.floor(rest / syllables)) {
    word += CONSONANTS[rest % CONSONANTS.length] + VOWELS[Math.floor((rest % syllables) / CONSONANTS.length)];
  }
  return `${word}x`;
}

function zipfTable(): Uint16Array {
  const weights = Float64Array.from({ length: VOCABULARY_SIZE }, (_, rank) => (rank + 1) ** -ZIPF_EXPONENT);
  const total = weights.reduce((sum, weight) => sum + weight);
  const table = new Uint16Array(DRAWS);
  let share = 0;
  weights.forEach((weight, word) => {
    const start = Math.round(share * DRAWS);
    share += weight / total;
    table.fill(word, start, Math.round(share * DRAWS));
  });
  return table;
}
