import { modelIndex } from '../shared/app/registry/model-index.ts';
import { findVersion, readVersion } from '../shared/app/registry/versions.ts';
import { publicEndpoint } from '../shared/engine/storage/accounts.ts';
import { azureStorage } from '../shared/engine/storage/azure-storage.ts';
import type { Storage } from '../shared/engine/storage/storage.ts';
import { UserError } from '../shared/errors.ts';
import type { Model } from '../shared/model/model.ts';
import { checkName } from '../shared/names.ts';
import type { StoredModel } from './types.ts';

const USAGE =
  "Give loadModel a path, a model's bytes, { name, connectionString } or { name, account, credential }, and any version as a number.";

export async function readStoredModel(source: StoredModel): Promise<Model> {
  const { name, version } = source ?? {};
  if (typeof name !== 'string' || !Number.isInteger(version ?? 0)) throw new UserError('bad-argument', USAGE);
  const storage = storageOf(source);
  const index = await modelIndex(storage, checkName(name)).read();
  return readVersion(storage, name, findVersion(name, index, version));
}

/** Only what the caller gave is used: neither the environment nor a chain of credentials. */
function storageOf(source: StoredModel): Storage {
  if ('connectionString' in source && source.connectionString) {
    try {
      return azureStorage({ AzureWebJobsStorage: source.connectionString });
    } catch {
      throw new UserError(
        'bad-argument',
        'The connection string is not valid. Copy it again from the storage account.',
      );
    }
  }
  if (!('account' in source && source.account && source.credential))
    throw new UserError('bad-argument', USAGE);
  const { account, credential } = source;
  const endpoint = URL.canParse(account) ? account : publicEndpoint(account);
  return azureStorage({ AzureWebJobsStorage__blobServiceUri: endpoint }, { credential });
}
