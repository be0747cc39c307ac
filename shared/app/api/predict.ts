import { quote, UserError } from '../../errors.ts';
import { keepLoaded } from '../../keep-loaded.ts';
import { MIB } from '../../limits.ts';
import { intervalLevel } from '../../model/interval-level.ts';
import { completed, type LazyResponse, type Row } from '../../model/predictor.ts';
import { checkRowCount, checkVectorRows } from '../../model/request-size.ts';
import { checkName } from '../../names.ts';
import { predictTogether } from '../serve/predict-together.ts';
import { type ApiRequest, type Handler, json, readBody, respond } from './http.ts';
import { parseJson, plainRows } from './json-body.ts';
import { unpacked, weigh } from './request-weight.ts';

const CSV_TYPES = ['text/csv', 'application/csv', 'text/tab-separated-values', 'application/vnd.ms-excel'];
/** What curl and fetch send when nobody names a type. */
const VAGUE_TYPES = ['', 'text/plain', 'application/x-www-form-urlencoded', 'application/octet-stream'];
const JSON_START = /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?[\s\0]*([[{]|$)/;
/** A longer row gains nothing by sharing a table, and many at once would add up in memory. */
const SMALL_BODY_BYTES = 16_384;
/** A request of this weight takes a few hundredths of a second, and never waits. */
const LIGHT_BYTES = 8 * MIB;

// The usual request needs no schema, so a cold start loads none.
const loadSchemas = keepLoaded(() => import('./schemas.ts'));
const loadBody = keepLoaded(() => import('./body.ts'));
const loadCsv = keepLoaded(() => import('../../model/csv-rows.ts'));
const loadSlices = keepLoaded(() => import('./json-in-slices.ts'));
const loadHeavy = keepLoaded(() => import('./heavy-requests.ts'));

export const predict: Handler = async (request, { models, settings }) => {
  const name = checkName(request.params.name);
  const query = request.query.has('version') || request.query.has('explain') ? await checkQuery(request) : {};
  const level = request.query.get('interval');
  const options = {
    explain: query.explain === 'true',
    interval: level === null ? undefined : intervalLevel(level),
  };
  const predictor = await models.get(name, query.version === undefined ? undefined : Number(query.version));
  const sent = await readBody(request);

  const contentType = request.header('content-type') ?? '';
  const csv = isCsv(contentType, sent);
  const body = csv ? unpacked(sent) : sent;

  const weight = weigh(body, csv, predictor.model, options);
  const scoreRows = (rows: Row[]) => {
    checkRowCount(rows.length, predictor.model);
    checkVectorRows(rows.length, predictor.model);
    return predictor.predictLazily(rows, options);
  };
  const scoreCsv = async () => {
    const encoding = /charset="?([\w-]+)/i.exec(contentType)?.[1];
    return (await loadCsv()).predictCsvLazily(predictor, body, { ...options, encoding });
  };
  if (weight > LIGHT_BYTES) {
    const { answerInTurn } = await loadHeavy();
    return answerInTurn(weight, settings, csv ? scoreCsv : async () => scoreRows(await readRows(body)));
  }
  // An explanation may take thousands of times as long as a prediction.
  const answer = async (scored: LazyResponse) =>
    options.explain && scored.predictions.length > 1
      ? respond(await (await loadSlices()).jsonInSlices(scored), 'application/json')
      : json(completed(scored));
  if (csv) return answer(await scoreCsv());
  const rows = await readRows(body);
  if (rows.length === 1 && body.length <= SMALL_BODY_BYTES && !options.explain && level === null)
    return json(await predictTogether(predictor, rows[0]));
  return answer(scoreRows(rows));
};

async function readRows(body: Uint8Array): Promise<Row[]> {
  const parsed = parseJson(body);
  return plainRows(parsed) ?? (await loadBody()).rowsOfJson(parsed);
}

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
