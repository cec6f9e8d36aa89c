import type { AssembleRequest, Image } from '../assembly.ts';
import { SeekStatement } from '../core/data-statements.ts';
import type { Module } from '../core/module.ts';
import { exceeded, hex, Problem } from '../core/problem.ts';
import { withinLimits } from '../core/read-module.ts';
import type { AssemblySymbol } from '../core/symbols.ts';
import { type Library, libraryFor } from '../libraries/index.ts';
import { LIMITS } from '../limits.ts';
import { codeExtent } from './code-extent.ts';
import { placeElf } from './elf.ts';
import { type Entry, findEntry } from './entry.ts';
import { Externals } from './externals.ts';
import { placeFlat } from './flat.ts';
import { type FarAddress, type LinkedSection, mergeSections, type Placement, type Reporter } from './linked-section.ts';
import { MissingSymbols } from './missing-symbols.ts';
import { ModuleWriter } from './module-writer.ts';
import { homeOf, Resolver, SILENT } from './resolver.ts';
import { placeSegmented } from './segmented.ts';

export const COM_ORIGIN = 0x100n;
const COM_END = 0x1_0000n;
const BOOT_ORIGIN = 0x7c00n;
/** Above video memory and the BIOS. */
const SNIPPET_ORIGIN = 0x10_0000n;

export interface LinkOptions {
  readonly purpose: NonNullable<AssembleRequest['purpose']>;
  /** The user asked for a flat image, and expects the bytes that any other assembler would give. */
  readonly isPlainImage: boolean;
}

export interface Linked {
  readonly sections: readonly LinkedSection[];
  readonly resolver: Resolver;
  /** Makes the file, if nothing stands in its way. */
  readonly image?: () => Image;
}

function defaultOrigin({ settings, context }: Module, isPlainImage: boolean): bigint {
  if (settings.format === 'com') return COM_ORIGIN;
  // GNU as has no directive for it: its boot sectors get their address from the linker's command line.
  if (settings.target === 'boot' && context.dialect === 'gas') return BOOT_ORIGIN;
  return settings.target === 'bare' && settings.bitness > 16 && !isPlainImage ? SNIPPET_ORIGIN : 0n;
}

function leadingGap(modules: readonly Module[], { parts }: LinkedSection): number {
  const statements = modules
    .flatMap((module) => module.statements)
    .filter(({ fragment }) => fragment.section === parts[0].section);
  if (!(statements.find(({ size }) => size !== 0) instanceof SeekStatement)) return 0;
  const filled = statements.filter(({ kind, size }) => kind !== 'padding' && size > 0);
  return filled.reduce(
    (least, { fragment, offset }) => Math.min(least, fragment.offset + offset),
    parts[0].section.size,
  );
}

function place(
  modules: readonly Module[],
  sections: readonly LinkedSection[],
  options: LinkOptions,
  report: Reporter,
): Placement {
  const [first] = modules;
  const { format, bitness } = first.settings;
  if (format === 'elf') return placeElf(sections, bitness === 64);
  const origin = modules.find(({ imageOrigin }) => imageOrigin !== undefined)?.imageOrigin;
  if (format !== 'exe' && !(first.context.frontEnd.isSegmented && bitness === 16)) {
    return placeFlat(sections, origin, defaultOrigin(first, options.isPlainImage), report);
  }
  const gapOf = (section: LinkedSection) => leadingGap(modules, section);
  const lacksOrigin = format === 'com' && !sections.some((section) => gapOf(section) > 0);
  const start = format === 'exe' ? 0n : (origin ?? (lacksOrigin ? COM_ORIGIN : 0n));
  return placeSegmented(sections, { format, start: Number(start), leadingGap: gapOf }, report);
}

function whyTooLarge(
  sections: readonly LinkedSection[],
  { fileSize }: Placement,
): { problem: Problem; culprit: LinkedSection } | undefined {
  const largest = (candidates: readonly LinkedSection[]) =>
    candidates.reduce((a, b) => (b.size > a.size ? b : a), sections[0]);
  const filled = sections.filter(({ attributes }) => attributes.hasContents);
  if (
    Math.max(
      fileSize,
      filled.reduce((sum, { size }) => sum + size, 0),
    ) > LIMITS.outputSize
  ) {
    const problem = exceeded(
      LIMITS.outputSize,
      'bytes of output',
      'Space that is only reserved, as in `.bss`, does not count.',
    );
    return { problem, culprit: largest(filled) };
  }
  if (!sections.some(({ size }) => size > LIMITS.sectionSize)) return undefined;
  return { problem: exceeded(LIMITS.sectionSize, 'bytes in a section'), culprit: largest(sections) };
}

function refuseImports({ imports }: Externals): void {
  for (const { symbol, user } of imports) {
    const span = user.symbols.find(symbol.name)?.references[0];
    const message = `\`${symbol.name}\` comes from the built-in library, which exists only in the simulator, so the built file would not run. Use \`x86lab run\`.`;
    user.report(new Problem('needs-simulator', message, span), span);
  }
}

function namedLabels(modules: readonly Module[]): AssemblySymbol[] {
  return modules.flatMap(({ symbols }) =>
    [...symbols.all()].filter((symbol) => symbol.fragment && !symbol.isAnonymous),
  );
}

function codeEnd(modules: readonly Module[], entry: Entry | undefined): bigint | undefined {
  const home = entry && homeOf(entry.address);
  const last = modules.flatMap((module) => codeExtent(module, home?.name)?.last ?? []).at(-1);
  return last && last.fragment.section.address + BigInt(last.fragment.offset + last.offset + last.size);
}

/** Gives every section its address and its bytes. Problems go to the module that they are in. */
export function link(modules: readonly Module[], options: LinkOptions): Linked {
  const [first] = modules;
  const { format, target } = first.settings;
  // Most programs need nothing from it, and it takes a moment to make.
  const library = (): Library | undefined => (format === 'elf' ? libraryFor(target) : undefined);
  const externals = new Externals(modules, library);
  const all = [...modules, externals.supplied];
  const sections = mergeSections(all);
  const placement = place(modules, sections, options, (problem, origin) => first.report(problem, origin));
  externals.defineBoundaries(sections);
  const resolver = new Resolver(placement);
  const excess = whyTooLarge(sections, placement);
  if (excess) {
    first.report(excess.problem, excess.culprit.origin);
    return { sections, resolver };
  }
  if (format === 'com' && placement.memoryEnd > COM_END) {
    const message = `A COM program must fit in one 64 KB segment, and this one reaches ${hex(placement.memoryEnd)}.`;
    first.report(new Problem('bad-layout', message), sections[0].origin);
  }

  const missing = new MissingSymbols(modules, externals, library, options.purpose);
  const relocations: FarAddress[] = [];
  const writers = all.map((module) => new ModuleWriter(module, resolver, relocations, missing.report.bind(missing)));
  if (!writers.every((writer, i) => withinLimits(all[i], () => writer.checkEquates()))) return { sections, resolver };
  const entry = findEntry(modules, options.purpose);
  const declarer = Math.max(
    0,
    modules.findIndex((module) => module.entry),
  );
  const entryAddress = entry ? writers[declarer].resolve(entry.address) : placement.origin;
  for (const [i, writer] of writers.entries()) withinLimits(all[i], () => writer.writeStatements());
  if (options.purpose === 'build') refuseImports(externals);
  if (missing.isIncomplete || entryAddress === undefined) return { sections, resolver };

  const image = (): Image => {
    const addressOf = (symbol: AssemblySymbol) => BigInt.asUintN(64, resolver.symbolValue(symbol, SILENT) ?? 0n);
    const symbols =
      format === 'elf' ? namedLabels(modules).map((symbol) => ({ symbol, value: addressOf(symbol) })) : [];
    const entrySegment = (entry && homeOf(entry.address)?.segment) ?? 0;
    return {
      format,
      bytes: placement.writeFile({ entry: entryAddress, entrySegment, relocations, symbols }),
      origin: placement.origin,
      entry: BigInt.asUintN(64, entryAddress),
      entersAtMain: entry?.isMain ?? false,
      codeEnd: codeEnd(modules, entry) ?? placement.origin,
      memoryEnd: placement.memoryEnd,
      imports: externals.imports.map(({ symbol, kind }) => ({ name: symbol.name, kind, address: addressOf(symbol) })),
    };
  };
  return { sections, resolver, image };
}
