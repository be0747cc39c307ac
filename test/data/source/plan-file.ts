// Plans the file data/a.csv below the given folder, and prints how that ended and the most memory it took.

import { operations, planSource } from '../../../shared/data/source/plan-flow.ts';
import { codec } from '../../../shared/data/table/codec.ts';
import { DEFAULT_SIZING } from '../../../shared/engine/flow/context.ts';
import { drive, OperationRegistry } from '../../../shared/engine/flow/drive.ts';
import { defineFlow } from '../../../shared/engine/flow/flow.ts';
import { WorkStore } from '../../../shared/engine/flow/work-store.ts';
import { folderStorage } from '../../../shared/engine/storage/folder-storage.ts';

const storage = folderStorage(process.argv[2]);
const work = new WorkStore(storage.container('work'), '', { codec });
const context = { storage, work, cache: work, sizing: DEFAULT_SIZING, progress: async () => {} };
const place = { kind: 'container', container: 'data' };
const file = {
  ...(await storage.container('data').stat('a.csv')),
  place,
  relativePath: 'a.csv',
  role: 'train',
};
const request = await work.put('request', { files: [file], options: {}, columns: 'all', filters: [] });

const registry = new OperationRegistry(operations);
let last = Promise.resolve();
const oneAtATime = (name, input) => {
  last = last.catch(() => {}).then(() => registry.step(name).run(input, context));
  return last;
};
const code = await drive(defineFlow('plan', planSource), request, registry, oneAtATime).then(
  () => 'planned',
  (error) => error.code ?? error.message,
);
process.stdout.write(JSON.stringify({ code, megabytes: process.resourceUsage().maxRSS / 1024 }));
