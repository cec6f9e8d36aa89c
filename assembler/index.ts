import type { AssembleRequest, Assembly } from './assembly.ts';
import { Diagnostics } from './core/diagnostics.ts';
import type { FrontEnd, Vocabulary } from './core/front-end.ts';
import { readModule } from './core/read-module.ts';
import { detectProgram } from './detection/program.ts';
import { gasFrontEnd } from './gas/index.ts';
import { COM_ORIGIN, link } from './link/link.ts';
import { masmFrontEnd } from './masm/index.ts';
import { nasmFrontEnd } from './nasm/index.ts';
import { LinkedAssembly } from './report/linked-assembly.ts';
import type { Dialect } from './settings.ts';
import { Sources } from './source/sources.ts';

export type * from './assembly.ts';
export type { Vocabulary } from './core/front-end.ts';
export * from './settings.ts';

const FRONT_ENDS: Readonly<Record<Dialect, FrontEnd>> = { nasm: nasmFrontEnd, gas: gasFrontEnd, masm: masmFrontEnd };

export function vocabularyOf(dialect: Dialect): Vocabulary {
  return FRONT_ENDS[dialect].vocabulary;
}

function attempt(request: AssembleRequest, guess?: Dialect): { assembly: Assembly; otherDialects: readonly Dialect[] } {
  const { isImageOnly } = request;
  const sources = new Sources(request.files);
  const diagnostics = new Diagnostics((file, line) => sources.line(file, line));
  const { modules: inputs, settings, otherDialects } = detectProgram(request, sources, diagnostics, guess);
  const modules = inputs.map(({ source, dialect }) =>
    readModule(source, {
      path: source.path,
      dialect,
      frontEnd: FRONT_ENDS[dialect],
      settings,
      sources,
      isImageOnly,
    }),
  );
  // A game may hold both a boot sector's origin and a COM file's, and choose between them with a conditional.
  if (settings.target === 'boot' && settings.chosenBy.target === 'detected' && modules[0]?.imageOrigin === COM_ORIGIN) {
    return attempt({ ...request, settings: { ...request.settings, target: 'dos' } }, guess);
  }
  const options = { purpose: request.purpose ?? 'run', isPlainImage: request.flags?.format === 'bin' };
  const linked = modules.length > 0 ? link(modules, options) : undefined;
  const assembly = new LinkedAssembly(settings, sources, diagnostics.all, modules, linked, isImageOnly);
  // This warning is for each instruction, so they must be kept apart.
  if (isImageOnly && assembly.diagnostics.some(({ code }) => code === 'data-in-bss')) {
    return attempt({ ...request, isImageOnly: false }, guess);
  }
  return { assembly, otherDialects };
}

/** Mistakes that say the text could not be read, as opposed to those in what it means. */
const FOREIGN_SYNTAX: ReadonlySet<string> = new Set(['syntax', 'unknown-mnemonic', 'unknown-directive']);

/** Assembles and links. It never throws on user text: what is wrong comes back as diagnostics. */
export function assemble(request: AssembleRequest): Assembly {
  const { assembly, otherDialects } = attempt(request);
  // emu8086 lets pass much that NASM calls a mistake, and its programs can look just like NASM's.
  const isDos = assembly.settings.target === 'dos';
  const isForeign = assembly.diagnostics.some(
    ({ code, severity }) => severity === 'error' && (isDos || FOREIGN_SYNTAX.has(code)),
  );
  if (!isForeign || assembly.diagnostics.some(({ code }) => code === 'limit')) return assembly;
  // Where the clues were weak, a dialect in which the text is flawless settles the matter.
  for (const dialect of otherDialects) {
    const rival = attempt(request, dialect).assembly;
    if (rival.diagnostics.every(({ code, severity }) => severity === 'warning' && code !== 'orphan-label'))
      return rival;
  }
  return assembly;
}
