// iced-x86 is one CommonJS file with every method and enum of the library. This turns it into a module that holds just
// what isa/ uses, because loading the rest takes longer than running a small program.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const { resolve } = createRequire(import.meta.url);
export const ICED_WASM_PATH = resolve('iced-x86/iced_x86_bg.wasm');
export const ICED_WASM_NAME = 'iced.wasm';
/** The command has iced's code and its memory in two files, which iced-image.mjs writes. */
export const ICED_CODE_NAME = 'command.wasm';
export const ICED_IMAGE_NAME = 'command.iced';

const ISA = fileURLToPath(new URL('../isa', import.meta.url));
const ENUM = /module\.exports\.(\w+) = Object\.freeze\(\{(.*?)\}\);/gs;
const METHOD = /^ {4}(?:static |get |set )?(\w+)\(.*\) \{\n[\s\S]*?^ {4}\}\n/gm;

/** An enum is the list of its names, which looks a name's number up when it is first asked for. */
const DEFINE_ENUM = `
function defineEnum(list) {
  const members = list.split(' ');
  const get = (_, key) => {
    const value = Array.prototype.indexOf.call(members, key);
    return value < 0 ? undefined : Object.defineProperty(members, key, { value })[key];
  };
  return Object.setPrototypeOf(members, new Proxy({}, { get }));
}`;

const beside = (name) => `require('node:path').join(__dirname, '${name}')`;
const readBytes = (name) => `const bytes = require('node:fs').readFileSync(${beside(name)});`;
const LOAD_BYTES = {
  command: readBytes(ICED_CODE_NAME),
  node: readBytes(ICED_WASM_NAME),
  browser: `import bytes from './iced_x86_bg.wasm';`,
};

const RESTORE_IMAGE = `{
  const fs = require('node:fs');
  const file = fs.openSync(${beside(ICED_IMAGE_NAME)});
  const start = wasm.__wbindgen_add_to_stack_pointer(0);
  const { size } = fs.fstatSync(file);
  wasm.memory.grow((start + size - wasm.memory.buffer.byteLength) / 0x10000);
  fs.readSync(file, new Uint8Array(wasm.memory.buffer, start), 0, size, 0);
  fs.closeSync(file);
}`;

function replaceOnce(source, pattern, replacement) {
  if (!pattern.test(source)) throw new Error(`iced-x86 has changed: it no longer matches ${pattern}.`);
  return source.replace(pattern, () => replacement);
}

function wordsOfIsa() {
  const texts = readdirSync(ISA, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => readFileSync(join(ISA, name), 'utf8'))
    .filter((text) => text.includes(`from 'iced-x86'`));
  return new Set(texts.join().match(/\w+/g));
}

function withoutUnusedMethods(source) {
  const words = wordsOfIsa();
  const isUsed = (name) => words.has(name) || name === 'constructor' || name.startsWith('__');
  return source.replace(METHOD, (method, name) => (isUsed(name) ? method : ''));
}

const original = readFileSync(resolve('iced-x86'), 'utf8').replace(/\/\*\*.*?\*\//gs, '');

/** The members of each enum, with their numbers. */
const ENUMS = new Map(
  [...original.matchAll(ENUM)].map(([, name, body]) => [
    name,
    new Map([...body.matchAll(/(\w+):(\d+),/g)].map(([, member, value]) => [member, Number(value)])),
  ]),
);

function compactEnum(_, name, body) {
  const members = ENUMS.get(name);
  const isDense = [...members.values()].every((value, position) => value === position);
  const value = isDense ? `/* @__PURE__ */ defineEnum('${[...members.keys()].join(' ')}')` : `{${body}}`;
  return `export const ${name} = ${value};`;
}

/** The module, but for the statement that gets `bytes`. */
export const icedModule = replaceOnce(withoutUnusedMethods(original), /const \{ TextDecoder.*/, DEFINE_ENUM)
  .replace(ENUM, compactEnum)
  .replace(/^module\.exports\.(\w+) = \1;$/gm, 'export { $1 };')
  .replace(
    `imports['__wbindgen_placeholder__'] = module.exports`,
    'const glue = (imports.__wbindgen_placeholder__ = {})',
  )
  .replaceAll('module.exports.', 'glue.');

/** `host` is `command`, `node` or `browser`. A browser bundle holds the WebAssembly, and the others read it from beside them. */
export function bundleIced(host) {
  const loader = replaceOnce(icedModule, /const path = require\('path'\).*\nconst bytes = .*/, LOAD_BYTES[host]);
  return {
    name: 'iced-x86',
    setup(build) {
      build.onLoad({ filter: /iced_x86_bg\.wasm$/ }, ({ path }) => ({
        contents: readFileSync(path),
        loader: 'binary',
      }));
      build.onLoad({ filter: /iced_x86\.js$/ }, () => ({
        contents: loader + (host === 'command' ? RESTORE_IMAGE : ''),
      }));
      build.onLoad({ filter: /[\\/]isa[\\/]\w+\.ts$/ }, ({ path }) => ({
        contents: readFileSync(path, 'utf8').replace(
          /\biced\.(\w+)\.(\w+)/g,
          (member, name, key) => ENUMS.get(name)?.get(key) ?? member,
        ),
        loader: 'ts',
      }));
    },
  };
}
