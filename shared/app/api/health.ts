import { type Handler, json } from './http.ts';

/** Asks nothing of storage: an instance that has its models goes on serving through an outage. */
export const health: Handler = async () => json({ status: 'ok' });
