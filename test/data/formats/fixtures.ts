import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DataSet } from '../source/support.ts';

/** One of those that write_fixtures.py wrote. */
export const fixture = (name) => readFileSync(join(import.meta.dirname, '../../fixtures/formats', name));

export const readerOf =
  (name) =>
  (content, options = {}, request = {}) =>
    new DataSet({ [name]: content }).read({ options, ...request });
