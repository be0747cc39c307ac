// What the functions of one instance share. Nothing here may throw while the app loads: Azure would report a
// successful deployment that has no functions.
import type { InvocationContext } from '@azure/functions';
import { ModelCache } from '../shared/app/serve/model-cache.ts';
import { azureStorage } from '../shared/engine/storage/azure-storage.ts';
import type { Storage } from '../shared/engine/storage/storage.ts';

interface Instance {
  storage: Storage;
  models: ModelCache;
}

let shared: Instance | undefined;

export function instance(): Instance {
  if (!shared) {
    const storage = azureStorage(process.env);
    shared = { storage, models: new ModelCache(storage) };
  }
  return shared;
}

/** One JSON line. Fields are names, codes and counts: a user's error message may quote a row, so it stays out. */
export function log(
  context: InvocationContext,
  event: string,
  fields: Record<string, string | number | undefined>,
): void {
  context[fields.cause ? 'error' : fields.advice ? 'warn' : 'log'](JSON.stringify({ event, ...fields }));
}
