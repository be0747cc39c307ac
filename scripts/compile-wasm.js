// Compiles kernels/ into modules that shared/engine/wasm/ imports. The results are not kept in git.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** Inlining all but the largest functions lets the kernels be written as small ones. */
const INLINED_SIZE = 200;
const FLAGS = '-O3 --converge --runtime stub --importMemory --enable simd --noAssert --use abort=';

const MODULES = [
  { folder: 'kernels', output: 'shared/engine/wasm/compiled.ts', flags: FLAGS },
  // Apart, since threads share its memory and an instance that predicts doesn't load it.
  {
    folder: 'kernels/trees',
    output: 'shared/engine/wasm/compiled-trees.ts',
    flags: `${FLAGS} --enable threads --sharedMemory --maximumMemory 65536`,
  },
];

export async function compileWasm() {
  for (const module of MODULES) await compile(module);
}

async function compile({ folder, output, flags }) {
  const sources = [...new Set(['kernels', folder])]
    .flatMap((parent) => readdirSync(parent).map((name) => `${parent}/${name}`))
    .filter((path) => path.endsWith('.ts'))
    .map((path) => readFileSync(path, 'utf8'));
  const stamp = `// Made by scripts/compile-wasm.js from ${createHash('sha256')
    .update(flags + sources.join())
    .digest('hex')}\n`;
  if (existsSync(output) && readFileSync(output, 'utf8').startsWith(stamp)) return;

  const { main } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let binary;
  const { error, stderr } = await main(
    [`${folder}/index.ts`, '--outFile', 'kernels.wasm', ...flags.split(' ')],
    {
      writeFile(_name, bytes) {
        binary = Buffer.from(bytes);
      },
      transforms: [{ afterCompile: () => binaryen.setAlwaysInlineMaxSize(INLINED_SIZE) }],
    },
  );
  if (error) throw new Error(`${folder}/ does not compile:\n${stderr}`);
  writeFileSync(output, `${stamp}export const COMPILED = '${binary.toString('base64')}';\n`);
}
