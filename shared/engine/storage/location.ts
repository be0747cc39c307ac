import { quote, UserError } from '../../errors.ts';
import type { Settings } from '../settings.ts';
import {
  allowedAccounts,
  allowedEndpoint,
  checkContainerName,
  checkSasSetting,
  defaultContainer,
  ONELAKE,
  publicEndpoint,
  refusePrivateContainer,
  SAS_PREFIX,
} from './accounts.ts';
import { checkGlob, fixedPrefix, folderOf } from './glob.ts';
import type { AccountAccess, Place } from './storage.ts';

export interface Location {
  place: Place;
  /** A file, a folder or a glob. */
  path: string;
}

export interface LocationContext {
  /** What a relative path lies below or, if this is named like a file, beside. */
  base: Location;
  /** How to reach the account that a URL names, if the pipeline says. */
  access?: AccountAccess;
  settings: Settings;
}

const MAX_PATH_CHARACTERS = 1024;
const URL_PARTS = /^([a-z][a-z0-9+.-]*):\/\/([^/]*)\/?(.*)$/is;
const ONELAKE_HOST = /^([a-z0-9]+-)?onelake\.(dfs|blob)\.fabric\.microsoft\.com$/;
const SECRET = /([?&]|%3F|%26)sig(=|%3D)|;AccountKey=/i;
const FORMS =
  'Write wasbs://container@account.blob.core.windows.net/path, the same with abfss://, wasbs:///path, an https:// blob URL, or a relative path.';

/** No message quotes a whole URL, which may hold a secret. */
export function parseLocation(written: string, context: LocationContext): Location {
  const text = written.trim();
  refuseSecret(text);
  const [, scheme, authority, path] = URL_PARTS.exec(text) ?? [];
  if (scheme === undefined) return relativeLocation(text, context.base);
  if (/^https?$/i.test(scheme)) return httpLocation(`${scheme}://${authority}`.toLowerCase(), path, context);
  if (!/^(wasb|abfs)s?$/i.test(scheme))
    throw badPath(`A path cannot start with ${quote(`${scheme}://`)}. ${FORMS}`);
  if (authority === '') {
    const container = defaultContainer(context.settings);
    refusePrivateContainer(container);
    return { place: { kind: 'container', container }, path: cleanPath(path) };
  }
  const [container, host, ...extra] = authority.split('@');
  if (host === undefined || extra.length > 0 || container.includes(':')) {
    throw badPath(`The URL must have container@account after ${scheme}://. ${FORMS}`);
  }
  const account = accountAt(host.toLowerCase(), context.settings);
  return accountLocation(account, account === ONELAKE ? container : container.toLowerCase(), path, context);
}

export function refuseSecret(text: string): void {
  if (SECRET.test(text)) {
    throw new UserError(
      'secret-in-path',
      `The path carries a SAS or a key, which anyone who reads the pipeline could use. Remove it, and keep a SAS in an app setting named ${SAS_PREFIX}<ACCOUNT>.`,
    );
  }
}

function relativeLocation(text: string, base: Location): Location {
  if (/^([/\\]|[a-z]:[/\\]|(wasbs?|abfss?|https?|dbfs|file):)/i.test(text)) {
    throw badPath(`The path is neither relative nor a whole URL. ${FORMS}`);
  }
  return { place: base.place, path: startingFolder(base.path, text) + cleanPath(text) };
}

/** Goes by the name alone, since `train.parquet` has `test.parquet` beside it whether it is a file or Spark's folder. */
function startingFolder(base: string, relative: string): string {
  // A folder of CSV may be named after the archive that it came from, and have its test files inside.
  const isPair = [base, relative].every((path) => /\.(json|zip)$/i.test(path));
  const isNamedAsFile = fixedPrefix(base) === base && (hasDataExtension(base) || isPair);
  return isNamedAsFile ? base.slice(0, base.lastIndexOf('/') + 1) : folderOf(base);
}

export function hasDataExtension(path: string): boolean {
  return /\.(csv|tsv|txt|parquet|gz|zst|jsonl|ndjson|xlsx|xlsm)$/i.test(path);
}

function httpLocation(origin: string, path: string, context: LocationContext): Location {
  if (/[?#]/.test(origin + path) || origin.includes('@')) {
    throw badPath('A blob URL takes no query, fragment or user name. In a glob, write ? as %3F.');
  }
  const url = `${origin}/${path}`;
  const listed = [...allowedAccounts(context.settings)].find(([, endpoint]) =>
    url.startsWith(`${endpoint}/`),
  );
  const account = listed?.[0] ?? accountAt(origin.slice(origin.indexOf('//') + 2), context.settings);
  const [container, ...names] = decodePath(listed ? url.slice(listed[1].length + 1) : path).split('/');
  return accountLocation(account, container, names.join('/'), context);
}

/** An account answers to its name, its public host and the host of the endpoint that the operator gave. */
function accountAt(host: string, settings: Settings): string {
  if (ONELAKE_HOST.test(host)) return ONELAKE;
  const [account, service] = host.split('.');
  if (service === undefined) return account;
  const blobHost = host.replace('.dfs.', '.blob.');
  const endpoints = [publicEndpoint(account), allowedAccounts(settings).get(account)];
  if (endpoints.some((endpoint) => endpoint?.split('/')[2] === blobHost)) return account;
  throw new UserError(
    'account-not-allowed',
    `${quote(host)} is not the host of an allowed storage account. An operator can add name=endpoint to the app setting BLOBFIT_ALLOWED_ACCOUNTS.`,
  );
}

function accountLocation(
  account: string,
  container: string,
  path: string,
  context: LocationContext,
): Location {
  const { host } = new URL(allowedEndpoint(account, context.settings));
  // OneLake has no anonymous access.
  const { access = { by: ONELAKE_HOST.test(host) ? 'identity' : 'anonymous' } } = context;
  checkContainerName(container, account);
  if (access.by === 'sas') checkSasSetting(access.setting, account);
  return { place: { kind: 'account', account, container, access }, path: cleanPath(path) };
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw badPath('The URL has a % that starts no escape. Write it as %25.');
  }
}

/** Blob Storage takes a backslash for a slash. */
function cleanPath(path: string): string {
  if (path.length > MAX_PATH_CHARACTERS || /[\p{Cc}\p{Cs}]/u.test(path)) {
    throw badPath(`A path has at most ${MAX_PATH_CHARACTERS} characters, and no control characters.`);
  }
  const names = path.split(/[/\\]/).filter((name) => name !== '' && name !== '.');
  if (names.includes('..')) {
    throw badPath(
      `The path ${quote(path)} has "..", but may not leave its folder. Give a whole URL instead.`,
    );
  }
  const cleaned = names.join('/') + (names.length > 0 && /[/\\]$/.test(path) ? '/' : '');
  checkGlob(cleaned);
  return cleaned;
}

function badPath(message: string): UserError {
  return new UserError('bad-path', message);
}
