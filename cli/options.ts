import { type Command, Option } from 'commander';
import { DIALECTS, type Options } from '../assembler/settings.ts';
import { CPU_MODELS } from '../isa/cpu-models.ts';
import { PROCESSOR_MODES } from '../isa/modes.ts';
import { TARGETS } from '../isa/targets.ts';

/** The values of the options that `addAssemblyOptions` adds, as commander gives them. */
export interface AssemblyOptionValues extends Pick<Options, 'dialect' | 'target' | 'mode' | 'cpu' | 'format'> {
  readonly cpl?: string;
  readonly I?: readonly string[];
  readonly D?: readonly string[];
}

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** The options that every command which assembles has. */
export function addAssemblyOptions(command: Command): Command {
  return command
    .addOption(new Option('--dialect <dialect>', 'the syntax of the source (default: detected)').choices(DIALECTS))
    .addOption(new Option('--target <target>', 'what the program runs on (default: detected)').choices(TARGETS))
    .addOption(new Option('--mode <mode>', 'the processor mode of a bare snippet').choices(PROCESSOR_MODES))
    .addOption(new Option('--cpl <level>', 'the privilege level of a bare snippet').choices(['0', '1', '2', '3']))
    .addOption(new Option('--cpu <model>', 'the processor model').choices(CPU_MODELS))
    .option('-I <folder>', 'add a folder to search for includes', collect)
    .option('-D <name[=value]>', 'define a macro', collect);
}

export function flagsFrom({ dialect, target, mode, cpl, cpu, format, I, D = [] }: AssemblyOptionValues): Options {
  const defines = Object.fromEntries(
    D.map((definition) => definition.split('=')).map(([name, ...value]) => [name, value.join('=')]),
  );
  return {
    dialect,
    target,
    mode,
    cpl: cpl === undefined ? undefined : Number(cpl),
    cpu,
    format,
    includeFolders: I,
    defines,
  };
}
