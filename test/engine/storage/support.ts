export const bytesOf = (text) => new TextEncoder().encode(text);
export const textOf = (bytes) => new TextDecoder().decode(bytes);

export async function collect(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}
