import { addressPart, type Expression } from '../core/expression.ts';
import type { FloatRounding } from '../core/floats.ts';
import type { Module } from '../core/module.ts';
import { OffsetTable } from '../core/offset-table.ts';
import type { ModuleSection } from '../core/section.ts';
import type { AssemblySymbol } from '../core/symbols.ts';
import type { FinishedEncoding } from '../instructions/statements.ts';
import type { Token } from './tokens.ts';

const SECTION_SYMBOL = /^section\.(.+)\.(v?start)$/;

/** What one line of NASM source leaves behind for the next. */
export class State {
  /** The last label that was not local. */
  scope = '';
  isRelativeByDefault = false;
  hasBndByDefault = false;
  rounding: FloatRounding = 'nearest';
  /** Whether `align` also raises the alignment of the section. */
  alignsSections = true;
  /** The NOPs that `align` pads with, once `%use smartalign` is in effect. */
  smartAlignment: { mode: string; jumpThreshold: number } | undefined;
  /** The section that the user last chose without brackets, to which a structure returns. */
  userSection: ModuleSection | undefined;
  /** The sections that were given an alignment. */
  readonly aligned = new Set<ModuleSection>();
  /** The open `struc` and `istruc` blocks. */
  readonly structures: Array<{ readonly name: Token; readonly start: Expression; readonly isInstance: boolean }> = [];
  /** For `KnownLines`: the latest instruction that stood alone on its line, if all its bytes are known. */
  finished: FinishedEncoding | undefined;
  readonly offsetTable: OffsetTable;
  /** `$`, once the current line has asked for it. */
  private lineStart: Expression | undefined;

  constructor(readonly module: Module) {
    this.offsetTable = new OffsetTable(module);
  }

  startLine(): void {
    this.lineStart = undefined;
  }

  here(): Expression {
    this.lineStart ??= this.module.here();
    return this.lineStart;
  }

  /** A leading `$` only marks a word as a name. */
  fullName(written: string): string {
    const name = written[0] === '$' ? written.slice(1) : written;
    return name[0] === '.' && name[1] !== '.' ? this.scope + name : name;
  }

  symbol(written: string): AssemblySymbol {
    const name = this.fullName(written);
    const symbol = this.module.symbols.get(name);
    if (name[0] === '.' && name.startsWith('..@')) symbol.isAnonymous = true;
    else if (name.length > written.length) symbol.scope = this.scope;
    return symbol;
  }

  defineLabel(token: Token): void {
    const symbol = this.symbol(token.text);
    const { fragment } = this.module;
    // NASM lets a label be repeated at the same address.
    if (symbol.fragment !== fragment || symbol.offset !== fragment.fixedSize) this.module.label(symbol, token);
    if (symbol.name === '..start') this.module.entry = this.here();
    else if (symbol.name[0] !== '.' && token.text[0] !== '.') this.scope = symbol.name;
  }

  /** Defines the `section.NAME.start` symbols that were used. */
  defineSectionSymbols(): void {
    const { module } = this;
    for (const symbol of module.symbols.all()) {
      if (symbol.isDefined) continue;
      const [, name, kind] = SECTION_SYMBOL.exec(symbol.name) ?? [];
      const section = name === undefined ? undefined : module.findSection(name);
      if (!section) continue;
      const start = module.startOf(section);
      module.equate(symbol, kind === 'start' ? addressPart('section-load-address', start) : start);
    }
  }
}
