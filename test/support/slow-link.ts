// A link of limited speed to Azurite's blob service, which all its connections share. It reads from a socket only
// what it passes on, so the rest waits in the kernel's buffers, where the sender can't see it.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

const TICK_MILLISECONDS = 10;

/** `stallAfter` is the count of bytes at which the connections that are open fall silent for good. */
export async function startSlowLink(azurite, { bytesPerSecond, stallAfter = Number.POSITIVE_INFINITY }) {
  const target = new URL(azurite.endpoints.blob);
  const bytes = { up: 0, down: 0 };
  const sockets = [];
  const flows = new Set();
  const server = createServer((client) => {
    const service = connect(Number(target.port), target.hostname);
    sockets.push(client, service);
    for (const [direction, from, to] of [
      ['up', client, service],
      ['down', service, client],
    ]) {
      const flow = { direction, from, to };
      flows.add(flow);
      // Without a listener, only `read` would fill the socket's buffer.
      from.on('readable', () => {});
      from.on('error', () => to.destroy());
      from.on('close', () => flows.delete(flow) && to.end());
    }
  });

  let last = Date.now();
  const timer = setInterval(() => {
    const allowance = (bytesPerSecond * (Date.now() - last)) / 1000;
    last = Date.now();
    const busy = [...flows].filter(({ from }) => from.readableLength > 0 || from.read(0));
    for (const { direction, from, to } of busy) {
      const chunk = from.read(Math.min(from.readableLength, Math.ceil(allowance / busy.length)));
      if (!chunk) continue;
      bytes[direction] += chunk.length;
      to.write(chunk);
    }
    if (bytes.up + bytes.down < stallAfter) return;
    flows.clear();
    stallAfter = Number.POSITIVE_INFINITY;
  }, TICK_MILLISECONDS);

  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    connectionString: azurite.connectionString.replace(target.host, `127.0.0.1:${server.address().port}`),
    bytes,
    stop() {
      clearInterval(timer);
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
