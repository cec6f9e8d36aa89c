import { describe, expect, it } from 'vitest';
import { load } from '../../debug-adapter/launch/load.ts';
import { RAX, RBX, RCX } from '../../isa/registers.ts';
import { start } from '../environments/index.ts';
import { PROT } from '../environments/process/address-space.ts';
import { startSource } from '../environments/testing/programs.ts';
import { MAX_RAM, MAX_RECORDS } from '../memory/layout.ts';
import { MemoryHost } from '../testing/memory-host.ts';

function startSnippet(source, hotAt, mode = 'long') {
  const files = { read: (path) => (path === 'test.asm' ? source : undefined) };
  const { program, assembly } = load({
    paths: ['test.asm'],
    files,
    flags: { dialect: 'nasm', target: 'bare', mode },
    args: [],
  });
  expect(assembly.diagnostics).toEqual([]);
  const { machine } = start(program, { host: new MemoryHost(), hotAt });
  const addressOf = (name) => assembly.symbols.find((symbol) => symbol.name === name).value;
  return { machine, cpu: machine.cpu, addressOf };
}

function finish(source, hotAt, mode) {
  const started = startSnippet(source, hotAt, mode);
  expect(started.machine.run(1e8)).toEqual({ kind: 'exit', code: 0 });
  return started;
}

const COUNTING = 'again: inc rax\n add rbx, 2\n middle: add rcx, 3\n jmp again';

describe.each([
  ['careful code', 0],
  ['fast code', 20],
])('%s', (_, hotAt) => {
  it('executes exactly its budget', () => {
    const { machine, cpu } = startSnippet(COUNTING, hotAt);
    for (const budget of [1, 2, 399, 400, 401, 100_003, 5]) {
      const end = machine.time + budget;
      expect(machine.run(budget)).toEqual({ kind: 'budget' });
      expect(machine.time).toBe(end);
      expect([RAX, RBX, RCX].map((index) => Number(cpu.general[index]))).toEqual(
        [1, 2, 3].map((step) => step * ((end + 4 - step) >> 2)),
      );
    }
  });

  it('stops at a breakpoint that is set in a running loop', () => {
    const { machine, cpu, addressOf } = startSnippet(COUNTING, hotAt);
    machine.run(40_000);
    machine.setBreakpoints([addressOf('middle')]);
    expect(machine.run(40_000)).toEqual({ kind: 'breakpoint' });
    expect([machine.time, cpu.rip]).toEqual([40_002, addressOf('middle')]);
  });

  it('sees each new value of an immediate that the loop patches', () => {
    const source = `
      mov ecx, 3000
      again: mov [sum + 3], cl
      sum: add rax, byte 0
      loop again`;
    const signedBytes = Array.from({ length: 3000 }, (_, i) => ((i + 1) << 24) >> 24);
    const { cpu, machine } = finish(source, hotAt);
    expect(BigInt.asIntN(64, cpu.general[RAX])).toBe(BigInt(signedBytes.reduce((sum, byte) => sum + byte)));
    expect(machine.engine.statistics.carefulUnits).toBeLessThan(30);
  });

  it('sees an opcode that is patched in a hot routine', () => {
    const source = `
      mov ebx, 10
      outer: mov ecx, 500
      inner: call step
      loop inner
      xor byte [step + 2], 8 ; INC becomes DEC, and back
      add rdx, rax
      dec ebx
      jnz outer
      jmp done
      step: inc rax
      ret
      done: xchg rax, rdx`;
    expect(finish(source, hotAt).cpu.general[RAX]).toBe(2500n);
  });

  it('keeps its translations while a variable beside the code changes', () => {
    const { cpu, machine } = finish(
      'mov cx, 5000\n again: add word [total], 3\n jmp over\n total: dw 0\n over: loop again\n mov ax, [total]',
      hotAt,
      'real',
    );
    expect(cpu.getGeneral(RAX, 2)).toBe(15_000n);
    expect(machine.engine.statistics.carefulUnits).toBeLessThan(10);
  });

  it('faults at a branch beyond the limit only once it is taken', () => {
    const source = 'mov ax, 0x7000\n again: inc ax\n db 0x66, 0x0f, 0x80\n dd 0x20000 ; JO\n jmp again';
    const { machine, cpu } = startSnippet(source, hotAt, 'real');
    expect(machine.run(1e6)).toMatchObject({ kind: 'fault', fault: { vector: 13 } });
    expect(cpu.getGeneral(RAX, 2)).toBe(0x8000n);
  });

  it('follows a jump table with many targets', () => {
    const source = `
      mov ecx, 7000
      again: mov eax, ecx
      xor edx, edx
      mov esi, 7
      div esi
      jmp [table + 8 * rdx]
      table:
      %assign i 0
      %rep 7
        dq case %+ i
        %assign i i + 1
      %endrep
      %assign i 0
      %rep 7
        case %+ i: add rbx, 1 << (3 * i)
        jmp next
        %assign i i + 1
      %endrep
      next: dec ecx
      jnz again`;
    expect(finish(source, hotAt).cpu.general[RBX]).toBe(1000n * 0o1111111n);
  });

  it('repeats a pattern when REP MOVSB copies onto its own source', () => {
    const source = `
      section .bss
      buffer: resb 20000
      section .text
      mov dword [buffer], 'abc'
      mov esi, buffer
      mov edi, buffer + 3
      mov ecx, 14997
      rep movsb`;
    const { cpu, addressOf, machine } = finish(source, hotAt);
    expect(Buffer.from(cpu.mmu.peek(addressOf('buffer'), 15_001)).toString()).toBe(`${'abc'.repeat(5000)}\0`);
    expect(machine.time).toBeGreaterThanOrEqual(4 + 14_997);
  });
});

it('keeps its notes on code out of guest memory, even for code in the last page of it', () => {
  const { machine, processMemory } = startSource('global _start\n_start: syscall');
  const { cpu } = machine;
  const [start, end] = [0x1000_0000, 0x1000_1000];
  processMemory.map({ start, end }, PROT.READ | PROT.EXEC);
  processMemory.poke(BigInt(start), new Uint8Array(0x1000).fill(0x90));
  cpu.rip = BigInt(start);
  machine.run(1);
  expect(cpu.mmu.translate(cpu.rip, 'read')).toBeGreaterThan(MAX_RAM - 0x1000);
  const before = Buffer.from(cpu.memory.read(0, 32 << 20));
  machine.run(4000);
  expect(before.equals(cpu.memory.read(0, 32 << 20))).toBe(true);
});

it('starts afresh, and goes on rightly, when the code outgrows the cache', () => {
  const count = MAX_RECORDS + 10_000;
  const { cpu, machine } = finish(`mov ecx, 2\n again: times ${count} inc eax\n dec ecx\n jnz again`, 0);
  expect(cpu.general[RAX]).toBe(BigInt(2 * count));
  expect(machine.engine.statistics.carefulUnits).toBeGreaterThan(1.5 * (count / 32));
});
