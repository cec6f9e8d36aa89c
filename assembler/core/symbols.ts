import type { DataType, Origin, Span, SymbolInfo } from '../assembly.ts';
import { type Expression, symbolValue } from './expression.ts';
import type { Fragment } from './section.ts';

/** More come only from a macro that declares the same name at each call. */
const MAX_DECLARATIONS = 100;
const NO_SPANS: readonly Span[] = [];

export class AssemblySymbol {
  /** A label is `offset` bytes into a fragment. */
  fragment: Fragment | undefined = undefined;
  offset = 0;
  /** An equate has an expression instead, and also a constant if no layout can change it. */
  expression: Expression | undefined = undefined;
  constant: bigint | undefined = undefined;

  binding: 'local' | 'global' | 'weak' = 'local';
  /** Declared to be in another module. A definition in this one takes precedence. */
  isExternal = false;
  /** Taken to be external only because nothing defines it. */
  isAssumedExternal = false;
  /** Space that the linker reserves, unless a module defines the name. */
  common: { readonly size: number; readonly alignment: number } | undefined = undefined;
  /** What the linker found for an external. */
  target: AssemblySymbol | undefined = undefined;

  /** For the editor and the debugger. Where these are absent, they are inferred from what follows a label. */
  kind: SymbolInfo['kind'] | undefined = undefined;
  type: DataType | undefined = undefined;
  scope: string | undefined = undefined;
  isAnonymous = false;
  definition: Span | undefined = undefined;
  origin: Origin | undefined = undefined;
  references: Span[] = [];
  /** Where `global`, `extern` and their like name it, which does not count as using it. */
  declarations: readonly Span[] = NO_SPANS;
  /** The index of the statement that follows a label. */
  nextStatement = -1;

  constructor(readonly name: string) {}

  get isDefined(): boolean {
    return this.fragment !== undefined || this.expression !== undefined;
  }
}

/** A symbol outside every table, for `$` and for labels that a front end makes up. */
export function anonymousSymbol(name = ''): AssemblySymbol {
  const symbol = new AssemblySymbol(name);
  symbol.isAnonymous = true;
  return symbol;
}

/** The names of one module. A front end with scopes puts the scope in the key, as in `main.loop`. */
export class SymbolTable {
  private readonly byKey = new Map<string, AssemblySymbol>();

  /** Set it before the first name is met. Linking then ignores case too. */
  ignoresCase = false;

  /** Messages and the linker need only the first reference to a symbol. */
  constructor(private readonly keepsAllReferences = true) {}

  find(key: string): AssemblySymbol | undefined {
    return this.byKey.get(this.fold(key));
  }

  /** Creates an undefined symbol at the first mention. `name` is what users see, if that is not the key. */
  get(key: string, name = key): AssemblySymbol {
    let symbol = this.find(key);
    if (!symbol) {
      symbol = new AssemblySymbol(name);
      this.byKey.set(this.fold(key), symbol);
    }
    return symbol;
  }

  /** The value of a symbol that is mentioned at `span`. */
  use(symbol: AssemblySymbol, span: Span): Expression {
    // A first `push` would make room for many, and most labels are mentioned once.
    if (symbol.references.length === 0 && !symbol.expression) symbol.references = [span];
    else if (this.keepsAllReferences || symbol.references.length === 0) symbol.references.push(span);
    return symbolValue(symbol, span);
  }

  /** For a name in `global`, `extern` and their like. The caller then sets `binding`, `isExternal` or `common`. */
  declare(key: string, span: Span): AssemblySymbol {
    const symbol = this.get(key);
    if (symbol.declarations.length < MAX_DECLARATIONS) symbol.declarations = [...symbol.declarations, span];
    return symbol;
  }

  /** Gives a redefinable name a fresh symbol to define. Earlier mentions keep the value that they saw. */
  renew(key: string): AssemblySymbol {
    const old = this.get(key);
    if (!old.isDefined) return old;
    const { binding, kind, type, scope, isAnonymous, definition, references, declarations } = old;
    const symbol = new AssemblySymbol(old.name);
    Object.assign(symbol, { binding, kind, type, scope, isAnonymous, definition, references, declarations });
    this.byKey.set(this.fold(key), symbol);
    return symbol;
  }

  /** Takes every name that is not defined to be in another module. */
  assumeExternals(): void {
    for (const symbol of this.all()) {
      if (!symbol.isDefined && !symbol.isExternal && !symbol.isAnonymous)
        symbol.isAssumedExternal = symbol.isExternal = true;
    }
  }

  all(): IterableIterator<AssemblySymbol> {
    return this.byKey.values();
  }

  private fold(key: string): string {
    return this.ignoresCase ? key.toLowerCase() : key;
  }
}
