import { describe, expect, it } from 'vitest';
import { exitCodeForFault } from '../signals.ts';
import { finish, runSource, SYSTEM_MACRO, startSource } from '../testing/programs.ts';

const program = (body, data = '') => `bits 64
  default rel
  global _start
  ${SYSTEM_MACRO}
  section .data
  buffer: times 64 db 0
  ${data}
  section .text
  _start:
  ${body}
  mov rbx, rax
  system 60`;

const resultOf = ({ machine }) => Number(BigInt.asIntN(64, machine.cpu.general[3]));
const mapPages = (size, rights = 3) => `system 9, 0, ${size}, ${rights}, 0x22, -1`;

describe('a Linux process', () => {
  it('starts with argc, argv and a fixed environment on an aligned stack', () => {
    const { machine, processMemory } = startSource(program(''), { args: ['é', ''] });
    const stack = machine.cpu.general[4];
    const words = new BigUint64Array(processMemory.peek(stack, 56).slice().buffer);
    const stringAt = (address) => Buffer.from(processMemory.peek(address, 20)).toString().split('\0')[0];
    expect(stack % 16n).toBe(0n);
    expect([words[0], ...[...words.slice(1, 4)].map(stringAt), words[4]]).toEqual([3n, './main', 'é', '', 0n]);
    expect([...words.slice(5)].map(stringAt)).toEqual(['HOME=/', 'LANG=C']);
  });

  it.each([
    ['mov byte [_start], 0', 'read-only', 139],
    ['jmp buffer', 'not executable', 139],
    ['call _start', 'nothing is mapped', 139],
    [`${mapPages(4096)}\nmov rbp, rax\nmov [rbp], al\nsystem 10, rbp, 4096, 1\nmov [rbp], al`, 'read-only', 139],
    [`${mapPages(4096)}\nmov rbp, rax\nmov [rbp], al\nsystem 11, rbp, 4096\nmov al, [rbp]`, 'nothing is mapped', 139],
    ['int 0x21', 'vector 33', 139],
    ['int3', 'breakpoint', 133],
    ['ud2', 'ud2', 132],
    ['div ecx', 'by 0', 136],
    ['mov rsp, 1 << 60\npush rax', 'canonical', 135],
  ])('dies of %j', (body, explanation, status) => {
    const { fault, stop } = runSource(program(body));
    expect(fault).toContain(explanation);
    expect(exitCodeForFault(stop.fault)).toBe(status);
  });

  it.each([
    [41, 'socket'],
    [57, 'fork'],
    [59, 'execve'],
    [999, 'no system call 999'],
  ])('answers call %d with ENOSYS, and names it once', (number, name) => {
    const run = runSource(program(`system ${number}\nsystem ${number}`));
    expect(resultOf(run)).toBe(-38);
    expect(run.warnings).toEqual([expect.stringContaining(name)]);
  });

  it('answers a bad pointer with EFAULT, and loses no input to it', () => {
    const run = runSource(
      program('system 0, 0, 8, 2\nmov r12, rax\nsystem 0, 0, buffer, 2\nsystem 1, 1, buffer, 2\nmov rax, r12'),
      { stdin: 'ab' },
    );
    expect([resultOf(run), run.stdout]).toEqual([-14, 'ab']);
  });

  it('runs out of memory with ENOMEM, and can use freed memory again as zeros', () => {
    expect(resultOf(runSource(program(`${mapPages('600 << 20')}\n${mapPages('600 << 20')}`)))).toBe(-12);
    const reuse = `${mapPages(8192)}\nmov byte [rax], 7\nsystem 11, rax, 8192\n${mapPages(8192)}\nmovzx eax, byte [rax]`;
    expect(resultOf(runSource(program(reuse)))).toBe(0);
    const growth = 'system 12\nmov r12, rax\nadd rax, 1 << 30\nsystem 12, rax\nsub rax, r12';
    expect(resultOf(runSource(program(growth)))).toBe(0);
  });

  it('outlasts its supply of page tables', () => {
    const body = `mov r12, 200
      .next: mov rbp, r12
      shl rbp, 36
      system 9, rbp, 4096, 3, 0x32, -1
      mov [rax], r12
      lea rbp, [rax + (1 << 30)]
      system 9, rbp, 4096, 3, 0x32, -1
      mov [rax], r12
      dec r12
      jnz .next
      mov rax, 200 << 36
      mov rax, [rax]`;
    expect(resultOf(runSource(program(body)))).toBe(200);
  });

  it('lets a debugger read and edit pages that were never used', () => {
    const session = startSource(program('movzx eax, byte [far_away]', 'section .bss\nresb 9 << 20\nfar_away: resb 1'));
    const address = session.processMemory.regions().find(({ rights }) => rights === 'rw-').start + 64n + (9n << 20n);
    const kernelState = structuredClone(session.machine.parts.map(({ state }) => state));
    expect([...session.processMemory.peek(address, 1)]).toEqual([0]);
    expect(session.processMemory.poke(address, Uint8Array.of(9))).toBe(1);
    expect(session.machine.parts.map(({ state }) => state)).toEqual(kernelState);
    expect(resultOf(finish(session))).toBe(9);
  });

  it('sets RCX and R11 with `syscall`, and takes the i386 numbers with `int 0x80`', () => {
    const body =
      'mov eax, 4\nmov ebx, 1\nmov ecx, text\nmov edx, 2\nint 0x80\nsystem 39\nhere: lea rax, [here]\nsub rax, rcx\nor rax, r11';
    const run = runSource(program(body, 'text: db "hi"'));
    expect([run.stdout, resultOf(run)]).toEqual(['hi', 0x202]);
  });

  it.each([
    ['movq $SYS_exit, %rax\nmovl $__NR_write, %edi\nsyscall', 1],
    ['movl $SYS_exit, %eax\nmovl $__NR_write, %ebx\nint $0x80', 4],
  ])('gets its call numbers from <sys/syscall.h> in %j', (body, status) => {
    const source = `#include <sys/syscall.h>\n.globl _start\n_start: ${body}\n`;
    expect(runSource(source, { path: 'main.S' }).status).toBe(status);
  });

  it('gets a signal that it has blocked only once it unblocks it', () => {
    const body = `system 14, 0, mask, 0, 8
      system 39
      system 62, rax, 15
      system 1, 1, text, 1
      system 14, 1, mask, 0, 8
      system 1, 1, text, 1`;
    expect(runSource(program(body, 'mask: dq 1 << 14\ntext: db "x"'))).toMatchObject({ stdout: 'x', status: 143 });
  });

  it('finds a /tmp to write to', () => {
    const run = runSource(program('system 85, path\nsystem 1, rax, path, 4', 'path: db "/tmp/out", 0'));
    expect(run.host.fileText('tmp/out')).toBe('/tmp');
  });
});

describe('a terminal', () => {
  const RAW_MODE = 'system 16, 0, 0x5401, buffer\nand byte [buffer + 12], ~10\nsystem 16, 0, 0x5402, buffer';

  it('blocks the guest until a line is typed', () => {
    const session = startSource(program('system 0, 0, buffer, 64'), { isTerminal: true });
    session.host.type('half');
    expect(finish(session).stop).toEqual({ kind: 'input' });
    session.host.type(' a line\nnext\n');
    expect(resultOf(finish(session))).toBe(12);
  });

  it('gives single keys without echo once ICANON and ECHO are off', () => {
    const run = runSource(program(`${RAW_MODE}\nsystem 0, 0, buffer, 64`), { isTerminal: true, stdin: 'k' });
    expect([resultOf(run), run.host.inputMode]).toEqual([1, { isRaw: true, echoes: false }]);
  });

  it.each([
    ['poll times out', 'system 7, watched, 1, 250', 0, 250],
    [
      'a read with VMIN 0 gives up',
      `${RAW_MODE}\nmov word [buffer + 22], 3\nsystem 16, 0, 0x5402, buffer\nsystem 0, 0, buffer, 1`,
      0,
      300,
    ],
    ['O_NONBLOCK gives EAGAIN', 'system 72, 0, 4, 0x800\nsystem 0, 0, buffer, 1', -11, 0],
  ])('with nothing typed, %s', (_, body, result, waited) => {
    const session = startSource(program(body, 'watched: dd 0, 1'), { isTerminal: true });
    const before = session.host.time;
    expect([resultOf(finish(session)), session.host.time - before]).toEqual([result, waited]);
  });
});
