import { app } from '@azure/functions';
import { type ApiRequest, type Handler, problem } from '../shared/app/api/http.ts';
import { ROUTES, type Route } from '../shared/app/api/routes.ts';
import { INTERNAL_FAILURE, toFailure } from '../shared/errors.ts';
import { durableClient, launcher } from './durable.ts';
import { instance, log } from './instance.ts';

for (const [functionName, route] of Object.entries<Route>(ROUTES)) {
  let handle: Handler | undefined;
  app.http(functionName, {
    methods: [route.method],
    route: route.path,
    // Model v4 would default to anonymous.
    authLevel: route.open ? 'anonymous' : 'function',
    extraInputs: route.launches ? [durableClient()] : [],
    async handler(request, context) {
      const apiRequest: ApiRequest = {
        params: request.params,
        query: request.query,
        header: (name) => request.headers.get(name),
        body: async () => new Uint8Array(await request.arrayBuffer()),
      };
      try {
        handle ??= await route.load();
        const { storage, models } = instance();
        const services = { storage, models, settings: process.env, launch: launcher(context) };
        return await handle(apiRequest, services);
      } catch (error) {
        const failure = toFailure(error);
        if (failure.code === INTERNAL_FAILURE)
          log(context, 'error', { route: functionName, cause: failure.message });
        return problem(failure);
      }
    },
  });
}
