// Runs each workload natively, under qemu-user and under `x86lab run`. Arguments name the workloads to run.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { measureSideBySide } from './measure.mjs';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const x86lab = [process.execPath, process.env.X86LAB_COMMAND ?? inProject('dist/x86lab.js'), 'run'];
const ROUNDS = Number(process.env.X86LAB_ROUNDS ?? 5);
const FREESTANDING = ['-nostdlib', '-ffreestanding', '-fno-stack-protector', '-Wl,--no-warn-rwx-segments'];

const chosen = process.argv.slice(2);
const isChosen = (name) => chosen.length === 0 || chosen.includes(name);
const row = (...cells) => console.log(cells.map((cell, i) => (i ? `${cell}`.padStart(10) : cell.padEnd(16))).join(''));

function compareOnLinux(name, folder) {
  const program = join(folder, name);
  const libraries = name === 'cold' ? ['-lm'] : FREESTANDING;
  const source = inProject(`bench/workloads/${name}.c`);
  execFileSync('gcc', ['-O2', '-static', '-fno-pie', '-no-pie', source, '-o', program, ...libraries]);
  const commands = [[program], ['qemu-x86_64', '-cpu', 'max', program], [...x86lab, program]];
  const [native, qemu, ours] = measureSideBySide(commands, ROUNDS);
  if (ours.stdout !== native.stdout)
    throw new Error(`${name} printed ${ours.stdout} here, and ${native.stdout} natively.`);
  const ratio = ours.seconds / qemu.seconds;
  const times = [native, qemu, ours].map(({ seconds }) => seconds.toFixed(3));
  row(name, ...times, ratio.toFixed(2), qemu.megabytes.toFixed(0), ours.megabytes.toFixed(0));
  return ratio;
}

/** What bench/workloads/real-mode.asm prints. */
function realModeChecksum() {
  const crossed = new Uint8Array(30000);
  const multiples = [];
  let primes = 0;
  for (let n = 2; n < crossed.length; n++) {
    if (crossed[n]) continue;
    primes++;
    for (let multiple = n; multiple < crossed.length; multiple += n)
      crossed[multiple] = Math.sign(multiples.push(multiple));
  }
  let checksum = 0;
  for (let round = 0; round < 600; round++) {
    for (const multiple of multiples) checksum = (((checksum << 1) | (checksum >> 15)) + multiple) & 0xffff;
  }
  return [primes, checksum].map((value) => value.toString(16).toUpperCase().padStart(4, '0')).join('');
}

function measureRealMode() {
  const [run] = measureSideBySide([[...x86lab, '--stats', inProject('bench/workloads/real-mode.asm')]], ROUNDS);
  if (run.stdout !== realModeChecksum()) throw new Error(`real-mode printed ${run.stdout}, not ${realModeChecksum()}.`);
  const rate = Number(/instructions: (\d+)/.exec(run.stderr)[1]) / run.seconds / 1e6;
  console.log(`real-mode: ${rate.toFixed(0)} million instructions a second, start-up included`);
}

/** Straight code with a branch after every seventh instruction, which runs three times and prints nothing. */
function sprawlingProgram(count) {
  const lines = Array.from({ length: count / 8 }, (_, i) => {
    const [a, b] = [`%r${8 + (i % 8)}`, `%r${8 + ((i >> 3) % 8)}`];
    const slot = `${-8 * (1 + (i % 15))}(%rsp)`;
    return `add $${i}, ${a}; mov ${a}, ${slot}; xor ${slot}, ${b}; lea ${i}(${a},${b},2), %rax
      imul %rax, ${b}; shr $${1 + (i % 7)}, %rax; cmp %rax, ${a}; jb 1f; 1:`;
  });
  return `.globl _start\n_start: mov $3, %ebx\n0:\n${lines.join('\n')}\ndec %ebx; jnz 0b; mov $60, %eax; xor %edi, %edi; syscall\n`;
}

function measureScaling(folder) {
  for (const count of [30_000, 300_000, 3_000_000]) {
    const program = join(folder, 'sprawling');
    writeFileSync(`${program}.s`, sprawlingProgram(count));
    execFileSync('gcc', ['-static', '-nostdlib', `${program}.s`, '-o', program]);
    const [{ seconds, megabytes }] = measureSideBySide([[...x86lab, program]], count > 1e6 ? 1 : ROUNDS);
    console.log(`scaling: ${count} instructions take ${seconds.toFixed(2)} s, and ${megabytes.toFixed(0)} MB`);
  }
}

function measureStartUp() {
  const commands = [
    [process.execPath, '-e', '0'],
    [...x86lab, inProject('examples/linux/hello.asm')],
  ];
  const [node, ours] = measureSideBySide(commands, 4 * ROUNDS + 1);
  const extra = 1000 * (ours.seconds - node.seconds);
  const times = `${extra.toFixed(0)} ms more than the ${(1000 * node.seconds).toFixed(0)} ms of \`node -e 0\``;
  console.log(`start-up: hello.asm takes ${times}, and ${ours.megabytes.toFixed(0)} MB`);
}

const names = readdirSync(inProject('bench/workloads'))
  .flatMap((file) => /^(.*)\.c$/.exec(file)?.[1] ?? [])
  .filter(isChosen);
const folder = mkdtempSync(join(tmpdir(), 'x86lab-bench-'));
try {
  row('workload', 'native s', 'qemu s', 'x86lab s', 'ratio', 'qemu MB', 'x86lab MB');
  const ratios = names.map((name) => compareOnLinux(name, folder));
  const mean = Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length);
  if (ratios.length > 0) console.log(`geometric mean of the ratios: ${mean.toFixed(2)}`);
  if (isChosen('scaling')) measureScaling(folder);
} finally {
  rmSync(folder, { recursive: true });
}
if (isChosen('real-mode')) measureRealMode();
if (isChosen('start-up')) measureStartUp();
