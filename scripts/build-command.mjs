// `x86lab run` must start quickly, and start-up time is mostly the memory that is touched. So the command comes in parts,
// which cli/launcher.ts puts together.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { bundle, root } from './bundle.mjs';
import { bundleIced } from './bundle-iced.mjs';
import { splitCommand } from './command-parts.mjs';

/** The code caches hold the functions that these have run. */
const WARM_UP = [
  'scripts/warm-up.asm',
  'examples/linux/hello.asm',
  'examples/linux/printf.asm',
  'examples/linux/factorial.s',
  'examples/bare/saturation.asm',
  'examples/dos/fibonacci.asm',
];

export async function buildCommand(output) {
  const [launcher, folder] = [join(output, 'x86lab.js'), join(output, 'command.parts')];
  const { scripts, homes, main, metafile } = await splitCommand();
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  for (const [part, text] of Object.entries(scripts)) writeFileSync(join(folder, `${part}.js`), text);
  const metafiles = await Promise.all([
    bundle('cli/launcher.ts', launcher, {
      banner: { js: '#!/usr/bin/env node' },
      define: { CHUNK_HOMES: JSON.stringify(homes), MAIN_CHUNK: JSON.stringify(main) },
    }),
    bundle('cli/main.ts', join(output, 'command.whole.js'), { plugins: [bundleIced('command')] }),
  ]);
  chmodSync(launcher, 0o755);
  execFileSync(process.execPath, [join(root, 'scripts/iced-image.mjs'), output]);
  const env = { ...process.env, X86LAB_WRITE_CACHE: '1' };
  for (const example of WARM_UP)
    execFileSync(process.execPath, [launcher, 'run', join(root, example)], { env, input: '' });
  return [...metafiles, metafile];
}
