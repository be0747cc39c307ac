import { once } from 'node:events';
import { createServer, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { UserError } from '../../shared/errors.ts';
import { messageOf } from './log.ts';

export const LOOPBACK = '127.0.0.1';
export const MAX_BODY_BYTES = 100 * 2 ** 20;

const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;
// Longer than any activity blocks the event loop, or clients would write to sockets that are about to close.
const KEEP_ALIVE_MS = 130_000;

export interface Reply {
  status: number;
  headers?: OutgoingHttpHeaders;
  body?: Uint8Array | string;
}

export type Respond = (request: IncomingMessage, url: URL, body: Buffer) => Promise<Reply>;

export function problem(status: number, detail: string): Reply {
  const headers = { 'content-type': 'application/problem+json' };
  return { status, headers, body: JSON.stringify({ status, detail }) };
}

/** Resolves to the port taken. */
export async function listen(server: Server, port: number, user: string): Promise<number> {
  try {
    await once(server.listen(port, LOOPBACK), 'listening');
  } catch (error) {
    const busy = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const message = busy
      ? `Port ${port}, which ${user} needs, is in use. Stop the program that holds it, or choose another port.`
      : `Port ${port}, which ${user} needs, can't be opened (${messageOf(error)}). Choose another port.`;
    throw new UserError(busy ? 'port-in-use' : 'bad-port', message);
  }
  return (server.address() as AddressInfo).port;
}

/** An HTTP server that only this machine's programs, and pages that it served itself, can use. */
export async function serveLoopback(port: number, user: string, respond: Respond) {
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS }, async (request, response) => {
    try {
      const { status, headers = {}, body } = await answer(request, respond);
      response.statusCode = status;
      for (const [name, value] of Object.entries(headers)) response.setHeader(name, value ?? '');
      response.end(body);
    } catch {
      response.destroy();
    }
  });
  return {
    url: `http://${LOOPBACK}:${await listen(server, port, user)}`,
    async stop() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function answer(request: IncomingMessage, respond: Respond): Promise<Reply> {
  const { host = '', origin } = request.headers;
  // A foreign Host is a page whose name was rebound to this machine; a foreign Origin is any other page.
  if (!LOOPBACK_HOST.test(host) || (origin !== undefined && origin !== `http://${host}`)) {
    return problem(403, 'The local host answers only to localhost, and not to pages of other sites.');
  }
  const url = request.url?.startsWith('/') ? URL.parse(`http://${host}${request.url}`) : null;
  if (!url) return problem(400, 'The request must name a path.');
  const body = await readBody(request);
  if (!body) return problem(413, `The request is over ${MAX_BODY_BYTES / 2 ** 20} MB. Send it in parts.`);
  return respond(request, url, body).catch((error) => problem(500, messageOf(error)));
}

/** Gives up at the size limit; the rest is then discarded as it comes, so that the client can read the refusal. */
function readBody(request: IncomingMessage): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    if (Number(request.headers['content-length']) > MAX_BODY_BYTES) return resolve(undefined);
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else resolve(undefined);
    });
    request.on('end', () => resolve(chunks.length === 1 ? chunks[0] : Buffer.concat(chunks)));
    request.on('error', reject);
  });
}
