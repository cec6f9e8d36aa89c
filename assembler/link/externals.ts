import type { Import } from '../assembly.ts';
import { constant } from '../core/expression.ts';
import { Module } from '../core/module.ts';
import { Problem } from '../core/problem.ts';
import { BSS_SECTION, CODE_SECTION, DATA_SECTION, type SectionAttributes } from '../core/section.ts';
import type { ElementType } from '../core/statement.ts';
import { AssemblySymbol } from '../core/symbols.ts';
import type { Library } from '../libraries/index.ts';
import { highestEnd, type LinkedSection } from './linked-section.ts';

const BYTE: ElementType = { name: 'byte', size: 1, holds: 'integer' };
const STUB_SIZE = 16;
const RET = 0xc3;
const INT3 = 0xcc;
const STUB = new Uint8Array(STUB_SIZE).fill(INT3).fill(RET, 0, 1);

type Boundary = (sections: readonly LinkedSection[]) => bigint;

const endOfCode: Boundary = (sections) => highestEnd(sections.filter(({ attributes }) => attributes.isExecutable));
const endOfData: Boundary = (sections) => highestEnd(sections.filter(({ attributes }) => attributes.hasContents));

/** The names that GNU ld defines for a program that uses them. */
const BOUNDARIES = new Map<string, Boundary>([
  ['etext', endOfCode],
  ['_etext', endOfCode],
  ['__etext', endOfCode],
  ['edata', endOfData],
  ['_edata', endOfData],
  ['__bss_start', endOfData],
  ['end', highestEnd],
  ['_end', highestEnd],
  ['_GLOBAL_OFFSET_TABLE_', endOfData],
]);

/** Matches each module's externals with what the other modules, the library and the linker itself define. */
export class Externals {
  /** Holds the library's stubs and the common blocks. */
  readonly supplied: Module;
  readonly imports: Array<{ readonly symbol: AssemblySymbol; readonly kind: Import['kind']; readonly user: Module }> =
    [];
  private readonly globals = new Map<string, AssemblySymbol>();
  private readonly boundaries: AssemblySymbol[] = [];

  constructor(
    private readonly modules: readonly Module[],
    private readonly library: () => Library | undefined,
  ) {
    this.supplied = new Module(modules[0].context);
    for (const module of modules) this.collectGlobals(module);
    this.reserveCommons();
    for (const module of modules) {
      for (const symbol of module.symbols.all()) {
        const isWanted = !symbol.isDefined && (symbol.isExternal || symbol.common || symbol.binding !== 'local');
        if (isWanted) symbol.target = this.find(symbol.name, module) ?? this.supply(symbol, module);
        else if (symbol.binding === 'weak' && this.globals.get(symbol.name) !== symbol)
          symbol.target = this.globals.get(symbol.name);
      }
    }
    this.supplied.finish();
  }

  get globalNames(): Iterable<string> {
    return this.globals.keys();
  }

  find(name: string, user?: Module): AssemblySymbol | undefined {
    // A stdcall procedure may be asked for by its decorated name, `_Sum@8`.
    const plain = name.replace(/^_?(.+)@\d+$/, '$1');
    const exact = this.globals.get(name) ?? this.globals.get(plain);
    if (exact || !user?.symbols.ignoresCase) return exact;
    return [...this.globals].find(([key]) => key.toLowerCase() === plain.toLowerCase())?.[1];
  }

  /** Once the sections have their addresses. */
  defineBoundaries(sections: readonly LinkedSection[]): void {
    const loaded = sections.filter(({ attributes }) => attributes.isLoaded);
    for (const symbol of this.boundaries) symbol.expression = constant(BOUNDARIES.get(symbol.name)?.(loaded) ?? 0n);
  }

  private collectGlobals(module: Module): void {
    for (const symbol of module.symbols.all()) {
      // To define a name that is also declared external is to export it.
      if (!symbol.isDefined || (symbol.binding === 'local' && !symbol.isExternal)) continue;
      const rival = this.globals.get(symbol.name);
      if (!rival || (rival.binding === 'weak' && symbol.binding !== 'weak')) {
        this.globals.set(symbol.name, symbol);
      } else if (symbol.binding !== 'weak') {
        const notes = rival.definition ? [{ span: rival.definition, message: 'the other definition is here' }] : [];
        const message = `\`${symbol.name}\` is defined as a global in another module too.`;
        module.report(new Problem('duplicate-symbol', message, symbol.definition, { notes }), symbol.origin);
      }
    }
  }

  private define(
    name: string,
    sectionName: string,
    attributes: Partial<SectionAttributes>,
    alignment: number,
  ): AssemblySymbol {
    const section = this.supplied.declareSection(sectionName, attributes);
    section.attributes.alignment = Math.max(section.attributes.alignment, alignment);
    this.supplied.switchTo(section);
    this.supplied.align(alignment);
    const symbol = new AssemblySymbol(name);
    this.supplied.label(symbol);
    this.globals.set(name, symbol);
    return symbol;
  }

  private reserveCommons(): void {
    const blocks = new Map<string, { size: number; alignment: number }>();
    const commons = this.modules.flatMap((module) => [...module.symbols.all()].filter(({ common }) => common));
    for (const { name, common } of commons) {
      if (!common || this.globals.has(name)) continue;
      const { size, alignment } = blocks.get(name) ?? { size: 0, alignment: 1 };
      blocks.set(name, { size: Math.max(size, common.size), alignment: Math.max(alignment, common.alignment) });
    }
    for (const [name, { size, alignment }] of blocks) {
      this.define(name, '.bss', BSS_SECTION, alignment);
      this.supplied.reserve(BYTE, constant(size));
    }
  }

  private supply(wanted: AssemblySymbol, user: Module): AssemblySymbol | undefined {
    if (BOUNDARIES.has(wanted.name)) {
      const symbol = new AssemblySymbol(wanted.name);
      this.globals.set(symbol.name, symbol);
      this.boundaries.push(symbol);
      return symbol;
    }
    // Include files declare whole libraries, and only what is used gets a stub.
    const library = wanted.references.length > 0 ? this.library() : undefined;
    if (!library) return undefined;
    const { functions, data } = library;
    const isSame = (name: string) =>
      name === wanted.name || (user.symbols.ignoresCase && name.toLowerCase() === wanted.name.toLowerCase());
    const name = functions.has(wanted.name) ? wanted.name : [...functions, ...data.keys()].find(isSame);
    if (name === undefined) return undefined;
    const size = data.get(name);
    const symbol =
      size === undefined
        ? this.define(name, '.stubs', CODE_SECTION, STUB_SIZE)
        : this.define(name, '.stubs.data', DATA_SECTION, 8);
    this.supplied.data(BYTE, [size === undefined ? STUB : new Uint8Array(size)]);
    this.imports.push({ symbol, kind: size === undefined ? 'function' : 'data', user });
    return symbol;
  }
}
