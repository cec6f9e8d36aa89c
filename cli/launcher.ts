// Starts the command from the parts that scripts/build-command.mjs makes.
import { closeSync, existsSync, fstatSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { tuneEngine } from './engine-tuning.ts';

/** The part that holds each chunk of code. */
declare const CHUNK_HOMES: Readonly<Record<string, string>>;
declare const MAIN_CHUNK: string;

type Exports = Record<string, unknown>;
type Chunk = (load: typeof loadModule, standIn: typeof defer, folder: string) => Exports;

/** The parts leave their code out. */
const EDITOR_COMMANDS = ['explain', 'lsp', 'dap'];
/** Each loads much of Node, and most runs never call them. */
const LOADED_ON_USE = ['node:child_process', 'node:tty'];

const chunks: Record<string, Chunk> = {};
const evaluated: Record<string, Exports> = {};
const scriptsByCache = new Map<string, Script>();
let scratch = Buffer.allocUnsafeSlow(1 << 20);

/** Reads into the same memory each time, because touching new memory is what takes the time. */
function readIntoScratch(path: string): Buffer {
  const file = openSync(path, 'r');
  const { size } = fstatSync(file);
  if (size > scratch.length) scratch = Buffer.allocUnsafeSlow(size);
  readSync(file, scratch, 0, size, 0);
  closeSync(file);
  return scratch.subarray(0, size);
}

/** Another version of Node than the one that made the code cache rejects it, and compiles as usual. */
function loadPart(part: string): void {
  const stem = join(__dirname, 'command.parts', part);
  const [filename, cache] = [`${stem}.js`, `${stem}.cache`];
  // A part is ASCII, and Latin-1 is the quickest to read.
  const source = readIntoScratch(filename).toString('latin1');
  const script = new Script(source, { filename, cachedData: existsSync(cache) ? readIntoScratch(cache) : undefined });
  scriptsByCache.set(cache, script);
  Object.assign(chunks, script.runInThisContext());
}

function loadModule(name: string): Exports {
  if (LOADED_ON_USE.includes(name)) return new Proxy({}, { get: (_, member: string) => defer(name, member, require) });
  if (!(name in CHUNK_HOMES)) return require(name);
  if (!chunks[name]) loadPart(CHUNK_HOMES[name]);
  evaluated[name] ??= chunks[name](loadModule, defer, __dirname);
  return evaluated[name];
}

/** Stands in for a function, a class or an object, and loads its module at the first use. */
function defer(module: string, name: string, load: (module: string) => Exports = loadModule): unknown {
  let loaded: unknown;
  const real = (): (() => void) => {
    loaded ??= load(module)[name];
    return loaded as () => void;
  };
  // The target can be called and constructed, and has no fixed properties.
  return new Proxy(class {}.bind(undefined), {
    get: (_, member) => Reflect.get(real(), member),
    has: (_, member) => Reflect.has(real(), member),
    ownKeys: () => Reflect.ownKeys(real()),
    getOwnPropertyDescriptor(_, member) {
      const descriptor = Reflect.getOwnPropertyDescriptor(real(), member);
      // A proxy may call a property fixed only if its target has it too.
      return descriptor && { ...descriptor, configurable: true };
    },
    apply: (_, self, args) => Reflect.apply(real(), self, args),
    construct: (_, args) => Reflect.construct(real(), args),
  });
}

function writeCaches(): void {
  for (const [path, script] of scriptsByCache) writeFileSync(path, script.createCachedData());
}

if (process.env.X86LAB_WRITE_CACHE) process.on('exit', writeCaches);
if (process.argv.some((word) => EDITOR_COMMANDS.includes(word))) require(join(__dirname, 'command.whole.js'));
else {
  tuneEngine();
  loadModule(MAIN_CHUNK);
}
