import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { load } from '../debug-adapter/launch/load.ts';
import { Debuggee } from '../debug-adapter/program/debuggee.ts';
import { EXIT_CODES, explainDroppedWrites, explainWarning } from '../debug-adapter/program/explain.ts';
import { LoadError } from '../simulator/environments/program.ts';
import { diskFiles } from './disk.ts';
import { type AssemblyOptionValues, addAssemblyOptions, flagsFrom } from './options.ts';
import { formatDiagnostics } from './print-diagnostics.ts';
import { ProcessHost } from './run-host.ts';
import { type RunLimits, runToEnd } from './run-loop.ts';
import { uptime } from './uptime.ts';

interface RunOptions extends AssemblyOptionValues, RunLimits {
  readonly root?: string;
  readonly writeFiles?: boolean;
  readonly stats?: boolean;
}

function parseCount(text: string): number {
  const count = Number(text);
  if (!Number.isSafeInteger(count) || count < 1) throw new InvalidArgumentError('It must be a whole number above 0.');
  return count;
}

function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds > 0)) throw new InvalidArgumentError('It must be a number of seconds above 0.');
  return seconds;
}

function parseFolder(path: string): string {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new InvalidArgumentError('It is not a folder.');
  return path;
}

function startProgram(paths: string[], args: string[], options: RunOptions, host: ProcessHost): Debuggee | undefined {
  try {
    const { program, assembly } = load({ paths, files: diskFiles, flags: flagsFrom(options), args });
    if (assembly) host.writeOutput('stderr', Buffer.from(formatDiagnostics(assembly, assembly.diagnostics)));
    return program && new Debuggee({ program, assembly }, { host });
  } catch (error) {
    if (!(error instanceof LoadError)) throw error;
    host.remark(`${paths[0]}: error: ${error.message}`);
    return undefined;
  }
}

function statistics({ machine, cpu }: Debuggee, milliseconds: number): string {
  const instructions = machine.time - cpu.idleTime;
  const { carefulUnits, fastUnits } = machine.engine.statistics;
  return [
    `instructions: ${instructions}`,
    `seconds: ${(milliseconds / 1000).toFixed(3)}`,
    `million instructions a second: ${(instructions / milliseconds / 1000).toFixed(1)}`,
    `translations: ${carefulUnits} careful, ${fastUnits} fast`,
  ].join('\n');
}

async function run(paths: string[], args: string[], options: RunOptions): Promise<number> {
  const host = new ProcessHost(options.root ?? dirname(paths[0]), options.writeFiles ?? false);
  const debuggee = startProgram(paths, args, options, host);
  try {
    if (!debuggee) return EXIT_CODES.notStarted;
    host.describeWarning = (message, address) => explainWarning(debuggee, message, address);
    const began = uptime();
    const { exitCode, explanation } = await runToEnd(debuggee, host, options);
    const dropped = host.droppedWrites();
    if (explanation) host.remark(explanation);
    if (dropped.length > 0) host.remark(explainDroppedWrites(dropped, '--write-files'));
    if (options.stats) host.remark(statistics(debuggee, uptime() - began));
    return exitCode;
  } finally {
    host.close();
  }
}

/** Commander hands over what follows `--` as more operands. */
function countGuestArguments(): number {
  const separator = process.argv.indexOf('--');
  return separator < 0 ? 0 : process.argv.length - separator - 1;
}

export function registerRun(program: Command): void {
  const command = program
    .command('run')
    .description('assemble and run a program, or run a static ELF, COM, EXE or disk image')
    .usage('<file...> [options] [-- args...]')
    .argument('<file...>', 'its source files, or one binary');
  addAssemblyOptions(command)
    .option('--max-instructions <count>', 'stop with exit code 124 after this many instructions', parseCount)
    .option('--timeout <seconds>', 'stop with exit code 124 after this long', parseSeconds)
    .option('--root <folder>', 'the folder whose files the program may read (default: its own)', parseFolder)
    .option('--write-files', 'let its changes to those files reach the disk')
    .option('--trace', 'print each instruction and what it changed to stderr')
    .option('--stats', 'print the instruction count and the speed to stderr')
    .action(async (operands: string[], options: RunOptions) => {
      const fileCount = operands.length - countGuestArguments();
      if (fileCount < 1) command.error("error: missing required argument 'file'");
      // All output has been written, and an orderly end would wait for the engine's compilers.
      process.exit(await run(operands.slice(0, fileCount), operands.slice(fileCount), options));
    });
}
