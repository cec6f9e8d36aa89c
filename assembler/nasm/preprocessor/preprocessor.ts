import type { Expansion, Origin } from '../../assembly.ts';
import { MacroRecord } from '../../core/macro-record.ts';
import type { Module } from '../../core/module.ts';
import { Problem } from '../../core/problem.ts';
import { closestWord, misspelled } from '../../core/spelling.ts';
import { LIMITS } from '../../limits.ts';
import type { SourceText } from '../../source/source-text.ts';
import { classify } from '../keywords.ts';
import { KnownLines } from '../known-lines.ts';
import { tokenize, tokenizeAt } from '../lexer.ts';
import { stringText } from '../literals.ts';
import type { State } from '../state.ts';
import { Token, TokenReader, textOf } from '../tokens.ts';
import { withoutBraces } from './arguments.ts';
import { Conditionals } from './conditionals.ts';
import { CONDITION_NAMES } from './conditions.ts';
import { LINE_DIRECTIVES, readName } from './directives.ts';
import { Environment } from './environment.ts';
import { Expander } from './expansion.ts';
import { findFunction } from './functions.ts';
import { type Block, closingLine, fileBlock, storedBlock } from './lines.ts';
import {
  callArguments,
  explainMismatch,
  hasSameArity,
  Invocation,
  type Macro,
  matchCall,
  readArity,
} from './macros.ts';
import { AFTER_PARAMETERS, AS_TEXT, LineBuilder, paste } from './pasting.ts';

const OPENS_MACRO = /^%i?r?macro$/;
const CLOSES_MACRO = /^%endm(?:acro)?$/;
const OPENS_REPEAT = /^%rep$/;
const CLOSES_REPEAT = /^%endrep$/;
const MAX_NAMED_PARAMETERS = 9;
const MAX_SHOWN_LINES = 200;

export const DIRECTIVE_NAMES: readonly string[] = [
  ...LINE_DIRECTIVES.keys(),
  ...CONDITION_NAMES.flatMap((name) => [`%if${name}`, `%elif${name}`]),
  ...'%else %endif %macro %imacro %endmacro %exitmacro %rotate %rep %endrep %exitrep %include %require'.split(' '),
];

const isFilledAnywhere = ({ kind }: Token): boolean => kind === 'parameter' || kind === 'indirect';
const isFilledInMacro = (token: Token): boolean =>
  isFilledAnywhere(token) || (token.kind === 'directive' && token.text[1] === '?');

/** One reading of a block. */
interface Frame {
  readonly block: Block;
  readonly via?: Expansion;
  /** The macro call whose arguments its lines see. */
  readonly invocation?: Invocation;
  /** The line being read. A directive with a body moves it to the body's end. */
  line: number;
}

/** Reads the source, acts on the `%` directives, expands macros, and hands on the lines that are left. */
export class Preprocessor {
  private readonly module: Module;
  private readonly environment: Environment;
  private readonly expander: Expander;
  private readonly knownLines: KnownLines;
  /** Set while blocks are being left early, up to the nearest one of this kind. */
  private exiting: 'repeat' | 'macro' | 'source' | undefined;
  private depth = 0;
  /** For each open macro call that the editor will show, the lines that it has produced. */
  private readonly shownCalls: Array<Array<readonly Token[]>> = [];
  private readonly includedPaths = new Set<string>();

  constructor(
    state: State,
    private readonly parse: (tokens: readonly Token[]) => void,
  ) {
    this.module = state.module;
    this.environment = new Environment(state);
    this.expander = new Expander(this.environment);
    this.knownLines = new KnownLines(state);
  }

  readMain(source: SourceText): void {
    for (const [name, value] of Object.entries(this.module.settings.defines)) {
      const token = new Token('word', name, true, source.path, 0, 0, 0);
      this.environment.define(token, tokenizeAt(value, token), { isBuiltIn: true });
    }
    this.read(fileBlock(source));
  }

  private read(block: Block, via?: Expansion, invocation?: Invocation): void {
    const frame: Frame = { block, via, invocation, line: block.start };
    const conditionals = new Conditionals(this.expander);
    for (; frame.line < block.end && !this.exiting; frame.line++) {
      if (conditionals.isSkipping && !Conditionals.handles(block.directiveAt(frame.line))) continue;
      const tokens = this.startLine(frame);
      if (!tokens) continue;
      try {
        const isConditional = tokens[0].kind === 'directive' && Conditionals.handles(tokens[0].text.toLowerCase());
        if (isConditional) this.obeyConditional(tokens, invocation, conditionals);
        else this.readLine(this.fillParameters(tokens, invocation), frame);
        this.knownLines.learn(tokens);
      } catch (thrown) {
        this.module.recover(thrown);
      }
    }
    if (!this.exiting) conditionals.reportUnclosed();
  }

  /** Gives the tokens of the frame's line, unless it is empty, or is known and has been emitted. */
  private startLine({ block, line, via }: Frame): readonly Token[] | undefined {
    this.module.origin = { file: block.file, line, via };
    const text = this.environment.hasRedefinedKeyword || this.shownCalls.length > 0 ? undefined : block.textAt?.(line);
    if (this.knownLines.replay(text)) return undefined;
    const tokens = text === undefined ? block.tokensAt(line) : tokenize(text, block.file, line);
    if (tokens.length === 0) return undefined;
    const lastLine = tokens[tokens.length - 1].line;
    if (lastLine > line) this.module.origin = { file: block.file, line, lastLine, via };
    return tokens;
  }

  private obeyConditional(tokens: readonly Token[], invocation: Invocation | undefined, open: Conditionals): void {
    open.obey(tokens[0], () => this.fillParameters(tokens, invocation));
  }

  /** Fills in macro parameters and `%[...]`, which comes before all else. */
  private fillParameters(tokens: readonly Token[], invocation: Invocation | undefined): readonly Token[] {
    const isFilled = invocation ? isFilledInMacro : isFilledAnywhere;
    if (!tokens.some(isFilled)) return tokens;
    const builder = new LineBuilder();
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      if (!isFilled(token)) {
        builder.push(token);
      } else if (token.kind === 'indirect') {
        const inside = tokenize(token.text.slice(2, -1), token.file, token.line, token.start + 2);
        builder.replace(token, this.expander.expand(this.fillParameters(inside, invocation)));
      } else if (invocation) {
        builder.replace(token, invocation.substitute(token) ?? [token]);
      } else {
        const hint = /^%\d/.test(token.text) ? ' For a remainder, put a space after the `%`.' : '';
        throw new Problem('macro-arguments', `\`${token.text}\` has a meaning only inside a macro.${hint}`, token);
      }
    }
    return paste(builder.tokens, AFTER_PARAMETERS);
  }

  private readLine(written: readonly Token[], frame: Frame): void {
    if (frame.via && frame.via.kind !== 'include') this.environment.countWork(written.length);
    if (written.length === 0) return;
    if (this.isVerbatim(written)) {
      this.emit(written);
      return;
    }
    if (written[0].kind === 'directive' && this.obey(written, frame)) return;
    const tokens = this.expander.expand(written);
    if (tokens.length === 0 || this.callMacro(tokens, tokens.length < written.length)) return;
    this.emit(paste(tokens, AS_TEXT));
  }

  /** Most lines have nothing to expand or to paste, which one look at each token can tell. */
  private isVerbatim(tokens: readonly Token[]): boolean {
    const { environment } = this;
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      const { kind, text } = token;
      if (kind === 'symbol') {
        if (text === '%+' || text === '$') return false;
      } else if (
        (kind !== 'word' && kind !== 'number') ||
        (i > 0 && !token.isSpaced && tokens[i - 1].kind !== 'symbol')
      ) {
        return false;
      } else if (environment.mayBeMacro(token) && (environment.findDefines(text) || environment.macros.find(text))) {
        return false;
      }
    }
    return true;
  }

  private emit(tokens: readonly Token[]): void {
    if (this.shownCalls.length > 0) this.show(tokens);
    this.parse(tokens);
  }

  private show(tokens: readonly Token[]): void {
    for (const lines of this.shownCalls) if (lines.length < MAX_SHOWN_LINES) lines.push(tokens);
  }

  /** Gives false if the line starts with a function or a define, and not with a directive. */
  private obey(tokens: readonly Token[], frame: Frame): boolean {
    const at = tokens[0];
    const name = at.text.toLowerCase();
    const reader = new TokenReader(tokens, 1);
    const directive = LINE_DIRECTIVES.get(name);
    if (directive) {
      directive(reader, this.expander, at);
      if (name === '%fatal') this.exiting = 'source';
    } else if (OPENS_MACRO.test(name)) this.defineMacro(reader, name, frame);
    else if (OPENS_REPEAT.test(name)) this.repeat(reader, frame);
    else if (name === '%include' || name === '%require') this.include(reader, name === '%require');
    else if (name === '%rotate')
      this.enclosingCall(frame, at).rotate(this.environment.evaluate(this.expander.expand(reader.rest())));
    else if (name === '%exitmacro' && this.enclosingCall(frame, at)) this.exiting = 'macro';
    else if (name === '%exitrep' && isInRepeat(this.module.origin)) this.exiting = 'repeat';
    else if (CLOSES_MACRO.test(name) || CLOSES_REPEAT.test(name) || name === '%exitrep') {
      throw new Problem(
        'unclosed-block',
        `\`${at.text}\` has no \`${name.endsWith('rep') ? '%rep' : '%macro'}\` before it.`,
        at,
      );
    } else if (findFunction(name) || this.environment.findDefines(at.text) || name[1] === '{') return false;
    else
      throw misspelled(
        'unknown-directive',
        `\`${at.text}\` is not a directive.`,
        at,
        closestWord(name, DIRECTIVE_NAMES),
      );
    return true;
  }

  private enclosingCall({ invocation }: Frame, at: Token): Invocation {
    if (!invocation) throw new Problem('bad-directive', `\`${at.text}\` has a meaning only inside a macro.`, at);
    return invocation;
  }

  /** Takes the lines up to the closing directive out of the frame. */
  private takeBody(frame: Frame, opens: RegExp, closes: RegExp, closer: string): Block {
    const start = frame.line + 1;
    frame.line = closingLine(frame.block, frame.line, opens, closes);
    this.module.countExpandedLines(frame.via?.kind === 'include' || !frame.via ? 0 : frame.line - start);
    if (frame.line === frame.block.end) throw new Problem('unclosed-block', `This has no \`${closer}\`.`);
    return storedBlock(frame.block, start, frame.line);
  }

  private defineMacro(header: TokenReader, directive: string, frame: Frame): void {
    const body = this.takeBody(frame, OPENS_MACRO, CLOSES_MACRO, '%endmacro');
    const name = readName(header, this.expander);
    const reader = new TokenReader([name, ...this.expander.expand(header.rest())], 1);
    const arity = readArity(reader);
    if (reader.peek()?.text.toLowerCase() === '.nolist') reader.position++;
    const { sources } = this.module.context;
    const lines = Array.from({ length: body.end - body.start }, (_, i) => sources.line(body.file, body.start + i));
    const count = Math.min(Number.isFinite(arity.max) ? arity.max : arity.min, MAX_NAMED_PARAMETERS);
    const record = new MacroRecord(
      name.text,
      'macro',
      Array.from({ length: count }, (_, i) => `%${i + 1}`),
      () => lines.join('\n'),
      name,
    );
    const macro: Macro = {
      ...arity,
      name: name.text,
      defaults: callArguments(reader.rest()).values.map(withoutBraces),
      body,
      takesLabel: lines.some((line) => /%\{?00/.test(line)),
      isRecursive: directive.includes('rmacro'),
      record,
      activeCalls: 0,
    };
    this.module.macros.push(record);
    this.environment.hasRedefinedKeyword ||= classify(name).isKeyword;
    this.environment.macros.add(name.text, directive.startsWith('%i'), macro, (old) => hasSameArity(old, arity));
  }

  private macrosNamed(name: Token): readonly Macro[] | undefined {
    return this.environment.mayBeMacro(name) ? this.environment.macros.find(name.text) : undefined;
  }

  /** Gives false if the line calls no macro. */
  private callMacro(tokens: readonly Token[], hasShrunk: boolean): boolean {
    if (tokens[0].kind !== 'word') return false;
    const hasColon = tokens.length > 1 && tokens[1].text === ':';
    const leading = hasColon ? undefined : this.macrosNamed(tokens[0]);
    const position = hasColon ? 2 : leading ? 0 : 1;
    if (position >= tokens.length) return false;
    const name = tokens[position];
    const macros = leading ?? this.macrosNamed(name);
    // In `call print`, a macro of that name would make `call` a label. NASM does that, and nobody means it.
    if (!macros || (position === 1 && classify(tokens[0]).mnemonic)) return false;
    const written = callArguments(tokens.slice(position + 1));
    const call = matchCall(macros, written, hasShrunk);
    if (!call) {
      explainMismatch(name, macros, written, this.module);
      return false;
    }
    const label = position > 0 ? tokens[0] : undefined;
    if (label && !call.macro.takesLabel) this.emit([label, label.becomes('symbol', ':', false)]);
    this.invoke(new Invocation(call.macro, name, call.values, label, this.environment.newId()), name);
    return true;
  }

  private invoke(invocation: Invocation, name: Token): void {
    const { macro } = invocation;
    const isShown = !this.module.context.isImageOnly && macro.record.isNewUse(name);
    if (isShown) this.startShowing(macro, name);
    macro.activeCalls++;
    this.expand(macro.body, { kind: 'macro', name: macro.name, site: this.module.origin }, invocation);
    macro.activeCalls--;
    if (isShown) this.shownCalls.pop();
    if (this.exiting === 'macro') this.exiting = undefined;
  }

  private startShowing({ record }: Macro, name: Token): void {
    const shown: Array<readonly Token[]> = [];
    record.record(name, () => shown.map(textOf).join('\n'));
    this.shownCalls.push(shown);
  }

  private expand(body: Block, via: Expansion, invocation: Invocation | undefined): void {
    this.module.origin = via.site;
    this.module.countExpandedLines(Math.max(body.end - body.start, 1), ++this.depth);
    this.read(body, via, invocation);
    this.depth--;
  }

  private repeat(reader: TokenReader, frame: Frame): void {
    const body = this.takeBody(frame, OPENS_REPEAT, CLOSES_REPEAT, '%endrep');
    if (reader.peek()?.text.toLowerCase() === '.nolist') reader.position++;
    const count = Number(this.environment.evaluate(this.expander.expand(reader.rest())));
    const via: Expansion = { kind: 'repeat', name: '%rep', site: this.module.origin };
    // A repeat that cannot end in time is refused at once.
    const mayExit = closingLine(body, body.start - 1, /^$/, /^%(?:exit|fatal)/) < body.end;
    if (!mayExit && count > LIMITS.expandedLines) this.module.countExpandedLines(count);
    for (let i = 0; i < count && !this.exiting; i++) this.expand(body, via, frame.invocation);
    if (this.exiting === 'repeat') this.exiting = undefined;
  }

  private include(header: TokenReader, isOnce: boolean): void {
    const reader = new TokenReader([header.tokens[0], ...this.expander.expand(header.rest())], 1);
    const name = reader.next('a file name in quotes', 'string');
    const { source, via } = this.module.include(stringText(name, this.module), name);
    if (isOnce && this.includedPaths.has(source.path)) return;
    this.includedPaths.add(source.path);
    this.read(fileBlock(source), via);
  }
}

function isInRepeat({ via }: Origin): boolean {
  return via !== undefined && (via.kind === 'repeat' || isInRepeat(via.site));
}
