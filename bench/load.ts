import { connect } from 'node:net';

const MAX_REQUESTS = 1_000_000;

/** Keeps a few loopback connections busy. Raw sockets leave the processor to the server being measured. */
export async function requestsPerSecond(
  address: string,
  body: string,
  seconds: number,
  connections: number,
): Promise<number> {
  const { port, pathname } = new URL(address);
  const head = `POST ${pathname} HTTP/1.1\r\nhost: 127.0.0.1:${port}\r\ncontent-type: application/json\r\n`;
  const request = Buffer.from(`${head}content-length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  const startedAt = performance.now();
  let answered = 0;

  const keepBusy = () =>
    new Promise<void>((resolve, reject) => {
      const socket = connect(Number(port), '127.0.0.1', () => socket.write(request));
      let received = '';
      socket.on('error', reject).on('close', () => resolve());
      socket.on('data', (chunk) => {
        received += chunk.toString('latin1');
        const bodyStart = received.indexOf('\r\n\r\n') + 4;
        if (
          bodyStart < 4 ||
          received.length < bodyStart + Number(/content-length: (\d+)/i.exec(received)?.[1] ?? 0)
        )
          return;
        if (!received.startsWith('HTTP/1.1 200')) return socket.destroy(new Error(received));
        received = '';
        if (++answered < MAX_REQUESTS && performance.now() - startedAt < seconds * 1000)
          socket.write(request);
        else socket.destroy();
      });
    });

  await Promise.all(Array.from({ length: connections }, keepBusy));
  return answered / ((performance.now() - startedAt) / 1000);
}
