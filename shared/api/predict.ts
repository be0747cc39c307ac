import { quote, UserError } from '../errors.ts';
import { keepLoaded } from '../flow/flow.ts';
import { checkRowCount, checkVectorRows } from '../model/request-size.ts';
import { checkName } from '../names.ts';
import { predictTogether } from '../serve/predict-together.ts';
import { type ApiRequest, type Handler, json, readBody } from './http.ts';
import { parseJson, plainRows } from './json-body.ts';

const CSV_TYPES = ['text/csv', 'application/csv', 'text/tab-separated-values', 'application/vnd.ms-excel'];
/** What curl and fetch send when nobody names a type. */
const VAGUE_TYPES = ['', 'text/plain', 'application/x-www-form-urlencoded', 'application/octet-stream'];
const JSON_START = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*([[{]|$)/;
/** A longer row gains nothing by sharing a table, and many at once would add up in memory. */
const SMALL_BODY_BYTES = 16_384;

// The usual request needs no schema, so a cold start loads none.
const loadSchemas = keepLoaded(() => import('./schemas.ts'));
const loadBody = keepLoaded(() => import('./body.ts'));

export const predict: Handler = async (request, { models }) => {
  const name = checkName(request.params.name);
  const query = request.query.has('version') || request.query.has('explain') ? await checkQuery(request) : {};
  const options = { explain: query.explain === 'true' };
  const predictor = await models.get(name, query.version === undefined ? undefined : Number(query.version));
  const body = await readBody(request);

  const contentType = request.header('content-type') ?? '';
  if (isCsv(contentType, body)) {
    const { predictCsv } = await import('../model/csv-rows.ts');
    return json(
      predictCsv(predictor, body, { ...options, encoding: /charset="?([\w-]+)/i.exec(contentType)?.[1] }),
    );
  }
  const parsed = parseJson(body);
  const rows = plainRows(parsed) ?? (await loadBody()).rowsOfJson(parsed);
  if (rows.length === 1 && body.length <= SMALL_BODY_BYTES && !options.explain)
    return json(await predictTogether(predictor, rows[0]));
  checkRowCount(rows.length, predictor.model.classes.length);
  checkVectorRows(rows.length, predictor.model);
  return json(predictor.predict(rows, options));
};

async function checkQuery({ query }: ApiRequest) {
  const { check, predictQuery } = await loadSchemas();
  return check(predictQuery, Object.fromEntries(query), 'The query');
}

function isCsv(contentType: string, body: Uint8Array): boolean {
  if (contentType === 'application/json') return false;
  const type = contentType.split(';')[0].trim().toLowerCase();
  if (CSV_TYPES.includes(type)) return true;
  if (type.endsWith('json')) return false;
  if (VAGUE_TYPES.includes(type))
    return !JSON_START.test(Buffer.from(body.subarray(0, 256)).toString('latin1'));
  throw new UserError(
    'unsupported-media-type',
    `The body is ${quote(type)}. Send application/json or text/csv.`,
  );
}
