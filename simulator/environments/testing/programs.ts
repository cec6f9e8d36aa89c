import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assembleText, problemsOf } from '../../../assembler/testing/assemble-text.ts';
import { findTool } from '../../../test/support/outside.ts';
import { MemoryHost } from '../../testing/memory-host.ts';
import { recognise, start } from '../index.ts';

const BUDGET = 2e9;

/** `system NUMBER, ARGUMENTS` makes a 64-bit system call in NASM source. */
export const SYSTEM_MACRO = `
  %macro system 1-7 0, 0, 0, 0, 0, 0
    mov r9, %7
    mov r8, %6
    mov r10, %5
    mov rdx, %4
    mov rsi, %3
    mov rdi, %2
    mov eax, %1
    syscall
  %endmacro`;

function launch(program, { hotAt = undefined, ...hostOptions }) {
  const host = new MemoryHost(hostOptions);
  const started = start(program, { host, hotAt });
  return { ...started, host };
}

/** `flags` go to the assembler, `hotAt` to the machine, and the other options to the `MemoryHost`. */
export function startSource(text, { path = 'main.asm', flags = {}, args = [], ...hostOptions } = {}) {
  const assembly = assembleText(text, { path, ...flags });
  const { image, settings } = assembly;
  if (!image) throw new Error(problemsOf(assembly).join('\n'));
  /** The source line, counted from 1, of the instruction at an address. */
  const lineAt = (address) => {
    let origin = assembly.items.find((item) => item.address === address && item.kind === 'instruction')?.origin;
    while (origin?.via) origin = origin.via.site;
    return origin && origin.line + 1;
  };
  return {
    ...launch({ ...settings, name: 'main', bytes: image.bytes, link: image, args }, hostOptions),
    lineAt,
    imports: image.imports,
  };
}

export function startBinary(bytes, { args = [], ...hostOptions } = {}) {
  return launch({ ...recognise('main', bytes), name: 'main', bytes, args }, hostOptions);
}

/** Runs to the next stop, and sums up all that has happened. */
export function finish(session) {
  const { machine, host } = session;
  const stop = machine.run(BUDGET);
  const fault = stop.fault?.explain();
  const warnings = host.warnings.map(({ message }) => message);
  return { ...session, stop, fault, status: stop.code, stdout: host.stdout, stderr: host.stderr, warnings };
}

export const runSource = (text, options) => finish(startSource(text, options));
export const runBinary = (bytes, options) => finish(startBinary(bytes, options));

export const cSource = (name) => join(import.meta.dirname, 'c', `${name}.c`);

/** Builds a static executable, and gives its bytes. */
export function compile(compiler, options, source, output) {
  execFileSync(compiler, [...options, '-static', '-w', source, '-o', output, '-lm']);
  return new Uint8Array(readFileSync(output));
}

export const compileToAssembly = (options, source) =>
  execFileSync('gcc', [...options, '-w', '-S', source, '-o', '-'], { encoding: 'latin1' });

/** QEMU runs the 32-bit programs, because some kernels cannot. */
export function runNatively(path, { args = [], stdin = '', cwd = undefined } = {}) {
  const options = {
    input: Buffer.from(stdin, 'latin1'),
    encoding: 'latin1',
    cwd,
    env: { TZ: 'UTC' },
    maxBuffer: 1 << 28,
  };
  const isWide = recognise('', readFileSync(path)).bitness === 64;
  const { stdout, stderr, status } = isWide
    ? spawnSync(path, args, options)
    : spawnSync(findTool('qemu-i386'), [path, ...args], options);
  return { stdout, stderr, status };
}
