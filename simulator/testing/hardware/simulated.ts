import { MXCSR, VECTOR, X87 } from '../../cpu/slots.ts';
import { PageTables } from '../../environments/page-tables.ts';
import { enterUserMode } from '../../environments/user-mode.ts';
import { Machine } from '../../machine.ts';
import { PAGE_SIZE } from '../../memory/layout.ts';
import { CODE_PAGE, CODE_START, DATA_PAGES, INT3, Snapshot, WINDOW, WINDOW_SIZE } from './snapshot.ts';

const FRAMES = { root: 0x1000, code: 0x2000, tables: 0x6000 };
/** An operand that crosses from one page to the other is one run of RAM in one layout, and two in the other. */
const DATA_FRAMES = { careful: [0x3000, 0x5000], fast: [0x3000, 0x4000] };
const HALF_WINDOW = WINDOW_SIZE / 2;
const PADDING = new Uint8Array(112).fill(INT3);
const BREAKPOINT_VECTOR = 3;
const TOP = 7 << 11;

function load(cpu, input, [low, high]) {
  const { bytes } = cpu.memory;
  cpu.general.set(input.general);
  cpu.rip = CODE_START;
  cpu.rflags = Number(input.rflags);
  cpu.set32(MXCSR, input.mxcsr);
  cpu.set32(X87.control, input.x87Control);
  cpu.set32(X87.status, input.x87Status & ~TOP);
  cpu.set32(X87.top, input.x87Top);
  cpu.set32(X87.occupied, input.x87Occupied & 0xff);
  for (let i = 0; i < 8; i++) bytes.set(input.st(i), X87.registers[(input.x87Top + i) & 7].significand.offset);
  for (let i = 0; i < 32; i++) bytes.set(input.vectorHalf(i >> 1, i & 1), VECTOR[i >> 1][i & 1].offset);
  cpu.memory.write(low + Number(WINDOW - DATA_PAGES), input.memory.subarray(0, HALF_WINDOW));
  cpu.memory.write(high, input.memory.subarray(HALF_WINDOW));
  const codeFrame = FRAMES.code + Number(CODE_START - CODE_PAGE);
  if (Buffer.compare(cpu.memory.read(codeFrame, 16), input.code)) cpu.memory.write(codeFrame, input.code);
  // `call rsp` pushes next to its target.
  if (Buffer.compare(cpu.memory.read(codeFrame + 16, PADDING.length), PADDING))
    cpu.memory.write(codeFrame + 16, PADDING);
}

function save(cpu, [low, high]) {
  const output = new Snapshot();
  const { bytes } = cpu.memory;
  const at = ({ offset }, size) => bytes.subarray(offset, offset + size);
  output.general.set(cpu.general);
  output.rip = cpu.rip;
  output.rflags = BigInt(cpu.rflags);
  output.mxcsr = cpu.get32(MXCSR);
  output.x87Control = cpu.get32(X87.control);
  output.x87Status = cpu.get32(X87.status) | (cpu.get32(X87.top) << 11);
  output.x87Occupied = cpu.get32(X87.occupied);
  for (let i = 0; i < 8; i++) output.st(i).set(at(X87.registers[(output.x87Top + i) & 7].significand, 10));
  for (let i = 0; i < 32; i++) output.vectorHalf(i >> 1, i & 1).set(at(VECTOR[i >> 1][i & 1], 16));
  output.memory.set(cpu.memory.read(low + Number(WINDOW - DATA_PAGES), HALF_WINDOW));
  output.memory.set(cpu.memory.read(high, HALF_WINDOW), HALF_WINDOW);
  return output;
}

/** Returns the function that runs one snapshot in a machine that is laid out like the native runner. */
export function simulatedRunner(tier) {
  const machine = new Machine({ host: {}, memorySize: 1 << 20, hotAt: tier === 'fast' ? 1 : 0 });
  const { cpu } = machine;
  let lastFrame = FRAMES.tables;
  const tables = new PageTables(cpu.memory, FRAMES.root, () => (lastFrame += PAGE_SIZE));
  tables.map(CODE_PAGE, FRAMES.code, { writable: true, executable: true });
  const frames = DATA_FRAMES[tier];
  for (const [page, frame] of frames.entries()) {
    tables.map(DATA_PAGES + BigInt(page * PAGE_SIZE), frame, { writable: true, executable: false });
  }
  cpu.memory.write(FRAMES.code, new Uint8Array(PAGE_SIZE).fill(INT3));
  cpu.kernel = {
    softwareInterrupt(_, next) {
      cpu.rip = next;
      cpu.stopAfterInstruction({ kind: 'requested' });
    },
  };
  let bitness;
  return (input) => {
    if (bitness !== input.bitness) enterUserMode(cpu, Number(input.bitness), FRAMES.root);
    bitness = input.bitness;
    load(cpu, input, frames);
    const { fault } = machine.run(100_000);
    const output = save(cpu, frames);
    output.trap = BigInt(fault?.vector ?? BREAKPOINT_VECTOR);
    output.errorCode = BigInt(fault?.errorCode ?? 0);
    output.faultAddress = fault?.values.address ?? 0n;
    return output;
  };
}
