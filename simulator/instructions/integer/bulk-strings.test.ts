import { describe, expect, it } from 'vitest';
import { RFLAGS } from '../../../isa/flags.ts';
import { DS, RAX, RCX, RDI, RSI } from '../../../isa/registers.ts';
import { seededRandom } from '../../../test/support/random.ts';
import { STATE_SIZE } from '../../cpu/slots.ts';
import { start } from '../../environments/index.ts';
import { MemoryHost } from '../../testing/memory-host.ts';

// A budget of 1 leaves no room for more than one repetition, and single repetitions are compared with the processor.

const OPCODES = { movs: 0xa4, cmps: 0xa6, stos: 0xaa, scas: 0xae };
const [REP, REPNE, OPERAND_SIZE, REX_W, HLT] = [0xf3, 0xf2, 0x66, 0x48, 0xf4];
const CASES = 36 * Number(process.env.X86LAB_THOROUGH ?? 1);
const DATA_SIZE = 0x3000;

const SETTINGS = [
  // Its data ends where its pointers wrap.
  { mode: 'real', bitness: 16, data: 0x1_0000 - DATA_SIZE },
  { mode: 'protected', bitness: 32, data: 0x11_0000 },
  { mode: 'long', bitness: 64, data: 0x11_0000 },
];

function randomCase(random, { bitness, data }, opcode) {
  const size = random.pick(bitness === 64 ? [1, 2, 4, 8] : [1, 2, 4]);
  const sizePrefix = size === 8 ? [REX_W] : size > 1 && (size === 2) !== (bitness === 16) ? [OPERAND_SIZE] : [];
  const bytes = Uint8Array.from([random.pick([REP, REPNE]), ...sizePrefix, opcode + (size > 1 ? 1 : 0), HLT]);
  // Nearly all elements are equal, or nearly all differ, so that both kinds of search go far.
  const usual = random.pick([() => 7, () => 8 + random.below(200)]);
  const filler = Uint8Array.from({ length: DATA_SIZE }, () => (random.chance(0.002) ? random.u32() : usual()));
  const to = data + 0x1000 + random.below(0x2000);
  const from = random.chance(0.5) ? to + random.below(80) - 40 : data + 0x1000 + random.below(0x2000);
  const planted = data + random.below(DATA_SIZE - 64);
  filler.fill(7, planted - data, planted - data + 64);
  const value = opcode === OPCODES.stos ? (BigInt(random.u32()) << 32n) | BigInt(random.u32()) : 0x0707_0707_0707_0707n;
  const registers = { [RAX]: value, [RCX]: random.below(4000 / size), [RDI]: to, [RSI]: from };
  return { bytes, filler, registers, isBackward: random.chance(0.3) };
}

function machineFor({ bytes, filler, registers, isBackward }, { mode, bitness, data }, hotAt) {
  const program = { name: 'strings', bytes, target: 'bare', args: [], mode, bitness, cpl: 0 };
  const { machine } = start(program, { host: new MemoryHost(), hotAt });
  const { cpu } = machine;
  machine.isUnhandled = () => true;
  cpu.mmu.writeBytes(cpu.linear(DS, BigInt(data)), filler);
  for (const [index, value] of Object.entries(registers)) cpu.general[index] = BigInt(value);
  cpu.setFlags(RFLAGS.DF, isBackward);
  return machine;
}

function stateAfter(machine, ticks, slice, data) {
  const { cpu } = machine;
  let stop = { kind: 'budget' };
  for (const end = machine.time + ticks; stop.kind === 'budget' && machine.time < end; ) stop = machine.run(slice);
  const bytes = [
    cpu.memory.bytes.subarray(0, STATE_SIZE),
    cpu.mmu.peek(cpu.linear(DS, BigInt(data)), DATA_SIZE + 0x1000),
  ];
  return { kind: stop.kind, time: machine.time, bytes: Buffer.concat(bytes).toString('base64') };
}

describe.each(SETTINGS)('repetitions in bulk, in $mode mode', (setting) => {
  it.each(Object.keys(OPCODES))('of %s end as single ones do, wherever the budget ends', (name) => {
    const random = seededRandom(OPCODES[name] + setting.bitness);
    for (let number = 0; number < CASES / SETTINGS.length; number++) {
      const chosen = randomCase(random, setting, OPCODES[name]);
      const [single, bulk] = [0, number % 2].map((hotAt) => machineFor(chosen, setting, hotAt));
      for (let expected = { kind: 'budget' }; expected.kind === 'budget'; ) {
        const ticks = 1 + random.below(1500);
        expected = stateAfter(single, ticks, 1, setting.data);
        expect(stateAfter(bulk, ticks, ticks, setting.data), `case ${number}`).toEqual(expected);
      }
    }
  });
});
