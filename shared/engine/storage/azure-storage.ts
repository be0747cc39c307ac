import type { TokenCredential } from '@azure/identity';
import type { BlobServiceClient } from '@azure/storage-blob';
import { quote, UserError } from '../../errors.ts';
import type { Settings } from '../settings.ts';
import {
  allowedEndpoint,
  checkContainerName,
  defaultContainer,
  refusePrivateContainer,
  sasToken,
} from './accounts.ts';
import { appCredential, ownServiceClient, serviceClient, workServiceClient } from './azure-clients.ts';
import { explainPlaceError, plainError } from './azure-errors.ts';
import { AzureStore } from './azure-store.ts';
import { Link } from './deadline.ts';
import { withRetries } from './retry.ts';
import type { ContainerName } from './storage.ts';
import { CONTAINERS, type Place, type Storage } from './storage.ts';

export interface AzureOptions {
  /** In place of the identity that the settings describe. */
  credential?: TokenCredential;
  /** Blobs in one page of a listing. */
  pageSize?: number;
}

const DATA_CONTAINERS = ['data', 'score', 'predictions'];
/** In `work`. Soft delete holds for a whole account, so these may lie in another, which keeps nothing deleted. */
const SHORT_LIVED = /^(scratch|cache)\//;

interface AzureStorage extends Storage {
  container(name: ContainerName): AzureStore;
}

/** The app's own account, and those that the operator lets pipelines read. */
export function azureStorage(settings: Settings, options: AzureOptions = {}): AzureStorage {
  const { credential = appCredential(settings), pageSize } = options;
  const own = ownServiceClient(settings, credential);
  const work = workServiceClient(settings, credential) ?? own;
  const link = new Link();
  // A client keeps its token, so each is made once.
  const identityClients = new Map<string, BlobServiceClient>();

  function accountClient({ account, container, access }: Place & { kind: 'account' }): BlobServiceClient {
    const endpoint = allowedEndpoint(account, settings);
    if ([own, work].some((client) => mayBeOwnAccount(client, account, endpoint)))
      refusePrivateContainer(container);
    if (access.by === 'anonymous') return serviceClient(endpoint);
    if (access.by === 'sas')
      return serviceClient(`${endpoint}?${sasToken(access.setting, account, settings)}`);
    if (!endpoint.startsWith('https:')) {
      throw new UserError(
        'bad-setting',
        `An identity's token travels only over HTTPS, and the endpoint of the account ${quote(account)} is HTTP. Use a SAS.`,
      );
    }
    const client = identityClients.get(endpoint) ?? serviceClient(endpoint, credential);
    identityClients.set(endpoint, client);
    return client;
  }

  function ownClient(container: string): BlobServiceClient {
    refusePrivateContainer(container);
    if (DATA_CONTAINERS.includes(container) || container === defaultContainer(settings)) return own;
    throw new UserError(
      'container-not-allowed',
      `Pipelines may not read the app's container ${quote(container)}. An operator can name it in BLOBFIT_DEFAULT_CONTAINER.`,
    );
  }

  return {
    container(name) {
      const lasting = own.getContainerClient(name);
      const shortLived = name === 'work' ? work.getContainerClient(name) : lasting;
      const explain = (error: unknown) => plainError(error, name);
      return new AzureStore((path) => (SHORT_LIVED.test(path) ? shortLived : lasting), {
        pageSize,
        explain,
        link,
      });
    },
    open(place) {
      if (place.kind === 'folder') {
        throw new UserError(
          'source-is-local',
          'The app reads Blob Storage, not local folders. Upload the files.',
        );
      }
      checkContainerName(place.container, place.kind === 'account' ? place.account : undefined);
      const client = place.kind === 'account' ? accountClient(place) : ownClient(place.container);
      const explain = (error: unknown) => explainPlaceError(error, place);
      const container = client.getContainerClient(place.container);
      return new AzureStore(() => container, { pageSize, explain, link });
    },
  };
}

/** Makes those of the app's containers that are missing. */
export async function createContainers(settings: Settings, options: AzureOptions = {}): Promise<void> {
  const { credential = appCredential(settings) } = options;
  const own = ownServiceClient(settings, credential);
  const containers = CONTAINERS.map((name) => own.getContainerClient(name));
  const work = workServiceClient(settings, credential);
  if (work) containers.push(work.getContainerClient('work'));
  await Promise.all(
    containers.map((container) =>
      withRetries(({ abortSignal }) => container.createIfNotExists({ abortSignal })).catch((error) =>
        Promise.reject(plainError(error, container.containerName)),
      ),
    ),
  );
}

/** The allow-list may hold it under another name, or by its private, secondary or dfs endpoint. */
function mayBeOwnAccount(own: BlobServiceClient, account: string, endpoint: string): boolean {
  const ownNames = [own.accountName, accountIn(own.url)];
  return !own.accountName || ownNames.includes(account) || ownNames.includes(accountIn(endpoint));
}

/** An emulator has the account in the path, and Azure in the host name. */
function accountIn(endpoint: string): string {
  const { hostname, pathname } = new URL(endpoint);
  return (pathname.split('/')[1] || hostname.split('.')[0]).toLowerCase().replace(/-secondary$/, '');
}
