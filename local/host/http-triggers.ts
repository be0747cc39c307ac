import type { IncomingMessage } from 'node:http';
import { UserError } from '../../shared/errors.ts';
import type { Invoke } from './invoke.ts';
import { type App, type AppFunction, triggeredBy } from './load-app.ts';
import { problem, type Reply, type Respond } from './loopback.ts';
import { compileRoute, pathSegments } from './route.ts';
import type { HttpData } from './worker-protocol.ts';

const RESERVED_ROUTE = /^\/*(admin|runtime)/i;

export function httpTriggers(app: App, routePrefix: string, invoke: Invoke): Respond {
  // Azure takes the first route that fits, by function name, however specific a later one is.
  const routes = triggeredBy(app, 'httpTrigger')
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .map((fn) => ({ fn, match: compileRoute(templateOf(fn, routePrefix)) }));

  const run = async (fn: AppFunction, http: HttpData): Promise<Reply> => {
    try {
      const response = (await invoke(fn, { http }))?.http;
      if (!response) return { status: 204 };
      return { status: Number(response.statusCode), headers: response.headers, body: response.body?.bytes };
    } catch {
      return { status: 500 };
    }
  };

  return async (request, url, bytes) => {
    const { method = 'GET' } = request;
    const segments = pathSegments(url.pathname);
    for (const { fn, match } of routes) {
      const params = fn.trigger.methods?.includes(method) !== false && match(segments);
      if (!params) continue;
      // Azure's host passes on no body that was sent without a length.
      const body = Number(request.headers['content-length']) > 0 ? { bytes } : undefined;
      return run(fn, {
        method,
        url: url.href,
        headers: headersOf(request),
        query: queryOf(url),
        params,
        body,
      });
    }
    return problem(404, 'No function has this route and method.');
  };
}

function templateOf({ name, trigger }: AppFunction, routePrefix: string): string {
  const route = trigger.route || name;
  if (RESERVED_ROUTE.test(route)) {
    throw new UserError(
      'bad-app',
      `Azure reserves routes that begin with admin or runtime. Change that of ${name}.`,
    );
  }
  return `${routePrefix}/${route}`;
}

function headersOf({ headers }: IncomingMessage): Record<string, string> {
  return Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, String(value)]));
}

/** Azure joins the values of a repeated parameter with commas. */
function queryOf(url: URL): Record<string, string> {
  if (!url.search) return {};
  const { searchParams } = url;
  return Object.fromEntries(
    [...searchParams.keys()].map((name) => [name, searchParams.getAll(name).join(',')]),
  );
}
