const PLAIN_WORD = /^[\w:/.-]+$/;

/** A prediction request for a POSIX shell. `keyVariable` names the shell variable that holds the key. */
export function curlLine(url: string, row: object, keyVariable?: string): string {
  // Inside single quotes a shell reads nothing but the closing quote, and JSON can spell that another way.
  const body = JSON.stringify(row).replace(
    /['\x7f-\x9f]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  const address = PLAIN_WORD.test(url) ? url : `'${url.replaceAll("'", '%27')}'`;
  const key = keyVariable ? ` -H "x-functions-key: $${keyVariable}"` : '';
  return `curl -s ${address}${key} -H 'content-type: application/json' -d '${body}'`;
}
