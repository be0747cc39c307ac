import type { TokenCredential } from '@azure/identity';
import { BlobServiceClient, type StoragePipelineOptions } from '@azure/storage-blob';
import { UserError } from '../../errors.ts';
import type { Settings } from '../settings.ts';
import { publicEndpoint } from './accounts.ts';

const CONNECTION = 'AzureWebJobsStorage';
const WORK_STORAGE = 'BLOBFIT_WORK_STORAGE';
// retry.ts does the retrying.
const CLIENT_OPTIONS: StoragePipelineOptions = { retryOptions: { maxTries: 1 } };

export function serviceClient(url: string, credential?: TokenCredential): BlobServiceClient {
  return new BlobServiceClient(url, credential, CLIENT_OPTIONS);
}

/** As in the Functions host, the setting of the exact name overrides the prefixed ones. */
export function ownServiceClient(settings: Settings, credential: TokenCredential): BlobServiceClient {
  const connectionString = settings[CONNECTION]?.trim();
  const account = settings[`${CONNECTION}__accountName`];
  const url = settings[`${CONNECTION}__blobServiceUri`] || (account && publicEndpoint(account));
  try {
    if (connectionString)
      return BlobServiceClient.fromConnectionString(forSdk(connectionString), CLIENT_OPTIONS);
    if (url) return serviceClient(url, credential);
  } catch {
    // The SDK's error may quote the setting, key and all.
  }
  throw new UserError(
    'bad-setting',
    `Set ${CONNECTION} to a valid connection string (UseDevelopmentStorage=true for Azurite), or set ${CONNECTION}__blobServiceUri or ${CONNECTION}__accountName to use an identity.`,
  );
}

/** The account for short-lived blobs, if the operator has named one: by its endpoint, or by a connection string. */
export function workServiceClient(
  settings: Settings,
  credential: TokenCredential,
): BlobServiceClient | undefined {
  const value = settings[WORK_STORAGE]?.trim();
  if (!value) return undefined;
  try {
    if (/^https:/i.test(value)) return serviceClient(value, credential);
    return BlobServiceClient.fromConnectionString(forSdk(value), CLIENT_OPTIONS);
  } catch {
    throw new UserError(
      'bad-setting',
      `Set ${WORK_STORAGE} to an account's https:// blob endpoint or to its connection string, or remove it.`,
    );
  }
}

/** The host's own parser has defaults that the SDK's lacks. The SDK takes the first of each key. */
function forSdk(connectionString: string): string {
  if (/^UseDevelopmentStorage=true/i.test(connectionString)) return 'UseDevelopmentStorage=true';
  return `${connectionString};DefaultEndpointsProtocol=https;EndpointSuffix=core.windows.net`;
}

/** The app's identity. @azure/identity is slow to import, so it waits for the first request for a token. */
export function appCredential(settings: Settings): TokenCredential {
  let loading: Promise<TokenCredential> | undefined;
  return {
    async getToken(scopes, options) {
      loading ??= loadCredential(settings);
      return (await loading).getToken(scopes, options);
    },
  };
}

async function loadCredential(settings: Settings): Promise<TokenCredential> {
  const { ClientSecretCredential, DefaultAzureCredential, ManagedIdentityCredential } = await import(
    '@azure/identity'
  );
  const [kind, clientId, resourceId, tenantId, secret] = [
    'credential',
    'clientId',
    'managedIdentityResourceId',
    'tenantId',
    'clientSecret',
  ].map((name) => settings[`${CONNECTION}__${name}`] || undefined);
  if (kind?.toLowerCase() === 'managedidentity') {
    return resourceId
      ? new ManagedIdentityCredential({ resourceId })
      : new ManagedIdentityCredential({ clientId });
  }
  if (tenantId && clientId && secret) return new ClientSecretCredential(tenantId, clientId, secret);
  return new DefaultAzureCredential({ managedIdentityClientId: clientId });
}
