// Splits the command into scripts that cli/launcher.ts loads when they are first used. The source knows nothing of this:
// each import of a module in `PARTS` becomes an import of stand-ins, which load the part when they are called or read.
import { readFileSync } from 'node:fs';
import { basename, join, relative, sep } from 'node:path';
import { build, transform } from 'esbuild';
import { root } from './bundle.mjs';
import { bundleIced } from './bundle-iced.mjs';

/** These are imported as usual. The first is where the command starts. */
const AT_START = ['cli/main.ts', 'isa/decode.ts', 'isa/encode.ts'];

/** They may export only functions, classes and objects. What several parts need goes into the first of them. */
const PARTS = {
  assembler: ['assembler/index.ts'],
  nasm: ['assembler/nasm/index.ts'],
  machine: ['simulator/machine.ts'],
  'fast-code': ['simulator/translator/fast.ts'],
  system: ['simulator/instructions/system/index.ts'],
  vector: ['simulator/instructions/vector/index.ts'],
  'sse-float': ['simulator/instructions/sse-float/index.ts'],
  x87: ['simulator/instructions/x87/index.ts'],
  linux: ['simulator/environments/linux/index.ts'],
  gas: ['assembler/gas/index.ts'],
  masm: ['assembler/masm/index.ts'],
  libraries: ['assembler/libraries/index.ts'],
  libc: ['simulator/environments/libc/index.ts', 'simulator/environments/courses/index.ts'],
  win32: ['simulator/environments/win32/index.ts', 'simulator/environments/win32/irvine64.ts'],
  pc: ['simulator/environments/pc/index.ts', 'simulator/environments/bare/index.ts'],
  dos: ['simulator/environments/dos/index.ts'],
  reports: ['assembler/report/listing.ts', 'language-server/lints/index.ts', 'cli/run-trace.ts'],
};

const DEFERRED = Object.values(PARTS).flat();
const chunkOf = (module) => `${module.replace(/\.ts$/, '').replaceAll('/', '-')}.js`;

function standIns(module) {
  const declared = readFileSync(join(root, module), 'utf8').matchAll(/^export (?:const|function|class) (\w+)/gm);
  return [...declared]
    .map(([, name]) => `export const ${name} = /* @__PURE__ */ __defer('${chunkOf(module)}', '${name}');`)
    .join('\n');
}

const deferring = {
  name: 'deferring',
  setup(build) {
    build.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) => {
      // The commands for editors import their code dynamically, and run from the whole bundle.
      if (kind === 'dynamic-import') return { path, external: true };
      const module = relative(root, join(resolveDir, path)).replaceAll(sep, '/');
      return kind !== 'entry-point' && DEFERRED.includes(module) ? { path: module, namespace: 'stand-in' } : undefined;
    });
    build.onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({ contents: standIns(path) }));
  },
};

/** Turns a module into a function that returns its exports. Its imports become variables, which are quicker than getters. */
function asFunction(text) {
  const specifier = (path) => `require('${path.replace('./', '')}');`;
  let exports = '';
  const body = text
    .replace(/^import \{([^}]*)\} from "(.*)";$/gm, (_, names, path) => {
      return `var {${names.replaceAll(' as ', ': ')}} = ${specifier(path)}`;
    })
    .replace(/^import \* as (\w+) from "(.*)";$/gm, (_, name, path) => `var ${name} = ${specifier(path)}`)
    .replace(/^import "(.*)";$/gm, (_, path) => specifier(path))
    .replace(/^export \{([^}]*)\};$/m, (_, names) => {
      exports = names.replace(/(\S+) as (\w+)/g, '$2: $1');
      return '';
    });
  return `function (require, __defer, __dirname) {\n'use strict';\n${body}\nreturn {${exports}};\n}`;
}

/** esbuild escapes all characters but those in regular expressions. */
const asAscii = (text) =>
  text.replace(/[\x80-\uffff]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

/** Gives the text of each script, which evaluates to its chunks by name, and the script that holds each chunk. */
export async function splitCommand() {
  const { outputFiles, metafile } = await build({
    absWorkingDir: root,
    entryPoints: [...AT_START, ...DEFERRED].map((module) => ({ in: module, out: basename(chunkOf(module), '.js') })),
    outdir: 'parts',
    write: false,
    bundle: true,
    splitting: true,
    platform: 'node',
    format: 'esm',
    target: 'es2022',
    metafile: true,
    legalComments: 'none',
    plugins: [deferring, bundleIced('command')],
    logLevel: 'warning',
  });
  const texts = new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  const [scripts, homes] = [{}, {}];
  for (const [part, modules] of Object.entries({ start: AT_START, ...PARTS })) {
    const reached = new Set(modules.map(chunkOf));
    for (const chunk of reached)
      for (const { path, external } of metafile.outputs[`parts/${chunk}`].imports)
        if (!external) reached.add(basename(path));
    const own = [...reached].filter((chunk) => !homes[chunk]);
    for (const chunk of own) homes[chunk] = part;
    const source = `({${own.map((chunk) => `'${chunk}': ${asFunction(texts.get(chunk))}`).join(',\n')}})`;
    const options = { minify: true, minifyIdentifiers: true, treeShaking: false, target: 'es2022' };
    const { code } = await transform(`exported = ${source}`, options);
    scripts[part] = asAscii(`(${code.trim().slice('exported='.length, -1)})`);
  }
  return { scripts, homes, main: chunkOf(AT_START[0]), metafile };
}
