import type { Settings } from '../../shared/engine/settings.ts';
import { azureStorage } from '../../shared/engine/storage/azure-storage.ts';
import type { Storage } from '../../shared/engine/storage/storage.ts';
import { redact, UserError } from '../../shared/errors.ts';

export interface RemoteOptions {
  account?: string;
}

export function remoteSettings({ account }: RemoteOptions): Settings {
  if (account !== undefined) return { AzureWebJobsStorage__accountName: account };
  const isSet = Object.keys(process.env).some((name) => name.startsWith('AzureWebJobsStorage'));
  return isSet ? process.env : { AzureWebJobsStorage: 'UseDevelopmentStorage=true' };
}

export async function connect(options: RemoteOptions): Promise<Storage> {
  const storage = azureStorage(remoteSettings(options));
  try {
    await storage.container('models').stat('index.json');
  } catch (error) {
    if (error instanceof UserError || !(error instanceof Error)) throw error;
    const fix = options.account
      ? 'Sign in with `azd auth login`, and check that you have the Storage Blob Data Contributor role on its containers.'
      : 'Start `blobfit dev`, or give --account or AzureWebJobsStorage.';
    throw new UserError('no-storage', `Storage can't be reached (${redact(error.message)}). ${fix}`);
  }
  return storage;
}
