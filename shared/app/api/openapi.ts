import * as z from 'zod';
import { NAME_PATTERN } from '../../names.ts';
import { type Handler, json } from './http.ts';
import { OPERATIONS, type Operation } from './operations.ts';
import { problem } from './responses.ts';
import { ROUTES, type Route } from './routes.ts';
import { versionParam } from './schemas.ts';

const PATH_PARAMETERS: Record<string, z.ZodType> = {
  name: z.string().regex(NAME_PATTERN),
  ...versionParam.shape,
};

export const openapi: Handler = async () => json(openApiDocument());

function openApiDocument() {
  const schemas: Record<string, unknown> = {};
  const paths: Record<string, Record<string, unknown>> = {};

  /** Named schemas move to the document's components. */
  function toSchema(schema: z.ZodType): object {
    const text = JSON.stringify(z.toJSONSchema(schema, { io: 'input' }));
    const {
      $schema: _dialect,
      $defs,
      ...converted
    } = JSON.parse(text.replaceAll('#/$defs/', '#/components/schemas/'));
    Object.assign(schemas, $defs);
    return converted;
  }
  const toContent = (content: Operation['response']) =>
    Object.fromEntries(Object.entries(content).map(([type, schema]) => [type, { schema: toSchema(schema) }]));
  const toProblem = (description: string) => ({
    description,
    content: toContent({ 'application/problem+json': problem }),
  });

  for (const operationId of Object.keys(ROUTES) as (keyof typeof ROUTES)[]) {
    const { method, path, open }: Route = ROUTES[operationId];
    const { summary, query, body, status = 200, response } = OPERATIONS[operationId];
    const inPath = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
      name,
      in: 'path',
      required: true,
      schema: toSchema(PATH_PARAMETERS[name] ?? z.string()),
    }));
    const inQuery = Object.entries(query?.shape ?? {}).map(([name, schema]) => ({
      name,
      in: 'query',
      required: !schema.safeParse(undefined).success,
      schema: toSchema(schema),
    }));
    paths[`/${path}`] ??= {};
    paths[`/${path}`][method.toLowerCase()] = {
      operationId,
      summary,
      security: open ? [] : undefined,
      parameters: [...inPath, ...inQuery],
      requestBody: body && { required: true, content: toContent(body) },
      responses: {
        [status]: { description: 'Success', content: toContent(response) },
        411:
          body &&
          toProblem('The body was sent without Content-Length (chunked), which Azure Functions drops'),
        default: toProblem('The cause and the fix'),
      },
    };
  }

  return {
    openapi: '3.1.0',
    info: { title: 'blobfit', version: '1' },
    servers: [{ url: '/api' }],
    security: [{ functionKey: [] }],
    paths,
    components: {
      schemas,
      securitySchemes: { functionKey: { type: 'apiKey', in: 'header', name: 'x-functions-key' } },
    },
  };
}
