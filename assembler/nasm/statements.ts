import { computed } from '../core/expression.ts';
import { Problem, replacement, warning } from '../core/problem.ts';
import { closestWord } from '../core/spelling.ts';
import { unknownMnemonic } from '../instructions/explain.ts';
import { strayCharacter } from '../source/stray-characters.ts';
import { type Emitter, readBinaryInclude, readData, readReservation } from './data.ts';
import { BRACKETED_DIRECTIVES, DIRECTIVES } from './directives.ts';
import { ExpressionReader } from './expressions.ts';
import { lonePrefixBytes, readInstruction, readPrefixes } from './instructions.ts';
import { classify, DATA_TYPES, PREFIXES, PSEUDO_INSTRUCTIONS, RESERVE_TYPES } from './keywords.ts';
import type { State } from './state.ts';
import type { Token } from './tokens.ts';

/** A jump's size depends on where it is, so that many copies of one are each sized by themselves. */
const MAX_UNROLLED_JUMPS = 1000n;

/** A line with one word that is close to these is more likely a slip than a label. */
const LONE_MNEMONICS = [
  'ret',
  'syscall',
  'leave',
  'nop',
  'hlt',
  'cld',
  'cli',
  'sti',
  'pusha',
  'popa',
  'lodsb',
  'stosb',
  'movsb',
  'cdq',
  'cqo',
  'iret',
];

const SECTION_NAME = /^\.(?:text|data|bss|rodata)$/;

const lowerWord = (token: Token | undefined): string => classify(token).lower;

function startsStatement(token: Token): boolean {
  const { lower, mnemonic, prefix, isPseudoInstruction } = classify(token);
  return mnemonic !== undefined || prefix !== undefined || isPseudoInstruction || DIRECTIVES.has(lower);
}

/** Most lines start with a mnemonic, which can be taken for neither a prefix nor a label. */
function leadingMnemonic(reader: ExpressionReader): string | undefined {
  const { mnemonic, prefix } = classify(reader.peek());
  const second = reader.peek(1);
  return prefix || second?.text === ':' || classify(second).isPseudoInstruction ? undefined : mnemonic;
}

const mayShift = (tokens: readonly Token[]): boolean => tokens.some(({ text }) => text === '>>');
const isStray = ({ kind }: Token): boolean => kind === 'stray';

/** Parses the lines that the preprocessor hands on. */
export class StatementParser {
  constructor(
    private readonly state: State,
    private readonly macroNames: () => Iterable<string>,
  ) {}

  parse(tokens: readonly Token[]): void {
    const stray = tokens.find(isStray);
    const { state } = this;
    const reader = new ExpressionReader(tokens, state);
    state.startLine();
    const mnemonic = stray ? undefined : leadingMnemonic(reader);
    if (mnemonic)
      state.finished = state.module.instruction(readInstruction(reader, reader.next('a mnemonic'), mnemonic));
    else if (tokens[0].text === '[') this.bracketedDirective(tokens);
    else this.readLabelled(reader, stray);
  }

  private readLabelled(reader: ExpressionReader, stray: Token | undefined): void {
    const label = this.readLabel(reader);
    const isEquate = label && reader.acceptWord('equ');
    if (label && !isEquate) this.state.defineLabel(label);
    if (stray) throw this.whyStray(stray);
    if (isEquate) this.equate(label, reader);
    else if (!reader.atEnd && !this.directive(reader)) this.readStatement(reader)();
  }

  private whyStray(token: Token): Problem {
    if (/^["'`%]/.test(token.text))
      return new Problem('syntax', `This has no closing ${token.text[0] === '%' ? 'bracket' : 'quote'}.`, token);
    return strayCharacter(this.state.module.context.sources.line(token.file, token.line), token);
  }

  private unknown(token: Token): Problem {
    const { module } = this.state;
    if (module.diagnostics.isFull || token.kind !== 'word') {
      return new Problem('syntax', `Expected a label, an instruction or a directive, not \`${token.text}\`.`, token);
    }
    if (SECTION_NAME.test(token.text)) {
      return new Problem('unknown-directive', `In NASM this is written \`section ${token.text}\`.`, token);
    }
    return unknownMnemonic(token.text, token, [
      ...PSEUDO_INSTRUCTIONS,
      ...DIRECTIVES.keys(),
      ...PREFIXES.keys(),
      ...this.macroNames(),
    ]);
  }

  private readLabel(reader: ExpressionReader): Token | undefined {
    const first = reader.tokens[0];
    const second = reader.peek(1);
    if (first.kind !== 'word') return undefined;
    const { register, size, prefix, mnemonic, lower } = classify(first);
    const hasColon = second?.text === ':';
    const isReserved = register !== undefined || size !== undefined;
    const precedesData = classify(second).isPseudoInstruction;
    if (!hasColon && mnemonic && !precedesData) return undefined;
    if ((isReserved || mnemonic) && (hasColon ? isReserved : precedesData && !prefix)) {
      const what = register ? 'a register' : size ? 'a size' : 'an instruction';
      const advice = isReserved ? 'Choose another name.' : 'Put a colon after it, or choose another name.';
      throw new Problem('syntax', `\`${first.text}\` is ${what}, so it cannot be a label here. ${advice}`, first);
    }
    if (!hasColon) {
      if (startsStatement(first) || (lower === 'group' && this.state.module.settings.format === 'exe'))
        return undefined;
      if (!second) this.state.module.report(this.orphanWarning(first));
      else if (second.kind !== 'word' || !startsStatement(second) || classify(second).register) {
        // In `msg dbb 1` the slip is in the second word.
        const isSecondWrong =
          second.kind === 'word' && reader.peek(2)?.kind !== 'symbol' && reader.peek(2) && !classify(second).size;
        if (isSecondWrong) this.state.defineLabel(first);
        if (second.kind !== 'stray') throw this.unknown(isSecondWrong ? second : first);
      }
    }
    reader.position = hasColon ? 2 : 1;
    return first;
  }

  private orphanWarning(label: Token): Problem {
    const meant = SECTION_NAME.test(label.text) ? `section ${label.text}` : closestWord(label.text, LONE_MNEMONICS);
    const fixes = [replacement('Add a colon', label, `${label.text}:`)];
    if (meant) fixes.unshift(replacement(`Change to \`${meant}\``, label, meant));
    const advice = meant ? `Did you mean \`${meant}\`?` : 'If that is meant, put a colon after it.';
    return warning(
      'orphan-label',
      `\`${label.text}\` is not an instruction, so it is taken as a label. ${advice}`,
      label,
      fixes,
    );
  }

  private equate(label: Token, reader: ExpressionReader): void {
    const value = reader.expression();
    reader.accept(',');
    reader.expectEnd();
    const symbol = this.state.symbol(label.text);
    // NASM lets a definition be repeated with the same value.
    if (value.kind !== 'number' || symbol.constant !== value.value) this.state.module.equate(symbol, value, label);
  }

  private bracketedDirective(tokens: readonly Token[]): void {
    const end = tokens.findLastIndex(({ text }) => text === ']');
    if (end < 0) throw new ExpressionReader(tokens, this.state, tokens.length).expected('`]`');
    const reader = new ExpressionReader(tokens.slice(0, end), this.state, 1);
    if (this.directive(reader, true)) return;
    const name = reader.next('a directive');
    throw new Problem('unknown-directive', `\`[${name.text}]\` is not a directive.`, name);
  }

  private directive(reader: ExpressionReader, isBracketed = false): boolean {
    const { lower: name, isKeyword } = classify(reader.peek());
    if (isKeyword) return false;
    const directive =
      DIRECTIVES.get(name) ?? (isBracketed || name === 'group' ? BRACKETED_DIRECTIVES.get(name) : undefined);
    if (!directive) return false;
    reader.position++;
    directive(reader, { isBracketed, readStatement: (rest) => this.readStatement(rest) });
    reader.expectEnd();
    return true;
  }

  private readStatement(reader: ExpressionReader): Emitter {
    const { module } = this.state;
    const prefixes = readPrefixes(reader);
    const name = reader.peek();
    const { lower, mnemonic } = classify(name);
    if (prefixes && !name) {
      const bytes = lonePrefixBytes(prefixes, module.bitness);
      return () => module.data({ name: 'prefix', size: 1, holds: 'integer' }, [bytes]);
    }
    if (prefixes && PSEUDO_INSTRUCTIONS.has(lower)) {
      const prefix = reader.tokens[reader.position - 1];
      module.report(
        warning('syntax', `\`${prefix.text}\` is a prefix, not a label, and is ignored before \`${lower}\`.`, prefix),
      );
    }
    const token = reader.next('an instruction or data');
    if (mnemonic) {
      const instruction = readInstruction(reader, token, mnemonic, prefixes);
      return () => module.instruction(instruction);
    }
    const data = DATA_TYPES.get(lower);
    if (data) return readData(reader, data);
    const reserved = RESERVE_TYPES.get(lower);
    if (reserved) return readReservation(reader, reserved);
    if (lower === 'times') return this.readRepetition(reader);
    if (lower === 'incbin') return readBinaryInclude(reader);
    throw lower === 'equ' ? new Problem('syntax', '`equ` needs a name before it.', token) : this.unknown(token);
  }

  private readRepetition(reader: ExpressionReader): Emitter {
    const start = reader.position;
    const written = reader.expression();
    // NASM keeps 32 bits of a count, and macros that compare addresses by shifting rely on that.
    const count =
      written.kind === 'binary' && mayShift(reader.tokens)
        ? computed((value) => BigInt.asIntN(32, value), written)
        : written;
    const span = reader.spanFrom(start);
    const isJump = lowerWord(reader.peek()).startsWith('j');
    if (lowerWord(reader.peek()) === 'times')
      throw new Problem('syntax', 'A line can have only one `times`. Multiply the counts.', reader.peek());
    const emit = this.readStatement(reader);
    if (!isJump || count.kind !== 'number' || count.value < 0n || count.value > MAX_UNROLLED_JUMPS) {
      return () => this.state.module.repeat(count, emit, span);
    }
    return () => {
      this.state.module.countExpandedLines(Number(count.value));
      for (let i = 0n; i < count.value; i++) emit();
    };
  }
}
