import { describe, expect, it } from 'vitest';
import { launched, stopped } from '../testing/client.ts';
import { DOUBLER, FACTORIAL, MODE_SWITCH } from '../testing/programs.ts';

const lastWrite = (client, expression) => client.move('x86lab/lastWrite', { expression });

describe('stepping back', () => {
  it('undoes each step, whatever it went over', async () => {
    const client = await stopped(FACTORIAL);
    await client.moves('next', 4);
    expect(await client.moves('stepBack', 4)).toEqual([
      'say message, 5',
      'mov [result], rax',
      'call factorial ; first',
      'mov edi, 5',
    ]);
    expect([await client.number('result'), await client.number('rdi')]).toEqual([0, 0]);
    expect(await client.move('stepBack')).toBe('mov edi, 5');
    expect(client.stop.description).toBe('This is the start of the program.');
  });

  it('goes to the line that ran last, where no step led here', async () => {
    const client = await stopped(FACTORIAL, { at: 'mov rdi, [result]' });
    expect(await client.moves('stepBack', 4)).toEqual(['say message, 5', 'mov [result], rax', 'ret', 'imul rax, rdi']);
    expect(await client.number('rax')).toBe(24);
  });

  it('goes over the library and the whole of a REP', async () => {
    const client = await stopped(DOUBLER, { at: 'pop rbx', stdin: '21\n' });
    expect(await client.move('stepBack')).toBe('call printf ; answer');
    expect((await client.moves('stepBack', 12)).slice(-2)).toEqual(['push rbx', 'push rbx']);
    const filler = await stopped('bits 32\nmov edi, 0x400000\nmov ecx, 5000\nrep stosb\nnop', { at: 'nop' });
    expect([await filler.move('stepBack'), await filler.number('ecx')]).toEqual(['rep stosb', 5000]);
  });

  it('neither repeats output nor asks for input again', async () => {
    const client = await stopped(DOUBLER, { platform: { hasTerminal: true } });
    await client.breakAt('pop rbx');
    client.event('x86lab/waitingForInput').then(() => client.ask('x86lab/input', { text: '21\r' }));
    await client.move('continue');
    expect(await client.move('reverseContinue')).toBe('push rbx');
    expect(await client.number('n')).toBe(0);
    expect(await client.moves('continue', 2)).toEqual(['pop rbx', 'exit 0']);
    expect(client.output).toBe('n? 21\r\ntwice: 42\r\n');
  });

  it('restores the mode, the screen and the port log', async () => {
    const client = await stopped(MODE_SWITCH.replace('xor ecx, ecx', 'out 0x80, al'), { at: 'div ecx' });
    const shown = async () => [
      (await client.ask('x86lab/registers')).mode,
      (await client.ask('x86lab/screen')).lines[0][0],
      (await client.ask('x86lab/systemTable', { table: 'ports' })).rows.some((row) => row[1] === '0x80'),
    ];
    expect(await shown()).toEqual(['protected', 'A', true]);
    await client.move('reverseContinue');
    expect(await shown()).toEqual(['real', ' ', false]);
  });
});

describe('reverse continue', () => {
  it('stops at breakpoints whose condition holds, latest first', async () => {
    const client = await stopped(FACTORIAL, { at: 'say message' });
    await client.breakAt({ at: 'cmp rdi', condition: 'rdi & 1' });
    for (const rdi of [1, 3, 5])
      expect([await client.move('reverseContinue'), await client.number('rdi')]).toEqual(['cmp rdi, 1', rdi]);
    expect(await client.move('reverseContinue')).toBe('mov edi, 5');
  });

  it('takes hits away from a hit count', async () => {
    const client = await launched(FACTORIAL);
    await client.breakAt({ at: 'cmp rdi', hitCondition: '3' }, 'say message');
    await client.move('configurationDone');
    await client.move('continue');
    for (const command of ['reverseContinue', 'reverseContinue', 'continue']) await client.move(command);
    expect(await client.number('rdi')).toBe(3);
  });

  const BUSY = `bits 64
    mov ecx, 10000000
    mov [early], ecx
    mov rbx, 7
  first: add [total], rcx
    loop first
    mov ecx, 10000000 ; again
  second: add rax, rcx
    loop second
    nop
    hlt
  early dd 0
  total dq 0`;

  it('finds the last of millions of hits, millions of instructions back', async () => {
    const client = await stopped(BUSY, { at: 'nop' });
    await client.breakAt('first: add');
    expect([await client.move('reverseContinue'), await client.number('rcx')]).toEqual(['first: add [total], rcx', 1]);
    expect(await client.number('total')).toBe((10_000_000 * 10_000_001) / 2 - 1);
  });

  it('stops before the instruction that hit a data breakpoint', async () => {
    const client = await stopped(FACTORIAL, { at: 'exit' });
    const { dataId } = await client.ask('dataBreakpointInfo', { name: 'result' });
    await client.ask('setDataBreakpoints', { breakpoints: [{ dataId }] });
    expect([await client.move('reverseContinue'), await client.number('result')]).toEqual(['mov [result], rax', 0]);
  });

  it('stops at a handled exception, and goes on from it', async () => {
    const client = await stopped(MODE_SWITCH, { at: 'out 0xf4' });
    await client.ask('setExceptionBreakpoints', { filters: ['exception'] });
    expect([await client.move('reverseContinue'), await client.move('continue')]).toEqual(['div ecx', 'exit 7']);
  });

  it('says where history starts once the budget has cut it short', async () => {
    // Pages of zeros cost history nothing, so with those it would depend on when the checkpoints fall.
    const source = `bits 64
      section .data
      table: times 0x80000 dq -1
      section .text
      mov ebx, 40
      round: mov edi, table
      mov ecx, 0x80000
      mov eax, ebx
      rep stosq
      dec ebx
      jnz round
      nop`;
    const client = await stopped(source, { at: 'nop', platform: { settings: { historyMegabytes: 2 } } });
    await client.move('reverseContinue');
    expect(client.stop.description).toMatch(/^This is the start of the history: the \d+ instructions before it/);
    expect([await client.move('continue'), await client.number('qword [table]')]).toEqual(['nop', 1]);
  });

  describe('and the last write', () => {
    it('of a register or a variable may lie far back', async () => {
      const client = await stopped(BUSY, { at: 'nop' });
      expect(await lastWrite(client, 'bl')).toBe('mov rbx, 7');
      expect(await lastWrite(client, 'early')).toBe('mov [early], ecx');
    });

    it('counts a write of the same value, and not one of other bytes', async () => {
      const client = await stopped('bits 32\nmov ah, 0\nmov al, 1\ncmp al, 1\nmovd xmm1, eax\ninc ebx\npush eax\nnop', {
        at: 'nop',
      });
      for (const [expression, line] of [
        ['[esp]', 'push eax'],
        ['xmm1', 'movd xmm1, eax'],
        ['cf', 'cmp al, 1'],
        ['ah', 'mov ah, 0'],
      ]) {
        expect(await lastWrite(client, expression)).toBe(line);
      }
    });

    it('is at the call for what the library or the kernel wrote', async () => {
      const client = await stopped(DOUBLER, { at: 'add esi', stdin: '21\n' });
      expect(await lastWrite(client, 'n')).toBe('call scanf');
      expect(await lastWrite(client, 'eax')).toBe('call printf ; prompt');
      expect(await lastWrite(await stopped(FACTORIAL, { at: 'mov rdi, [result]' }), 'rax')).toBe('syscall ; write');
    });

    it('sees what the BIOS wrote', async () => {
      const client = await stopped('bits 16\nmov ax, 0x0e41\nint 0x10\nnop', { at: 'nop' });
      expect(await lastWrite(client, 'byte [0xb800:0]')).toBe('int 0x10');
    });

    it('stays put if there is none', async () => {
      const client = await stopped(FACTORIAL, { at: 'say message' });
      expect(await lastWrite(client, 'r15')).toBe('say message, 5');
      expect(client.stop.description).toBe('Nothing has written `r15` since the start of the program.');
      await expect(lastWrite(client, 'nothing')).rejects.toThrow('no register or symbol');
    });
  });
});

describe('an edit', () => {
  it('is part of history: gone before it, and there after it', async () => {
    const client = await stopped(FACTORIAL, { at: '; first' });
    await client.evaluate('rdi = 4', 'repl');
    await client.move('next');
    expect([await client.move('stepBack'), await client.number('rdi')]).toEqual(['call factorial ; first', 4]);
    expect([await client.move('stepBack'), await client.number('rdi')]).toEqual(['mov edi, 5', 0]);
    expect(await client.move('continue')).toBe('exit 24');
  });

  it('in the past starts a new future, which reads the given input again and prints anew', async () => {
    const client = await stopped(DOUBLER, { at: 'pop rbx', stdin: '21\n' });
    await client.move('reverseContinue');
    await client.evaluate('answer = "TWICE"', 'repl');
    expect((await client.ask('x86lab/registers')).timeAhead).toBe(0);
    expect([await client.move('continue'), client.output]).toEqual(['exit 0', 'n? twice: 42\nn? TWICE: 42\n']);
  });

  it('lets a faulting instruction be tried again, also in a replay', async () => {
    const client = await launched(DOUBLER.replace('lea rsi, [rel n]', 'mov esi, 8'), { stdin: '21 4\n' });
    await client.breakAt('add esi');
    expect(await client.move('configurationDone')).toBe('call scanf');
    await client.evaluate('rsi = n', 'repl');
    await client.move('continue');
    const read = await client.number('esi');
    await client.move('reverseContinue');
    expect([await client.move('continue'), await client.number('esi')]).toEqual(['add esi, esi', read]);
  });
});
