// Run as a process of its own, under a memory cap: reads the given files at once and prints what came of each.
import { readFileSync } from 'node:fs';
import { openParquet } from '../../../../shared/data/formats/parquet/open.ts';
import { bytesSource } from '../../../../shared/engine/storage/blob-store.ts';

async function outcome(path) {
  const reader = await openParquet(bytesSource('file', readFileSync(path)));
  return reader.read([0], [reader.fields[0].name]).then(
    (table) => table.rows,
    (error) => `${error.name}: ${error.message}`,
  );
}

const outcomes = await Promise.all(process.argv.slice(2).map(outcome));
console.log(JSON.stringify({ outcomes, residentMib: process.memoryUsage.rss() / 2 ** 20 }));
