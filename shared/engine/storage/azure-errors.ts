import { quote, redact, UserError } from '../../errors.ts';
import { ONELAKE } from './accounts.ts';
import { faultOf } from './retry.ts';
import type { Place } from './storage.ts';

const DENIED_CODES = new Set(['PublicAccessNotPermitted', 'ResourceNotFound']);
const NO_TOKEN = /^(CredentialUnavailable|(Aggregate)?Authentication(Required)?)Error$/;

/** A new error that holds no secret: the SDK's own carry the request, with its URL and headers. */
export function plainError(error: unknown, container: string): Error {
  const { status, code } = faultOf(error);
  const reason = error instanceof Error ? error.message.split('\n')[0] : String(error);
  const details = [status, code].filter(Boolean).join(' ');
  return new Error(redact(`Blob Storage failed on the container ${container}: ${details} ${reason}`.trim()));
}

/** For a place that a pipeline named, where a refusal is the user's to mend. */
export function explainPlaceError(error: unknown, place: Exclude<Place, { kind: 'folder' }>): Error {
  const { status, code = '' } = faultOf(error);
  const account = place.kind === 'account' ? `the account ${quote(place.account)}` : "the app's account";
  const where = `container ${quote(place.container)} in ${account}`;
  if (code === 'ContainerNotFound') {
    return new UserError('no-container', `There is no ${where}. Check its name, or create it.`);
  }
  if (code === 'BlobArchived') {
    return new UserError(
      'archived-file',
      `A file of the ${where} is archived. Rehydrate it, or leave it out.`,
    );
  }
  const noToken = error instanceof Error && NO_TOKEN.test(error.name);
  if (place.kind === 'account' && (status === 401 || status === 403 || DENIED_CODES.has(code) || noToken)) {
    const reason = noToken ? 'the app has no identity' : code || status;
    return new UserError('access-denied', `Access to the ${where} was denied (${reason}). ${fixFor(place)}`);
  }
  return plainError(error, place.container);
}

function fixFor({ account, access }: Place & { kind: 'account' }): string {
  if (account === ONELAKE && access.by !== 'sas') {
    return "OneLake is read with `access: identity`. Check the workspace's name, and give the app's identity access to the item in Fabric.";
  }
  switch (access.by) {
    case 'anonymous':
      return 'It does not exist or is not open to anonymous listing: check its name, or use a SAS or the identity.';
    case 'identity':
      return "Give the app's identity the Storage Blob Data Reader role there, and check the account's firewall.";
    case 'sas':
      return `Check that the SAS in ${access.setting} is for this container, allows read and list, and has not expired.`;
  }
}
