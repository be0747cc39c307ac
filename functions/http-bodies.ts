// The host hands over and takes back whole bodies, but the library passes each through a web stream, and that
// costs more than scoring a row.
import { type HttpRequest, HttpResponse } from '@azure/functions';
import type { ApiResponse } from '../shared/app/api/http.ts';

const encoder = new TextEncoder();

/** Unlike `arrayBuffer()`, copies nothing and waits for no end of stream when the first chunk is all of it. */
export async function bodyOf({ body, headers }: HttpRequest): Promise<Uint8Array> {
  if (!body) return new Uint8Array();
  const reader = body.getReader();
  const chunks: Uint8Array[] = [];
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    if (chunks.length === 0 && next.value.length === Number(headers.get('content-length'))) return next.value;
    chunks.push(next.value);
  }
  return Buffer.concat(chunks);
}

/** Makes no stream. The library takes a body by `arrayBuffer()`, as long as `enableHttpStream` is off. */
export class WholeResponse extends HttpResponse {
  override readonly arrayBuffer: () => Promise<ArrayBuffer>;

  constructor({ status, headers, body }: ApiResponse) {
    super({ status, headers });
    const { buffer } = typeof body === 'string' ? encoder.encode(body) : alone(body);
    this.arrayBuffer = async () => buffer;
  }
}

/** The bytes in a buffer that holds nothing else. A large answer has one already, and is not copied. */
function alone(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const { buffer } = bytes;
  const isAlone = buffer instanceof ArrayBuffer && buffer.byteLength === bytes.length;
  return isAlone ? new Uint8Array(buffer) : new Uint8Array(bytes);
}
