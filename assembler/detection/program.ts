import type { AssembleRequest, Span } from '../assembly.ts';
import type { Diagnostics } from '../core/diagnostics.ts';
import { Problem } from '../core/problem.ts';
import type { Dialect, Options, Settings } from '../settings.ts';
import { normalizePath } from '../source/paths.ts';
import type { SourceText } from '../source/source-text.ts';
import type { Sources } from '../source/sources.ts';
import { readComments } from './comment.ts';
import { codeOf } from './dialect.ts';
import { dialectsFor, includeFoldersOf, type Layers, resolveSettings } from './resolve.ts';

const INCLUDE = /^[%.#]?include\s+["'<]?([^"'>\n]+)/gim;
const MAX_SCANNED_FILES = 64;
/** Of a longer file, detection reads this many lines from each end. */
const SCANNED_LINES = 2500;

export interface Program {
  readonly modules: ReadonlyArray<{ readonly source: SourceText; readonly dialect: Dialect }>;
  readonly settings: Settings;
  /** Those that the first module might be in as well. */
  readonly otherDialects: readonly Dialect[];
}

function attempt<T>(action: () => T, onProblem?: (problem: Problem) => void): T | undefined {
  try {
    return action();
  } catch (thrown) {
    if (!(thrown instanceof Problem)) throw thrown;
    onProblem?.(thrown);
    return undefined;
  }
}

/** A program may make all its system calls, or end its boot sector, in a file that it includes. */
function codeWithIncludes(modules: readonly SourceText[], sources: Sources): string {
  const scanned = new Set<string>();
  const scan = (source: SourceText, root: string): string => {
    const { path, lineCount } = source;
    scanned.add(path);
    const tail = source.linesBetween(Math.max(SCANNED_LINES, lineCount - SCANNED_LINES), lineCount);
    const code = codeOf([...source.linesBetween(0, SCANNED_LINES), ...tail]);
    return code.replace(INCLUDE, (directive, name: string) => {
      const found = scanned.size < MAX_SCANNED_FILES ? sources.find(name.trim(), [path, root]) : undefined;
      const included = found === undefined || scanned.has(found) ? undefined : attempt(() => sources.text(found));
      return included ? `${directive}\n${scan(included, root)}\n` : directive;
    });
  };
  return modules.map((source) => scan(source, source.path)).join('\n');
}

/** Reads the modules that the request and their comments name, and settles how they are to be assembled. `guess` decides a dialect that is in doubt. */
export function detectProgram(
  request: AssembleRequest,
  sources: Sources,
  diagnostics: Diagnostics,
  guess?: Dialect,
): Program {
  const layersWith = (comment: Options): Layers => ({
    settings: request.settings ?? {},
    comment,
    flags: request.flags ?? {},
  });
  const queue: Array<{ path: string; span?: Span }> = [...new Set(request.paths)].map((path) => ({ path }));
  const modules: Array<Program['modules'][number]> = [];
  let comment: Options = {};
  let otherDialects: Dialect[] = [];
  for (const { path, span } of queue) {
    const source = attempt(
      () => sources.text(path, undefined, span),
      (problem) => diagnostics.report(problem, span ?? { file: path, line: 0 }),
    );
    if (!source) continue;
    const { options, links } = readComments(source, diagnostics);
    const [likeliest, ...others] = dialectsFor(source, layersWith(options));
    if (modules.length === 0) otherDialects = others;
    const dialect = guess && others.includes(guess) ? guess : likeliest;
    modules.push({ source: sources.text(path, dialect), dialect });
    const includeFolders = [...(comment.includeFolders ?? []), ...(options.includeFolders ?? [])];
    comment = { ...options, ...comment, includeFolders, defines: { ...options.defines, ...comment.defines } };
    sources.includeFolders = includeFoldersOf(layersWith(comment));
    for (const link of links) {
      const found = sources.find(link.name, [path]);
      if (found === undefined) diagnostics.report(sources.notFound(link.name, link.span), link.span);
      else if (!queue.some((entry) => normalizePath(entry.path) === found))
        queue.push({ path: found, span: link.span });
    }
  }
  const code = codeWithIncludes(
    modules.map(({ source }) => source),
    sources,
  );
  return {
    modules,
    otherDialects,
    settings: resolveSettings(code, modules[0]?.dialect ?? 'nasm', layersWith(comment)),
  };
}
