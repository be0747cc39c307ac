// Compiles kernels/ into a module that shared/engine/wasm/ imports. The result is not kept in git.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';

const OUTPUT = 'shared/engine/wasm/compiled.ts';
/** Inlining all but the largest functions lets the kernels be written as small ones. */
const INLINED_SIZE = 200;
const FLAGS = '-O3 --converge --runtime stub --importMemory --enable simd --noAssert --use abort=';

export async function compileWasm() {
  const sources = readdirSync('kernels').map((name) => readFileSync(`kernels/${name}`, 'utf8'));
  const stamp = `// Made by scripts/compile-wasm.js from ${createHash('sha256')
    .update(FLAGS + sources.join())
    .digest('hex')}\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, 'utf8').startsWith(stamp)) return;

  const { main } = await import('assemblyscript/asc');
  const { default: binaryen } = await import('assemblyscript/binaryen');
  let binary;
  const { error, stderr } = await main(
    ['kernels/index.ts', '--outFile', 'kernels.wasm', ...FLAGS.split(' ')],
    {
      writeFile(_name, bytes) {
        binary = Buffer.from(bytes);
      },
      transforms: [{ afterCompile: () => binaryen.setAlwaysInlineMaxSize(INLINED_SIZE) }],
    },
  );
  if (error) throw new Error(`kernels/ does not compile:\n${stderr}`);
  writeFileSync(OUTPUT, `${stamp}export const COMPILED = '${binary.toString('base64')}';\n`);
}
