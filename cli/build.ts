import { type Command, Option } from 'commander';
import { assemble } from '../assembler/index.ts';
import { listingRows } from '../assembler/report/listing.ts';
import { OUTPUT_FORMATS } from '../assembler/settings.ts';
import { diskFiles, isSameFile, replaceFile } from './disk.ts';
import { type AssemblyOptionValues, addAssemblyOptions, flagsFrom } from './options.ts';
import { printDiagnostics } from './print-diagnostics.ts';

interface BuildOptions extends AssemblyOptionValues {
  readonly output: string;
  readonly listing?: string;
}

const EXECUTABLE = 0o777;
const FAILURE = 1;
const WRONG_USAGE = 2;

function fail(message: string, exitCode: number): void {
  process.stderr.write(`x86lab: error: ${message}\n`);
  process.exitCode = exitCode;
}

function write(path: string, contents: Uint8Array | string, mode?: number): boolean {
  try {
    replaceFile(path, contents, mode);
    return true;
  } catch (error) {
    // Node's message goes on to name the call and the temporary file.
    fail(`Cannot write ${path}: ${(error as Error).message.replace(/^\w+: |, .*/g, '')}.`, FAILURE);
    return false;
  }
}

function build(paths: string[], options: BuildOptions): void {
  const { output, listing } = options;
  const isImageOnly = listing === undefined;
  const assembly = assemble({
    paths,
    files: diskFiles,
    flags: flagsFrom(options),
    purpose: 'build',
    isImageOnly,
  });
  const inputs = [...paths, ...assembly.includes.flatMap(({ path }) => path ?? [])];
  const victim = [output, listing].find(
    (path) => path !== undefined && [...new Set(inputs)].some((input) => isSameFile(path, input)),
  );
  if (victim !== undefined || output === listing) {
    fail(
      victim
        ? `${victim} is a source file, and would be overwritten.`
        : 'The output and the listing are the same file.',
      WRONG_USAGE,
    );
    return;
  }
  printDiagnostics(assembly);
  const { image } = assembly;
  if (!image) process.exitCode = FAILURE;
  else if (
    listing === undefined ||
    write(
      listing,
      listingRows(assembly)
        .map(({ text }) => `${text}\n`)
        .join(''),
    )
  )
    write(output, image.bytes, image.format === 'elf' ? EXECUTABLE : undefined);
}

export function registerBuild(program: Command): void {
  const command = program
    .command('build')
    .description('assemble and link a program into a file')
    .argument('<file...>', 'its source files')
    .requiredOption('-o, --output <file>', 'the file to write')
    .addOption(new Option('--format <format>', "the file's format (default: the target's)").choices(OUTPUT_FORMATS))
    .option('--listing <file>', 'also write each line with its address and bytes');
  addAssemblyOptions(command).action(build);
}
