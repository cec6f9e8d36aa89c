import { ALL_REGISTERS } from '../../isa/registers.ts';
import type { AssembleRequest, Origin, Span } from '../assembly.ts';
import type { Module } from '../core/module.ts';
import { Problem, replacement, warning } from '../core/problem.ts';
import { closestWord, misspelled } from '../core/spelling.ts';
import type { AssemblySymbol } from '../core/symbols.ts';
import { type Library, libraryFor } from '../libraries/index.ts';
import type { Externals } from './externals.ts';

/** Each suggestion looks at every name, so a file with very many mistakes gets them for the first few. */
const MAX_SUGGESTIONS = 40;

/** Explains the names that nothing defines. */
export class MissingSymbols {
  /** Something was left unresolved, whether or not that is an error. */
  isIncomplete = false;
  private readonly suggestions = new Map<AssemblySymbol, string | undefined>();

  constructor(
    private readonly modules: readonly Module[],
    private readonly externals: Externals,
    private readonly library: () => Library | undefined,
    private readonly purpose: AssembleRequest['purpose'],
  ) {}

  report(module: Module, origin: Origin, symbol: AssemblySymbol, span?: Span): void {
    this.isIncomplete = true;
    if (module.isCutShort || module.diagnostics.isFull) return;
    const problem = symbol.isExternal ? this.unresolved(module, symbol, span) : this.undefined(module, symbol, span);
    if (problem) module.report(problem, origin);
  }

  private suggest(module: Module, symbol: AssemblySymbol): string | undefined {
    if (!this.suggestions.has(symbol) && this.suggestions.size < MAX_SUGGESTIONS) {
      const own = [...module.symbols.all()].filter((other) => !other.isAnonymous && (other.isDefined || other.target));
      const registers = ALL_REGISTERS.filter(({ kind }) => kind === 'general').map(({ name }) => name);
      const others = symbol.isExternal
        ? [...this.externals.globalNames, ...(this.library()?.functions ?? [])]
        : registers;
      const declared = symbol.isExternal && !symbol.isAssumedExternal;
      this.suggestions.set(
        symbol,
        closestWord(symbol.name, [...(declared ? [] : own.map(({ name }) => name)), ...others]),
      );
    }
    return this.suggestions.get(symbol);
  }

  private undefined(module: Module, symbol: AssemblySymbol, span?: Span): Problem {
    const { name, scope } = symbol;
    const declaration = module.context.frontEnd.externalDeclaration?.(name);
    // A snippet has no library, but one `extern` makes it a Linux program.
    const library = module.settings.target === 'bare' ? libraryFor('linux64') : this.library();
    const isInLibrary = library?.functions.has(name) || library?.data.has(name);
    if (declaration && (isInLibrary || this.externals.find(name, module))) {
      const top = { file: module.context.path, line: 0, start: 0, end: 0 };
      const message = `\`${name}\` is in ${isInLibrary ? 'the library' : 'another module'}, so it must be declared with \`${declaration}\`.`;
      return new Problem('undefined-symbol', message, span, {
        fixes: [replacement(`Add \`${declaration}\``, top, `${declaration}\n`)],
      });
    }
    if (/^[\da-f]+h$/i.test(name)) {
      return misspelled(
        'undefined-symbol',
        `\`${name}\` is not defined, and a number must start with a digit.`,
        span,
        `0${name}`,
      );
    }
    if (/^[er]?ip$/i.test(name)) {
      const advice =
        module.bitness === 64 ? ' For an address relative to it, name the label, as in `[rel label]`.' : '';
      return new Problem('undefined-symbol', `The instruction pointer cannot be an operand.${advice}`, span);
    }
    const isWrittenShort = scope !== undefined && name.startsWith(scope) && span && span.end - span.start < name.length;
    let suggestion = symbol.isAnonymous ? undefined : this.suggest(module, symbol);
    if (!isWrittenShort) return misspelled('undefined-symbol', `\`${name}\` is not defined.`, span, suggestion);
    const written = name.slice(scope.length);
    if (suggestion?.startsWith(scope)) suggestion = suggestion.slice(scope.length);
    else
      suggestion = [...module.symbols.all()].findLast(
        (other) => other.isDefined && other.name === other.scope + written,
      )?.name;
    const message = `\`${written}\` is not defined under \`${scope}\`, the last label before this line that is not local.`;
    return misspelled('undefined-symbol', message, span, suggestion);
  }

  private unresolved(module: Module, symbol: AssemblySymbol, span?: Span): Problem | undefined {
    const { name } = symbol;
    const hidden = this.modules.find((other) => other !== module && other.symbols.find(name)?.isDefined);
    if (hidden) {
      return new Problem(
        'unresolved-external',
        `\`${name}\` is defined in ${hidden.context.path}, which does not export it.`,
        span,
      );
    }
    if (this.purpose !== 'check') {
      const message = `\`${name}\` is not defined in any of the linked files${this.library() ? ' or in the built-in library' : ''}.`;
      const suggestion = this.suggest(module, symbol);
      const advice = suggestion
        ? ''
        : ' If another file defines it, name that file too, or add the comment `x86lab: link=FILE`.';
      return misspelled(
        symbol.isAssumedExternal ? 'undefined-symbol' : 'unresolved-external',
        message + advice,
        span,
        suggestion,
      );
    }
    // Without declarations, only a whole program shows that a name is a mistake and not in a file that we were not given.
    if (!symbol.isAssumedExternal || !module.symbols.find('_start')?.isDefined) return undefined;
    const suggestion = this.suggest(module, symbol);
    if (suggestion) return misspelled('undefined-symbol', `\`${name}\` is not defined.`, span, suggestion);
    return warning(
      'unresolved-external',
      `\`${name}\` is not defined here. If another file defines it, add the comment \`x86lab: link=FILE\`.`,
      span,
    );
  }
}
