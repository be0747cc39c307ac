const NAME_LENGTH = 63;
/** In characters, each of which may count twice towards the limit of 200. */
const FILE_NAME_LENGTH = 96;

/** A model's name from a file's: `Été 2024.csv.gz` gives `ete-2024`. */
export function suggestName(file: string): string {
  const stem = file.replace(/(\.(csv|tsv|txt|snappy|parquet|json|jsonl|ndjson|xlsx|xlsm|gz|zip|zst))+$/i, '');
  const plain = stem.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const words = plain.match(/[a-z\d]+/g) ?? ['model'];
  return words.join('-').slice(0, NAME_LENGTH);
}

/** A name that storage takes and that runs do not pass over as hidden. */
export function storableName(file: string): string {
  const short = Array.from(file.replace(/[/\\\p{Cc}]/gu, '-'))
    .slice(-FILE_NAME_LENGTH)
    .join('');
  return short.replace(/^[._]+|[. ]+$/g, '') || 'data';
}

/** The name itself if it is free, or else `churn-2.csv`, `churn-3.csv` and so on. */
export function freeName(file: string, taken: readonly string[]): string {
  let free = file;
  for (let copy = 2; taken.includes(free); copy++) free = file.replace(/\.|$/, `-${copy}$&`);
  return free;
}
