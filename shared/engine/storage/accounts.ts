// What the operator's settings let a pipeline reach. Nothing here touches the network.
import { quote, UserError } from '../../errors.ts';
import type { Settings } from '../settings.ts';

export const SAS_PREFIX = 'BLOBFIT_SAS_';
/** Fabric's one account, whose containers are workspaces. */
export const ONELAKE = 'onelake';
const ALLOWED_ACCOUNTS = 'BLOBFIT_ALLOWED_ACCOUNTS';
const ACCOUNT_NAME = /^[a-z0-9]{3,24}$/;
const CONTAINER_NAME = /^(?=.{3,63}$)[a-z0-9]+(-[a-z0-9]+)*$/;
const WORKSPACE_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_ .-]{0,255}$/u;

/** blobfit's own state, and that of the Functions host, Durable Functions and deployments. */
const PRIVATE_CONTAINER =
  /^(work|models|pipelines|deployments?|dead-?letters?|scm-releases|function-releases|(azure-webjobs|azure-jobs|app-package|durabletask)(-.*)?|.*-(largemessages|leases|applease))$/;

export function publicEndpoint(account: string): string {
  return `https://${account}.blob.${account === ONELAKE ? 'fabric.microsoft.com' : 'core.windows.net'}`;
}

/** Each allowed account's blob endpoint, without a final slash. */
export function allowedAccounts(settings: Settings): Map<string, string> {
  const entries = (settings[ALLOWED_ACCOUNTS] ?? '').split(/[\s,;]+/).filter(Boolean);
  return new Map(
    entries.map((entry, index) => {
      const [name, ...rest] = entry.split('=');
      const account = name.toLowerCase();
      const endpoint = rest.length > 0 ? rest.join('=') : publicEndpoint(account);
      if (!ACCOUNT_NAME.test(account) || !/^https?:\/\/[^?#@]+$/i.test(endpoint) || !URL.canParse(endpoint)) {
        throw new UserError(
          'bad-setting',
          `Entry ${index + 1} of the app setting ${ALLOWED_ACCOUNTS} must be an account's name, or name=https://endpoint with no query.`,
        );
      }
      return [account, new URL(endpoint).href.replace(/\/+$/, '')];
    }),
  );
}

/** Requests go to the endpoint that the operator gave, never to a host that a pipeline names. */
export function allowedEndpoint(account: string, settings: Settings): string {
  const endpoint = allowedAccounts(settings).get(account);
  if (endpoint !== undefined) return endpoint;
  throw new UserError(
    'account-not-allowed',
    `Pipelines may not read the storage account ${quote(account)}. An operator can add it to the app setting ${ALLOWED_ACCOUNTS}.`,
  );
}

/** The setting's name ties a SAS to its account, so that no pipeline can send it to another. */
export function checkSasSetting(setting: string, account: string): void {
  const stem = SAS_PREFIX + account.toUpperCase();
  if (/^\w+$/.test(setting) && `${setting}_`.startsWith(`${stem}_`)) return;
  // The name is not repeated: it may be the token itself, pasted in the wrong place.
  throw new UserError(
    'sas-setting',
    `A SAS for the account ${quote(account)} must be held in an app setting named ${stem} or ${stem}_<ANYTHING>. Give that name in the pipeline.`,
  );
}

/** The setting may hold the token, with or without its `?`, or a whole SAS URL. */
export function sasToken(setting: string, account: string, settings: Settings): string {
  checkSasSetting(setting, account);
  const value = settings[setting]?.trim() ?? '';
  const token = value.slice(value.indexOf('?') + 1);
  if (new URLSearchParams(token).has('sig')) return token;
  throw new UserError(
    'sas-setting',
    `The app setting ${setting} ${value ? 'holds no SAS' : 'is not set'}. Set it to a SAS token with read and list permission.`,
  );
}

export function checkContainerName(container: string, account?: string): void {
  if (account === ONELAKE) {
    if (WORKSPACE_NAME.test(container)) return;
    throw new UserError(
      'bad-path',
      `${quote(container)} can't name a workspace in a URL. Use the GUIDs of the workspace and the item instead.`,
    );
  }
  if (CONTAINER_NAME.test(container)) return;
  throw new UserError(
    'bad-path',
    `${quote(container)} is not a container's name, which has 3 to 63 lower-case letters, digits and single hyphens.`,
  );
}

export function refusePrivateContainer(container: string): void {
  if (!PRIVATE_CONTAINER.test(container)) return;
  throw new UserError(
    'container-not-allowed',
    `The container ${quote(container)} holds the app's own state, and pipelines may not read it. Put the files in "data".`,
  );
}

export function defaultContainer(settings: Settings): string {
  return settings.BLOBFIT_DEFAULT_CONTAINER || 'data';
}
