// The console's static files. They hold no data, so anyone may fetch them.
import { quote, UserError } from '../../errors.ts';
import { PAGE_POLICY } from '../../report/policy.ts';
import { STYLE } from '../../report/style.ts';
import { METRICS } from '../../tasks/registry.ts';
import { type ApiResponse, type Handler, respond } from './http.ts';

/** JSON of the files' text by name. scripts/build.js makes it from web/. */
declare const CONSOLE_FILES: string;

const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'connect', 'frame'].map((kind) => `${kind}-src 'self'`),
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
].join('; ');

/** The blank page that a report is put into: it may style itself inline, and can run and load nothing. */
const FRAME_POLICY = `${PAGE_POLICY}; frame-ancestors 'self'; sandbox allow-same-origin`;

const MEDIA_TYPES: Record<string, string> = {
  html: 'text/html',
  js: 'text/javascript',
  json: 'application/json',
  css: 'text/css',
  svg: 'image/svg+xml',
};

const files = new Map<string, string>(Object.entries(JSON.parse(CONSOLE_FILES)))
  .set('report.css', STYLE)
  .set('metrics.json', JSON.stringify(METRICS));

export const consolePage: Handler = async () => serve('index.html');
export const consoleAsset: Handler = async ({ params }) => serve(params.file);

function serve(file: string): ApiResponse {
  const text = files.get(file);
  if (text === undefined) throw new UserError('not-found', `The console has no file ${quote(file)}.`);
  const response = respond(text, `${MEDIA_TYPES[file.split('.')[1]]}; charset=utf-8`);
  const headers = {
    ...response.headers,
    'content-security-policy': file === 'frame.html' ? FRAME_POLICY : POLICY,
    'cross-origin-opener-policy': 'same-origin',
    'referrer-policy': 'same-origin',
    'cache-control': 'no-cache',
  };
  return { ...response, headers };
}
