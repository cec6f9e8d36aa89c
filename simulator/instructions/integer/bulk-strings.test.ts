import { describe, expect, it } from 'vitest';
import { RFLAGS } from '../../../isa/flags.ts';
import { DS, ES, RAX, RCX, RDI, RSI } from '../../../isa/registers.ts';
import { seededRandom } from '../../../test/support/random.ts';
import { STATE_SIZE } from '../../cpu/slots.ts';
import { start } from '../../environments/index.ts';
import { MemoryHost } from '../../testing/memory-host.ts';

// A budget of 1 leaves no room for more than one repetition, and single repetitions are compared with the processor.

const OPCODES = { movs: 0xa4, cmps: 0xa6, stos: 0xaa, scas: 0xae };
const [REP, REPNE, OPERAND_SIZE, ADDRESS_SIZE, REX_W, JUMP_TO_ITSELF] = [0xf3, 0xf2, 0x66, 0x67, 0x48, [0xeb, 0xfe]];
const ROUNDS = 10 * Number(process.env.X86LAB_THOROUGH ?? 1);
const DATA_SIZE = 0x3000;
const SPACING = 8;

const NEAR_64_KB = [
  { name: 'up to the limit of a segment', mode: 'real', bitness: 16, data: 0x1_0000 - DATA_SIZE },
  { name: 'round 16-bit pointers', mode: 'protected', bitness: 32, data: 0x1_0000 - DATA_SIZE, lead: [ADDRESS_SIZE] },
];

const SETTINGS = [
  ...NEAR_64_KB,
  // A run also ends with its page, which hides a wrong bound unless that falls inside a page.
  ...NEAR_64_KB.map((setting) => ({ ...setting, name: `${setting.name}, inside a page`, shift: 0x150n })),
  { name: 'in 32-bit code', mode: 'protected', bitness: 32, data: 0x11_0000 },
  { name: 'in 64-bit code', mode: 'long', bitness: 64, data: 0x11_0000 },
];

function variantsOf(opcode, { bitness, lead = [] }) {
  return (bitness === 64 ? [1, 2, 4, 8] : [1, 2, 4]).flatMap((size) => {
    const sizing = size === 8 ? [REX_W] : size > 1 && (size === 2) !== (bitness === 16) ? [OPERAND_SIZE] : [];
    const tail = [...sizing, opcode + (size > 1 ? 1 : 0), ...JUMP_TO_ITSELF];
    return [REP, REPNE].map((prefix) => ({ size, prefix, bytes: [...lead, prefix, ...tail] }));
  });
}

function randomCase(random, data, opcode, { size, prefix }) {
  // Nearly all elements are equal, or nearly all differ, so that a search goes far.
  const usual = prefix === REP && opcode !== OPCODES.movs ? () => 7 : () => 8 + random.below(200);
  const filler = Uint8Array.from({ length: DATA_SIZE }, () => (random.chance(0.001) ? random.u32() : usual()));
  const somewhere = () => data + 0x1000 + random.below(0x2000);
  const to = random.chance(0.3) ? data + DATA_SIZE - 1 - random.below(500) : somewhere();
  const from = random.chance(0.5) ? to - 40 + random.below(80) : somewhere();
  const planted = to - data + random.below(1000);
  filler.fill(7, planted, planted + 64);
  const value = opcode === OPCODES.stos ? random.u64() : 0x0707_0707_0707_0707n;
  const registers = { [RAX]: value, [RCX]: random.below(2000 / size), [RDI]: to, [RSI]: from };
  return { filler, registers, isBackward: random.chance(0.3) };
}

function shiftDataSegments({ cpu }, shift) {
  for (const index of [DS, ES]) cpu.setSegment(index, { ...cpu.segment(index), base: cpu.segment(index).base + shift });
}

function setUp({ cpu }, rip, data, { filler, registers, isBackward }) {
  cpu.mmu.writeBytes(cpu.linear(DS, BigInt(data)), filler);
  for (const [index, value] of Object.entries(registers)) cpu.general[index] = BigInt(value);
  cpu.setFlags(RFLAGS.DF, isBackward);
  cpu.rip = rip;
}

function stateAfter(machine, ticks, slice, data) {
  const { cpu } = machine;
  let stop = { kind: 'budget' };
  for (const end = machine.time + ticks; stop.kind === 'budget' && machine.time < end; ) stop = machine.run(slice);
  const memory = cpu.mmu.peek(cpu.linear(DS, BigInt(data)), DATA_SIZE + 0x1000);
  const bytes = Buffer.concat([cpu.memory.bytes.subarray(0, STATE_SIZE), memory]);
  return { kind: stop.kind, time: machine.time, bytes: bytes.toString('base64') };
}

describe.each(SETTINGS)('repetitions in bulk $name', (setting) => {
  it.each(Object.entries(OPCODES))('of %s end as single ones do, wherever the budget ends', (_, opcode) => {
    const { mode, bitness, data, shift } = setting;
    const random = seededRandom(opcode + bitness);
    const variants = variantsOf(opcode, setting);
    // In real mode, a pointer that wraps must not reach the code.
    const padding = bitness === 16 ? 0x1000 : 0;
    const bytes = new Uint8Array(padding + variants.length * SPACING);
    for (const [position, variant] of variants.entries()) bytes.set(variant.bytes, padding + position * SPACING);
    const program = { name: 'strings', bytes, target: 'bare', args: [], mode, bitness, cpl: 0 };
    const machines = [0, 0, 1].map((hotAt) => start(program, { host: new MemoryHost(), hotAt }).machine);
    const [single, ...inBulk] = machines;
    const origin = single.cpu.rip + BigInt(padding);
    for (const machine of machines) machine.isUnhandled = () => true;
    if (shift) for (const machine of machines) shiftDataSegments(machine, shift);
    for (let number = 0; number < ROUNDS * variants.length; number++) {
      const position = number % variants.length;
      const chosen = randomCase(random, data, opcode, variants[position]);
      const rip = origin + BigInt(position * SPACING);
      for (const machine of machines) setUp(machine, rip, data, chosen);
      for (let isGoing = true; isGoing; ) {
        const ticks = 1 + random.below(1200);
        const expected = stateAfter(single, ticks, 1, data);
        for (const machine of inBulk)
          expect(stateAfter(machine, ticks, ticks, data), `case ${number}`).toEqual(expected);
        isGoing = expected.kind === 'budget' && single.cpu.rip === rip;
      }
    }
  });
});
