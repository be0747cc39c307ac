import { STATUS_CODES } from 'node:http';
import type { Settings } from '../../engine/settings.ts';
import type { Storage } from '../../engine/storage/storage.ts';
import { type Failure, INTERNAL_FAILURE, UserError } from '../../errors.ts';
import { LIMITS, MIB } from '../../limits.ts';
import type { Launch } from '../runs/request-run.ts';
import type { ModelCache } from '../serve/model-cache.ts';

export interface ApiRequest {
  params: Record<string, string>;
  query: URLSearchParams;
  header(name: string): string | null;
  body(): Promise<Uint8Array>;
}

export interface ApiResponse {
  status: number;
  headers: Record<string, string>;
  body: string | Uint8Array;
}

export interface Services {
  storage: Storage;
  models: ModelCache;
  settings: Settings;
  /** Only for a route that `launches`. */
  launch: Launch;
}

export type Handler = (request: ApiRequest, services: Services) => Promise<ApiResponse>;

const STATUS_OF_CODE: Record<string, number> = {
  'not-found': 404,
  conflict: 409,
  'length-required': 411,
  'request-too-large': 413,
  'too-many-rows': 413,
  'unsupported-media-type': 415,
  damaged: 500,
  'newer-format': 500,
  'bad-setting': 500,
  [INTERNAL_FAILURE]: 503,
};

export function respond(body: string | Uint8Array, contentType: string, status = 200): ApiResponse {
  return { status, headers: { 'content-type': contentType, 'x-content-type-options': 'nosniff' }, body };
}

export function json(value: unknown, status = 200): ApiResponse {
  return respond(JSON.stringify(value), 'application/json', status);
}

/** RFC 9457. What went wrong inside is for the log, not for the caller. */
export function problem({ code, message, ...location }: Failure): ApiResponse {
  const status = STATUS_OF_CODE[code] ?? 400;
  const detail =
    code === INTERNAL_FAILURE
      ? "The request could not be completed. Try again; the app's log has the cause."
      : message;
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, code, detail, ...location };
  return respond(JSON.stringify(body), 'application/problem+json', status);
}

export async function readBody(request: ApiRequest): Promise<Uint8Array> {
  const body = await request.body();
  if (body.length === 0 && lacksLength(request)) {
    throw new UserError(
      'length-required',
      'The request has no Content-Length, and Azure Functions drops a body that is sent without one (chunked). Send the body whole and not as a stream, with a Content-Length header and no Transfer-Encoding.',
    );
  }
  if (body.length <= LIMITS.requestBytes) return body;
  throw new UserError(
    'request-too-large',
    `The body has ${body.length} bytes, and a request may have ${LIMITS.requestBytes / MIB} MiB. Send fewer rows, or upload the file to the score container.`,
  );
}

/** HTTP/2 streams a body without naming an encoding. */
function lacksLength({ header }: ApiRequest): boolean {
  return header('content-length') === null || header('transfer-encoding') !== null;
}
