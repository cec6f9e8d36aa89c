import { describe, expect, it } from 'vitest';
import { RBX, RSP } from '../../isa/registers.ts';
import { runSource, SYSTEM_MACRO, startSource } from '../environments/testing/programs.ts';
import { PAGE_SIZE } from '../memory/layout.ts';

const MAPPING = 0x1000_0000;
const [READ, WRITE, EXECUTE] = [1, 2, 4];

const program = (body, routines = '') => `
  ${SYSTEM_MACRO}
  %macro map 3
    system 9, %1, %2, %3, 0x32, -1
  %endmacro
  global _start
  section .bss
  table: resq 1 << 17
  section .text
  _start:
  ${body}
  system 60
  ; Adds 1 to the quadword at RDI 5000 times, and leaves it in RBX.
  bump: mov ecx, 5000
  .again: inc qword [rdi]
  mov rbx, [rdi]
  loop .again
  ret
  ${routines}`;

const bump = (address) => `mov rdi, ${address}\n call bump`;

function ending({ machine, stop }) {
  expect(machine.engine.statistics.fastUnits).toBeGreaterThan(0);
  return { rbx: Number(machine.cpu.general[RBX]), ...stop.fault?.values };
}

describe('fast code that checks its addresses against a window', () => {
  it.each([1, 2, 8])('faults at the first operand of %i bytes that reaches past a mapping', (size) => {
    const register = { 1: 'al', 2: 'ax', 8: 'rax' }[size];
    const source = `map ${MAPPING}, 0x4000, 3\n again: mov [${MAPPING} + rbx], ${register}\n inc ebx\n jmp again`;
    expect(ending(runSource(program(source)))).toMatchObject({ rbx: 0x4001 - size, address: BigInt(MAPPING + 0x4000) });
  });

  it('faults at the first byte before a mapping', () => {
    const source = `map ${MAPPING}, 0x4000, 3\n mov ebx, 0x3000\n again: mov al, [${MAPPING} - 1 + rbx]\n dec rbx\n jmp again`;
    expect(ending(runSource(program(source)))).toMatchObject({ rbx: 0, address: BigInt(MAPPING - 1) });
  });

  it.each([
    ['made read-only', `system 10, ${MAPPING}, 4096, ${READ}`, 'read-only'],
    ['unmapped', `system 11, ${MAPPING}, 4096`, 'absent'],
  ])('faults once the page has been %s', (_, change, problem) => {
    const source = `map ${MAPPING}, 8192, 3\n ${bump(MAPPING)}\n ${change}\n ${bump(MAPPING)}`;
    expect(ending(runSource(program(source)))).toMatchObject({ rbx: 5000, problem });
  });

  it('follows a page that has been mapped anew', () => {
    const source = `map ${MAPPING}, 4096, 3\n ${bump(MAPPING)}\n map ${MAPPING}, 4096, 3\n ${bump(MAPPING)}`;
    expect(ending(runSource(program(source)))).toEqual({ rbx: 5000 });
  });

  it('goes on rightly when an instruction starts to visit several mappings', () => {
    const source = `
      map ${MAPPING}, 4096, 3
      push 0
      mov r12d, 300
      again: ${[MAPPING, 'table', 'rsp'].map(bump).join('\n')}
      dec r12d
      jnz again
      add rbx, [table]
      add rbx, [${MAPPING}]`;
    const result = runSource(program(source));
    expect(ending(result)).toEqual({ rbx: 3 * 300 * 5000 });
    expect(result.machine.engine.statistics.fastUnits).toBeLessThan(12);
  });

  it('sees its own writes to a page that has come to hold code', () => {
    const put = (address, value) => `mov edi, ${address}\n mov rax, ${value}\n call put`;
    const returning = (value) => `0xb8 | ${value} << 8 | 0xc3 << 40`;
    const source = `
      map ${MAPPING}, 8192, ${READ | WRITE | EXECUTE}
      mov r13d, ${MAPPING}
      ${put(MAPPING + 4096, 0)}
      ${put(MAPPING, returning(1))}
      call r13
      ${put(MAPPING, returning(2))}
      call r13
      mov ebx, eax`;
    const routine = 'put: mov ecx, 5000\n jmp .again\n .again: mov [rdi], rax\n loop .again\n ret';
    expect(ending(runSource(program(source, routine)))).toEqual({ rbx: 2 });
  });

  it.each([1, 7, 100])('overflows the stack at its very end, in frames of %i pushes', (pushes) => {
    const result = runSource(program('call deeper', `deeper: times ${pushes} push rbx\n call deeper`));
    const stack = result.processMemory.regions().find(({ name }) => name === '[stack]');
    expect([ending(result).address, result.machine.cpu.general[RSP]]).toEqual([stack.start - 8n, stack.start]);
  });

  it('checks again after the frame pointer has been given another value', () => {
    const source = `
      mov rdx, rsp
      again: mov rbp, rsp
      mov [rbp - 8], rbx
      mov rbp, rdx
      mov [rbp - 16], rbx
      inc ebx
      cmp ebx, 9000
      cmove rdx, rbx
      jmp again`;
    expect(ending(runSource(program(source)))).toMatchObject({ rbx: 9000, address: 9000n - 16n });
  });

  it.each([
    ['writes', 'mov [rsp - 8], rbx'],
    ['reads', 'add rax, [rsp - 8]'],
  ])('tells a new watch of all %s, and of no others', (kind, access) => {
    const session = startSource(program(`again: mov [rsp - 16], rbx\n ${access}\n inc rbx\n jmp again`));
    const { machine } = session;
    machine.run(40_000);
    let hits = 0;
    const start = machine.cpu.general[RSP] - 8n;
    machine.cpu.mmu.watch({
      start,
      length: 8,
      reads: kind === 'reads',
      writes: kind === 'writes',
      onHit: () => hits++,
    });
    machine.run(40_000);
    expect(hits).toBe(10_000);
  });

  it('announces each page before the first write to it since the last checkpoint', () => {
    const scatter = `
      again: imul rbx, rbx, 1103515245
      add rbx, 12345
      mov rax, rbx
      shr rax, 47
      inc qword [table + 8 * rax]
      jmp again`;
    const session = startSource(program(scatter));
    const { memory } = session.machine.cpu;
    const PAGES = (6 << 20) / PAGE_SIZE;
    const pageAt = (page) => Buffer.from(memory.read(page * PAGE_SIZE, PAGE_SIZE));
    const saved = new Map();
    memory.beforeFirstWrite = (page) => saved.set(page, pageAt(page));
    for (const ticks of [30_000, 600, 3000, 100_000]) {
      const before = Array.from({ length: PAGES }, (_, page) => pageAt(page));
      saved.clear();
      memory.forgetWrites();
      session.machine.run(ticks);
      expect(saved.size).toBeGreaterThan(50);
      expect(before.findIndex((bytes, page) => !bytes.equals(saved.get(page) ?? pageAt(page)))).toBe(-1);
    }
  });
});
