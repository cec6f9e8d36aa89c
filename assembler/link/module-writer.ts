import type { Origin, Span } from '../assembly.ts';
import type { Expression } from '../core/expression.ts';
import type { Module } from '../core/module.ts';
import { Problem, warning } from '../core/problem.ts';
import { describeMisfit, fits, storeLittleEndian } from '../core/ranges.ts';
import type { ModuleSection } from '../core/section.ts';
import type { Blank, Output, Statement } from '../core/statement.ts';
import type { AssemblySymbol } from '../core/symbols.ts';
import type { FarAddress } from './linked-section.ts';
import type { Resolver, ResolverHost } from './resolver.ts';

const MAX_INSPECTED_SIZE = 0x10000;

const hasBytes = ({ kind, size }: Statement): boolean => (kind === 'instruction' || kind === 'data') && size > 0;

export type MissingReporter = (module: Module, origin: Origin, symbol: AssemblySymbol, span?: Span) => void;

/** Fills a module's sections with their bytes. */
export class ModuleWriter implements Output, ResolverHost {
  bytes: Uint8Array = new Uint8Array(0);
  private section: ModuleSection | undefined;
  private origin: Origin;

  constructor(
    private readonly module: Module,
    private readonly resolver: Resolver,
    private readonly relocations: FarAddress[],
    private readonly missing: MissingReporter,
  ) {
    this.origin = module.origin;
  }

  /** Comes first, so that a mistake in a definition is shown there and not where it is used. */
  checkEquates(): void {
    for (const symbol of this.module.equates) {
      this.origin = symbol.origin ?? this.origin;
      this.resolver.symbolValue(symbol, this);
    }
  }

  writeStatements(): void {
    for (const section of this.module.sections) {
      if (section.attributes.hasContents && !section.attributes.overlay) section.bytes = new Uint8Array(section.size);
    }
    const { statements } = this.module;
    for (let i = 0; i < statements.length; i++) {
      const statement = statements[i];
      const { section, offset } = statement.fragment;
      this.origin = this.module.origin = statement.origin;
      this.section = section;
      this.bytes = section.bytes;
      if (this.bytes.length === 0 && hasBytes(statement)) this.discard(statement, section);
      else statement.write(this, offset + statement.offset);
    }
  }

  /** A section without contents can still take zeros. */
  private discard(statement: Statement, section: ModuleSection): void {
    if (statement.size > MAX_INSPECTED_SIZE) return;
    this.bytes = new Uint8Array(statement.size);
    statement.write(this, 0);
    if (statement.kind === 'data' && this.bytes.every((byte) => byte === 0)) return;
    const advice =
      statement.kind === 'data'
        ? 'Move it to the data section, or only reserve space here.'
        : 'Switch to the code section first.';
    this.report(
      warning('data-in-bss', `\`${section.name}\` only reserves space, so these bytes are dropped. ${advice}`),
    );
  }

  get relocationCount(): number {
    return this.relocations.length;
  }

  copyFinished(offset: number, start: number, size: number): void {
    this.module.finishedBytes.copyTo(this.bytes, offset, start, size);
  }

  addressAt(offset: number): bigint {
    return (this.section?.address ?? 0n) + BigInt(offset);
  }

  resolve(expression: Expression): bigint | undefined {
    return this.resolver.resolve(expression, this);
  }

  fill(offset: number, blank: Blank, expression: Expression, span?: Span): void {
    const { segmentUses } = this.resolver;
    const value = this.resolver.resolve(expression, this);
    if (value === undefined) return;
    if (this.resolver.segmentUses !== segmentUses) {
      // In a far pointer the segment is the upper word.
      const at = blank.role === 'data' && blank.size === 4 && expression.kind === 'binary' ? offset + 2 : offset;
      this.relocations.push({ segment: this.section?.segment ?? 0, offset: Number(this.addressAt(at)) });
    }
    if (!fits(value, blank)) {
      const [code, message] = describeMisfit(value, blank);
      const { truncation, signExtension = truncation } = this.module.context.frontEnd.policy;
      // A dialect that refuses a value for its sign also refuses one that is larger still.
      const isAboutSign = code === 'sign-extended' || (blank.extendsTo === 8 && signExtension === 'error');
      const severity = isAboutSign ? signExtension : truncation;
      const label = expression.kind === 'symbol' && expression.symbol.fragment ? expression.symbol.name : '';
      const hint =
        label && blank.role === 'immediate' ? ` This is the address of \`${label}\`, not what is stored there.` : '';
      this.report(new Problem(code, message + hint, span, { severity }));
    }
    storeLittleEndian(this.bytes, offset, blank.size, value);
  }

  report(problem: Problem): void {
    this.module.report(problem, this.origin);
  }

  reportMissing(symbol: AssemblySymbol, span?: Span): void {
    this.missing(this.module, this.origin, symbol, span);
  }
}
