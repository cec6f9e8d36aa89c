import { describe, expect, it } from 'vitest';
import { CS, DS } from '../../isa/registers.ts';
import { seededRandom } from '../../test/support/random.ts';
import { CallStack } from '../cpu/call-stack.ts';
import { STATE_SIZE } from '../cpu/slots.ts';
import { start } from '../environments/index.ts';
import { PROT, READ_WRITE } from '../environments/process/address-space.ts';
import { startSource } from '../environments/testing/programs.ts';
import { MemoryHost } from '../testing/memory-host.ts';
import { randomProgram } from './testing/random-program.ts';

const SETTINGS = [
  { mode: 'real', bitness: 16, cpl: 0 },
  { mode: 'v86', bitness: 16, cpl: 3 },
  { mode: 'protected', bitness: 16, cpl: 0 },
  { mode: 'protected', bitness: 32, cpl: 3 },
  { mode: 'compat', bitness: 32, cpl: 0 },
  { mode: 'long', bitness: 64, cpl: 3 },
  // Only a process has windows in 64-bit mode.
  { mode: 'process', bitness: 64 },
];
const PROGRAMS = 12 * Number(process.env.X86LAB_THOROUGH ?? 1);
const LENGTH = 5000;

function startWith(bytes, setting, origin, data, hotAt) {
  const program = { name: 'random', bytes, target: 'bare', args: [], ...setting };
  if (setting.mode !== 'process') return start(program, { host: new MemoryHost(), hotAt }).machine;
  const { machine, processMemory } = startSource('global _start\n_start: syscall', { hotAt });
  processMemory.map({ start: Number(origin), end: Number(origin) + 0x1000 }, PROT.READ | PROT.EXEC);
  processMemory.map({ start: data, end: data + 0x2000 }, READ_WRITE);
  processMemory.poke(origin, bytes);
  machine.cpu.rip = origin;
  return machine;
}

/** Runs up to `time`, `slice` ticks at once. An instruction that faults is noted and skipped. */
function runUntil(machine, time, slice, origin) {
  const faults = [];
  while (machine.time < time) {
    const stop = machine.run(Math.min(slice, time - machine.time));
    if (stop.kind === 'budget') continue;
    const { cpu } = machine;
    faults.push([machine.time, cpu.rip, cpu.rflags, stop.fault?.title ?? stop.kind, ...cpu.general].join());
    const length = machine.currentInstruction()?.length;
    cpu.rip = length ? cpu.rip + BigInt(length) : origin;
    cpu.clock.now++;
  }
  return faults;
}

function stateOf({ cpu }, origin, data) {
  const hex = (bytes) => Buffer.from(bytes).toString('hex');
  return {
    registers: hex(cpu.memory.bytes.subarray(0, STATE_SIZE)),
    code: hex(cpu.mmu.peek(cpu.linear(CS, origin), 0x1000)),
    data: hex(cpu.mmu.peek(cpu.linear(DS, BigInt(data)), 0x2000)),
    calls: cpu.callStack?.frames(100),
  };
}

describe('random instruction sequences with faults in them', () => {
  it.each(SETTINGS)('end alike stepped and in fast code: $bitness-bit $mode', (setting) => {
    const { bitness } = setting;
    const [origin, data] = bitness === 16 ? [0n, 0x4000] : [0x10_0000n, 0x11_0000];
    let [faultCount, fastUnits] = [0, 0];
    for (let seed = 1; seed <= PROGRAMS; seed++) {
      const random = seededRandom(1000 * seed + SETTINGS.indexOf(setting));
      const bytes = randomProgram(random, bitness, Number(origin), data);
      const filler = Uint8Array.from({ length: 0x2000 }, random.u32);
      const [stepped, fast] = [0, 1 + random.below(6)].map((hotAt) => {
        const machine = startWith(bytes, setting, origin, data, hotAt);
        const { cpu } = machine;
        machine.isUnhandled = () => true;
        cpu.mmu.writeBytes(cpu.linear(DS, BigInt(data)), filler);
        if (seed % 3 === 0) cpu.callStack = new CallStack(cpu);
        return machine;
      });
      for (let time = 0; time < LENGTH; ) {
        time += 1 + random.below(2000);
        const faults = runUntil(stepped, time, 1, origin);
        expect(runUntil(fast, time, LENGTH, origin), `seed ${seed}`).toEqual(faults);
        expect(stateOf(fast, origin, data), `seed ${seed}`).toEqual(stateOf(stepped, origin, data));
        faultCount += faults.length;
      }
      fastUnits += fast.engine.statistics.fastUnits;
    }
    expect(faultCount).toBeGreaterThan(PROGRAMS);
    expect(fastUnits).toBeGreaterThan(PROGRAMS);
  });
});
