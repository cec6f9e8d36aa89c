import type { CpuModel } from '../../isa/cpu-models.ts';
import type { Bitness } from '../../isa/modes.ts';
import type { Expansion, Include, MacroInfo, Origin, Span } from '../assembly.ts';
import { BranchStatement, isRelaxable } from '../instructions/branches.ts';
import type { EncodingContext } from '../instructions/encoding.ts';
import type { Instruction } from '../instructions/instruction.ts';
import type { EncodingPolicy } from '../instructions/policy.ts';
import {
  type FinishedEncoding,
  FinishedStatement,
  finishedEncoding,
  InstructionStatement,
} from '../instructions/statements.ts';
import { LIMITS } from '../limits.ts';
import type { Dialect, Settings } from '../settings.ts';
import type { SourceText } from '../source/source-text.ts';
import type { Sources } from '../source/sources.ts';
import { ByteWriter } from './byte-writer.ts';
import {
  AlignStatement,
  type DataValue,
  dataStatement,
  type Filler,
  RepeatStatement,
  SeekStatement,
  VariableDataStatement,
} from './data-statements.ts';
import { Diagnostics } from './diagnostics.ts';
import { evaluate, isPlainNumber } from './evaluate.ts';
import { ExpansionBudget } from './expansion-budget.ts';
import { type Expression, symbolValue } from './expression.ts';
import type { FrontEnd } from './front-end.ts';
import { layOut } from './layout.ts';
import { exceeded, Problem } from './problem.ts';
import { Questions } from './questions.ts';
import { CODE_SECTION, type Cursor, type Fragment, ModuleSection, type SectionAttributes } from './section.ts';
import type { ElementType, LayoutPass, Place, Statement } from './statement.ts';
import { type AssemblySymbol, anonymousSymbol, SymbolTable } from './symbols.ts';

/** Explaining a mistake is slow, so one inside an endless repeat brings the limit that much nearer. */
const LINES_PER_MISTAKE = 500;
/** Short enough for the linker to notice one in a section without contents. */
const MAX_RUN_SIZE = 4096;

export interface ModuleContext {
  readonly path: string;
  readonly dialect: Dialect;
  readonly frontEnd: FrontEnd;
  readonly settings: Settings;
  readonly sources: Sources;
  /** See `AssembleRequest`. What is only for an editor or a debugger need not be recorded. */
  readonly isImageOnly?: boolean;
}

/** One source file with its includes, as a front end builds it up, statement by statement. */
export class Module implements Place {
  /** The line being read. The front end keeps it up to date, and statements and problems take it from here. */
  origin: Origin;
  /** Where the program starts, if the source says so. */
  entry: Expression | undefined;
  /** The address of a flat image, if the source says so. */
  imageOrigin: bigint | undefined;
  /** A limit stopped the reading, so a missing definition proves nothing. */
  isCutShort = false;

  readonly settings: Settings;
  readonly symbols: SymbolTable;
  readonly sections: ModuleSection[] = [];
  readonly statements: Statement[] = [];
  /** The bytes that were known as soon as their lines were read. */
  readonly finishedBytes = new ByteWriter();
  readonly equates: AssemblySymbol[] = [];
  /** The front end adds its macros here, for the editor. */
  readonly macros: MacroInfo[] = [];
  readonly includes: Array<Include & { readonly site: Origin }> = [];
  readonly modeChanges: Array<{ readonly origin: Origin; readonly bitness: Bitness; readonly cpu?: CpuModel }> = [];
  readonly diagnostics: Diagnostics;

  private encodingContext: EncodingContext;
  private cursor: Cursor | undefined;
  private readonly sectionsByName = new Map<string, ModuleSection>();
  private readonly labels: AssemblySymbol[] = [];
  /** With how many statements and labels came before each. */
  private readonly deferred: Array<{ statements: number; labels: number; emit: () => void }> = [];
  private readonly closing: Array<() => void> = [];
  private readonly firstPass: LayoutPass;
  /** Collects the statements inside a `repeat`. */
  private body: Statement[] | undefined;
  /** Where no line has to be told from the next, finished instructions join the statement of the one before. */
  private run: FinishedStatement | undefined;
  private statementCount = 0;
  private readonly budget = new ExpansionBudget();
  private readonly includedPaths = new Set<string>();

  constructor(
    readonly context: ModuleContext,
    readonly questions = new Questions(),
  ) {
    this.settings = context.settings;
    this.symbols = new SymbolTable(!context.isImageOnly);
    this.origin = { file: context.path, line: 0 };

    this.encodingContext = { bitness: this.settings.bitness, cpu: this.settings.cpu, policy: context.frontEnd.policy };
    this.diagnostics = new Diagnostics((file, line) => context.sources.line(file, line));
    this.firstPass = { number: 0, growsOnly: context.frontEnd.policy.branchesOnlyGrow, stretch: 0 };
  }

  get bitness(): Bitness {
    return this.encodingContext.bitness;
  }

  set bitness(bitness: Bitness) {
    this.changeMode(bitness, this.cpu);
  }

  /** Limits the instructions that follow. */
  get cpu(): CpuModel | undefined {
    return this.encodingContext.cpu;
  }

  set cpu(cpu: CpuModel | undefined) {
    this.changeMode(this.bitness, cpu);
  }

  /** For a dialect whose syntax can be switched. */
  set policy(policy: EncodingPolicy) {
    this.encodingContext = { ...this.encodingContext, policy };
  }

  private changeMode(bitness: Bitness, cpu: CpuModel | undefined): void {
    if (bitness === this.bitness && cpu === this.cpu) return;
    this.modeChanges.push({ origin: this.origin, bitness, cpu });
    this.encodingContext = { bitness, cpu, policy: this.encodingContext.policy };
  }

  report(problem: Problem, origin = this.origin): void {
    this.diagnostics.report(problem, origin);
  }

  /** For the `catch` around each line: reports a thrown problem, and passes on a limit or anything else. */
  recover(thrown: unknown): void {
    if (!(thrown instanceof Problem) || thrown.code === 'limit') throw thrown;
    this.report(thrown);
    if (this.origin.via && this.origin.via.kind !== 'include') this.countExpandedLines(LINES_PER_MISTAKE);
  }

  /** Finds a source file for the current line, or throws why not. Give its lines the origin `{ file, line, via }`. */
  include(name: string, span: Span): { source: SourceText; via: Expansion } {
    let depth = 0;
    for (let at = this.origin; at.via; at = at.via.site) if (at.via.kind === 'include') depth++;
    if (depth >= LIMITS.includeDepth) {
      throw exceeded(LIMITS.includeDepth, 'nested includes', 'Does a file include itself?', span);
    }
    const source = this.context.sources.text(this.locate(name, span), this.context.dialect, span);
    if (this.includedPaths.has(source.path)) this.budget.includeAgain(source.lineCount);
    this.includedPaths.add(source.path);
    return { source, via: { kind: 'include', name, site: this.origin } };
  }

  includeBytes(name: string, span: Span): Uint8Array {
    return this.context.sources.bytes(this.locate(name, span));
  }

  private locate(name: string, span: Span): string {
    const { sources, dialect } = this.context;
    const path = sources.find(name, [this.origin.file, this.context.path], dialect);
    this.includes.push({ span, path, site: this.origin });
    if (path === undefined) throw sources.notFound(name, span);
    return path;
  }

  /** Call it for the lines that a macro or a repeat produces, with how many of them are open. It throws at a limit. */
  countExpandedLines(count: number, depth = 0): void {
    this.budget.spend(count, depth, this.origin);
  }

  /** The bytes of a string, in the encoding of the file that it is written in. */
  encodeText(text: string, file = this.origin.file): Uint8Array {
    return this.context.sources.encode(text, file);
  }

  findSection(name: string): ModuleSection | undefined {
    return this.sectionsByName.get(name);
  }

  /** The attributes count only when the section is new. One with an `overlay` is always new. */
  declareSection(name: string, attributes: Partial<SectionAttributes>): ModuleSection {
    let section = attributes.overlay ? undefined : this.findSection(name);
    if (!section) {
      section = new ModuleSection(name, attributes, this.origin);
      this.sections.push(section);
      if (!attributes.overlay) this.sectionsByName.set(name, section);
    }
    return section;
  }

  switchTo(section: ModuleSection, subsection = 0): void {
    this.cursor = section.cursor(subsection);
  }

  /** What comes before any section goes in `.text`. */
  private get position(): Cursor {
    this.cursor ??= this.declareSection('.text', CODE_SECTION).cursor(0);
    return this.cursor;
  }

  get fragment(): Fragment {
    return this.position.fragment;
  }

  get section(): ModuleSection {
    return this.fragment.section;
  }

  /** Defines a symbol as the current address. */
  label(symbol: AssemblySymbol, span?: Span): void {
    if (!this.claim(symbol, span)) return;
    const { fragment } = this;
    symbol.fragment = fragment;
    symbol.offset = fragment.fixedSize;
    symbol.nextStatement = this.statements.length;
    this.labels.push(symbol);
    this.run = undefined;
    if (fragment.section.attributes.overlay) this.foldConstant(symbol);
  }

  /** To redefine a name, pass `symbols.renew(name)`, after the value has been parsed. */
  equate(symbol: AssemblySymbol, value: Expression, span?: Span): void {
    if (!this.claim(symbol, span)) return;
    symbol.expression = value;
    this.foldConstant(symbol);
    if (symbol.constant === undefined) this.equates.push(symbol);
  }

  private foldConstant(symbol: AssemblySymbol): void {
    const value = evaluate(symbolValue(symbol));
    if (value.certainty === 'final' && isPlainNumber(value)) symbol.constant = value.number;
  }

  private claim(symbol: AssemblySymbol, span?: Span): boolean {
    if (symbol.isDefined) {
      const notes = symbol.definition ? [{ span: symbol.definition, message: 'the first definition is here' }] : [];
      const message = `\`${symbol.name}\` is already defined. A name can stand for only one thing, so rename one of the two.`;
      this.report(new Problem('duplicate-symbol', message, span, { notes }));
      return false;
    }
    if (span && symbol.definition) symbol.references.push(span);
    else symbol.definition = span;
    symbol.origin = this.origin;
    return true;
  }

  /** The current address. */
  here(): Expression {
    const symbol = anonymousSymbol();
    this.label(symbol);
    return symbolValue(symbol);
  }

  startOf(section: ModuleSection): Expression {
    const symbol = anonymousSymbol(section.name);
    symbol.fragment = section.first;
    return symbolValue(symbol);
  }

  /**
   * The value of an expression for something that cannot wait, such as a conditional. Where it depends on the layout
   * the answer is a guess, and the source is read again if the guess was wrong. It throws unless the expression is a
   * plain number made of what is defined so far. With `mayLookAhead`, later definitions count too.
   */
  valueNow(expression: Expression, span?: Span, mayLookAhead = false): bigint {
    if (expression.kind === 'number') return expression.value;
    return this.questions.ask(expression, this.origin, span, mayLookAhead);
  }

  /** Keeps this place for statements that can only be made once the whole source has been read. */
  later(emit: () => void): void {
    const { origin, encodingContext, position } = this;
    const gap = position.fragment;
    position.fragment = gap.split();
    const emitInPlace = () => {
      Object.assign(this, { origin, encodingContext, cursor: { fragment: gap } });
      emit();
    };
    this.deferred.push({ statements: this.statements.length, labels: this.labels.length, emit: emitInPlace });
  }

  /** For statements in a section of their own, made once the whole source has been read. */
  atEnd(emit: () => void): void {
    const origin = this.origin;
    this.closing.push(() => {
      this.origin = origin;
      emit();
    });
  }

  /** Gives the encoding if the instruction is finished, so that `encoded` can emit it again. */
  instruction(instruction: Instruction): FinishedEncoding | undefined {
    const { encodingContext: context } = this;
    if (isRelaxable(instruction, context.policy)) {
      this.add(new BranchStatement(this, instruction, context));
      return undefined;
    }
    const encoding = finishedEncoding(instruction, context);
    if (encoding) this.encoded(encoding);
    else this.add(new InstructionStatement(this, instruction, context));
    return encoding;
  }

  encoded(encoding: FinishedEncoding): void {
    const start = this.finishedBytes.putBytes(encoding.bytes);
    const { run, fragment } = this;
    if (run?.fragment === fragment && !this.body && run.start + run.size === start && run.size < MAX_RUN_SIZE) {
      this.countStatement();
      run.size += encoding.bytes.length;
      fragment.fixedSize += encoding.bytes.length;
      return;
    }
    const statement = new FinishedStatement(this, encoding, start);
    this.add(statement);
    if (this.context.isImageOnly && !this.body) this.run = statement;
  }

  /** `spans`, one for each value, say where to show one that does not fit. */
  data(type: ElementType, values: readonly DataValue[], spans?: readonly Span[]): void {
    this.add(dataStatement(this, this.finishedBytes, type, values, spans));
  }

  variableData(value: Expression, encode: (value: bigint) => Uint8Array, span?: Span): void {
    this.add(new VariableDataStatement(this, value, encode, span));
  }

  reserve(type: ElementType, count: Expression, span?: Span): void {
    this.add(new RepeatStatement(this, count, [], type, span));
  }

  /** Repeats the statements that `emit` makes, which must define no label. The count may depend on the layout. */
  repeat(count: Expression, emit: () => void, span?: Span): void {
    const outer = this.body;
    const body: Statement[] = [];
    this.body = body;
    try {
      emit();
    } finally {
      this.body = outer;
    }
    this.add(new RepeatStatement(this, count, body, undefined, span));
  }

  /** Pads to a multiple of `boundary` in the section. Raising the section's own alignment is up to the caller. */
  align(boundary: number, filler: Filler = 0, maxSkip = boundary): void {
    this.add(new AlignStatement(this, boundary, filler, maxSkip));
  }

  /** Moves to an offset or a label in the section. Without a filler it may also move back. */
  seek(target: Expression, filler?: Filler, span?: Span): void {
    this.add(new SeekStatement(this, target, filler, span));
  }

  private add(draft: Statement): void {
    const { fragment } = draft;
    draft.measure(fragment.offset + fragment.fixedSize, this.firstPass);
    const statement = draft.compacted();
    statement.offset = fragment.fixedSize;
    if (this.body) {
      this.body.push(statement);
      return;
    }
    this.run = undefined;
    this.statements.push(statement);
    this.countStatement();
    if (statement.isSettled) {
      fragment.fixedSize += statement.size;
    } else {
      fragment.tail = statement;
      this.position.fragment = fragment.split();
    }
  }

  private countStatement(): void {
    if (++this.statementCount > LIMITS.statements) throw exceeded(LIMITS.statements, 'instructions and data lines');
  }

  /** Rebuilds the list of statements, so that the late ones take their places in the order of the source. */
  private emitDeferred(): void {
    const early = this.statements.splice(0);
    const attempt = (emit: () => void) => {
      try {
        emit();
      } catch (thrown) {
        this.recover(thrown);
      }
    };
    const end = { statements: early.length, labels: this.labels.length, emit() {} };
    let statement = 0;
    let label = 0;
    for (const next of [...this.deferred, end]) {
      for (; label < next.labels; label++) this.labels[label].nextStatement += this.statements.length - statement;
      for (; statement < next.statements; statement++) this.statements.push(early[statement]);
      attempt(next.emit);
    }
    for (const emit of this.closing) attempt(emit);
  }

  /** The core calls it once the front end is done. */
  finish(): void {
    if (this.deferred.length + this.closing.length > 0) this.emitDeferred();
    if (this.context.frontEnd.assumesExternals) this.symbols.assumeExternals();
    for (const section of this.sections) section.joinSubsections();
    const restless = layOut(this.sections, this.firstPass.growsOnly);
    if (restless) {
      const message = 'The size of this line depends on addresses that depend on its size, and it never settles.';
      this.report(new Problem('bad-layout', message), restless.origin);
    }
  }
}
