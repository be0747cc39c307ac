import { generateKeyPairSync, sign, X509Certificate } from 'node:crypto';

const [INTEGER, BITS, OCTETS, OID, UTF8, UTC_TIME, SEQUENCE, SET] = [2, 3, 4, 6, 12, 23, 48, 49];
const [VERSION, EXTENSIONS, IP_ADDRESS] = [0xa0, 0xa3, 0x87];
const DAY_MS = 86_400_000;

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const size = body.length < 256 ? [body.length] : [body.length >> 8, body.length & 255];
  return Buffer.from([tag, ...(body.length < 128 ? [] : [128 + size.length]), ...size, ...body]);
}

const oid = (hex) => der(OID, Buffer.from(hex, 'hex'));
const time = (at) => der(UTC_TIME, `${new Date(at).toISOString().replace(/\D/g, '').slice(2, 14)}Z`);

/** A self-signed certificate for 127.0.0.1 that lasts a day, and its key, as PEM. */
export function loopbackCertificate() {
  const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  const ecdsaWithSha256 = der(SEQUENCE, oid('2a8648ce3d040302'));
  const commonName = der(SEQUENCE, der(SET, der(SEQUENCE, oid('550403'), der(UTF8, 'blobfit test'))));
  const altName = der(SEQUENCE, oid('551d11'), der(OCTETS, der(SEQUENCE, der(IP_ADDRESS, [127, 0, 0, 1]))));
  const claims = der(
    SEQUENCE,
    der(VERSION, der(INTEGER, [2])),
    der(INTEGER, [1]),
    ecdsaWithSha256,
    commonName,
    der(SEQUENCE, time(Date.now() - DAY_MS), time(Date.now() + DAY_MS)),
    commonName,
    publicKey.export({ type: 'spki', format: 'der' }),
    der(EXTENSIONS, der(SEQUENCE, altName)),
  );
  const signed = der(SEQUENCE, claims, ecdsaWithSha256, der(BITS, [0], sign('sha256', claims, privateKey)));
  return {
    cert: new X509Certificate(signed).toString(),
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
  };
}
