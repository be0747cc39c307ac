import { createRequire } from 'node:module';

const EXTENSIONS_BASE = '@azure/functions-extensions-base';

/** esbuild's options for code that runs in Node. */
export const BUNDLING = {
  bundle: true,
  splitting: true,
  // Every process and thread parses what it loads. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['@azure/functions-core', 'parquet-wasm', 'azurite'],
  // Its ES module is a second copy of the singleton that @azure/functions looks in.
  alias: { [EXTENSIONS_BASE]: createRequire(import.meta.url).resolve(EXTENSIONS_BASE) },
  // Bundled CommonJS packages still call require() for Node's own modules.
  banner: {
    js: "import { createRequire as bundleRequire } from 'node:module'; const require = bundleRequire(import.meta.url);",
  },
  logLevel: 'warning',
};
