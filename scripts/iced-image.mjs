// Writes iced's memory as it is once iced has built its tables, and its code without the data, into the folder that is
// given. Reading the tables back is much quicker than building them at every start. It runs as a process of its own, so
// that iced has been used for nothing else.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import iced from 'iced-x86';
import { ICED_CODE_NAME, ICED_IMAGE_NAME, ICED_WASM_PATH, icedModule } from './bundle-iced.mjs';

const HEADER_SIZE = 8;
const SECTIONS = { export: 7, data: 11 };

function unsigned(value) {
  return value > 0x7f ? [(value & 0x7f) | 0x80, ...unsigned(value >>> 7)] : [value];
}

/** Takes numbers and byte strings from the front of `bytes`. */
function reader(bytes) {
  let at = 0;
  const number = () => (bytes[at] & 0x80 ? (bytes[at++] & 0x7f) | (number() << 7) : bytes[at++]);
  const sized = (size = number()) => {
    at += size;
    return bytes.subarray(at - size, at);
  };
  return { number, sized, isDone: () => at === bytes.length };
}

/** The engine makes a function for each export at every start. */
function usedExports(section) {
  const used = new Set([...icedModule.matchAll(/\bwasm\.(\w+)/g)].map(([, name]) => name));
  const { number, sized } = reader(section);
  const kept = Array.from({ length: number() }, () => [sized(), number(), number()])
    .filter(([name]) => used.has(name.toString()))
    .map(([name, kind, index]) => [name.length, ...name, kind, ...unsigned(index)]);
  return Buffer.from([...unsigned(kept.length), ...kept.flat()]);
}

function codeOnly(module) {
  const parts = [module.subarray(0, HEADER_SIZE)];
  for (const { number, sized, isDone } = reader(module.subarray(HEADER_SIZE)); !isDone(); ) {
    const [id, whole] = [number(), sized()];
    const body = id === SECTIONS.export ? usedExports(whole) : whole;
    if (id !== SECTIONS.data) parts.push(Buffer.from([id, ...unsigned(body.length)]), body);
  }
  return Buffer.concat(parts);
}

const decoder = new iced.Decoder(64, Uint8Array.of(0x90), iced.DecoderOptions.None);
const instruction = decoder.decode();
for (const made of [iced.CodeExt.opCode(instruction.code), new iced.Encoder(64), instruction, decoder]) made.free();

const folder = process.argv[2];
// Below the stack pointer there is only the stack, which holds nothing now.
const { memory, __wbindgen_add_to_stack_pointer: moveStack } = iced.__wasm;
writeFileSync(join(folder, ICED_IMAGE_NAME), new Uint8Array(memory.buffer, moveStack(0)));
writeFileSync(join(folder, ICED_CODE_NAME), codeOnly(readFileSync(ICED_WASM_PATH)));
