import type { Span } from '../assembly.ts';
import { Problem, spanning } from '../core/problem.ts';
import type { Word } from './keywords.ts';

/**
 * - `directive`: `%define`, and the functions and other words that start with `%`
 * - `parameter`: `%1`, `%{1:3}`, `%+1`, `%%label`, and all else that a macro call fills in
 * - `context`: `%$name`
 * - `indirect`: `%[...]`
 * - `stray`: a character that starts no token, or a string that does not end
 */
export type TokenKind =
  'word' | 'number' | 'float' | 'string' | 'symbol' | 'directive' | 'parameter' | 'context' | 'indirect' | 'stray';

/** Its span is where it is written, however far macros carry it. */
export class Token implements Span {
  /** A define left it alone because it came from that same define, and no later pass may expand it. */
  isSpent = false;

  constructor(
    readonly kind: TokenKind,
    readonly text: string,
    /** White space comes before it, so it is not pasted to the token before. */
    readonly isSpaced: boolean,
    readonly file: string,
    readonly line: number,
    readonly start: number,
    readonly end: number,
    /** Kept here for `classify`. */
    public word: Word | undefined = undefined,
  ) {}

  /** Another token in the same place. */
  becomes(kind: TokenKind, text: string, isSpaced = this.isSpaced): Token {
    return new Token(kind, text, isSpaced, this.file, this.line, this.start, this.end);
  }

  spent(): Token {
    const copy = this.becomes(this.kind, this.text);
    copy.isSpent = true;
    return copy;
  }

  spaced(isSpaced: boolean): Token {
    if (isSpaced === this.isSpaced) return this;
    const copy = new Token(this.kind, this.text, isSpaced, this.file, this.line, this.start, this.end, this.word);
    copy.isSpent = this.isSpent;
    return copy;
  }
}

export function textOf(tokens: readonly Token[]): string {
  let text = '';
  for (const token of tokens) text += token.isSpaced && text !== '' ? ` ${token.text}` : token.text;
  return text;
}

export function numberTokens(value: bigint, at: Token): Token[] {
  if (value >= 0n) return [at.becomes('number', `${value}`)];
  return [at.becomes('symbol', '-'), at.becomes('number', `${-value}`, false)];
}

/** Reads one line's tokens from left to right. */
export class TokenReader {
  constructor(
    readonly tokens: readonly Token[],
    public position = 0,
  ) {}

  get atEnd(): boolean {
    return this.position >= this.tokens.length;
  }

  peek(ahead = 0): Token | undefined {
    const index = this.position + ahead;
    return index < this.tokens.length ? this.tokens[index] : undefined;
  }

  /** A string keeps its quotes in its text, so it cannot pass for a symbol. */
  isAt(text: string): boolean {
    return this.position < this.tokens.length && this.tokens[this.position].text === text;
  }

  accept(text: string): boolean {
    const isThere = this.isAt(text);
    if (isThere) this.position++;
    return isThere;
  }

  /** `what` completes "Expected ...". */
  next(what: string, kind?: TokenKind): Token {
    const token = this.peek();
    if (!token || (kind && token.kind !== kind)) throw this.expected(what);
    this.position++;
    return token;
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.expected(`\`${text}\``);
  }

  expectEnd(what = 'the end of the line'): void {
    if (!this.atEnd) throw this.expected(what);
  }

  rest(): Token[] {
    const rest = this.tokens.slice(this.position);
    this.position = this.tokens.length;
    return rest;
  }

  /** The tokens up to the next space, as one. Names of sections and files need not be words. */
  run(what: string): Token {
    const start = this.position;
    const first = this.next(what);
    while (this.peek()?.isSpaced === false) this.position++;
    const { end } = this.spanFrom(start);
    return new Token(
      first.kind,
      textOf(this.tokens.slice(start, this.position)),
      true,
      first.file,
      first.line,
      first.start,
      end,
    );
  }

  spanFrom(start: number): Span {
    return spanning(this.tokens[start], this.tokens[Math.max(start, this.position - 1)]);
  }

  expected(what: string): Problem {
    const found = this.peek();
    if (found?.text === '#' || found?.text === '//')
      return new Problem('syntax', `In NASM a comment starts with \`;\`, not with \`${found.text}\`.`, found);
    if (found) return new Problem('syntax', `Expected ${what}, not \`${found.text}\`.`, found);
    const last = this.tokens.at(-1);
    return new Problem('syntax', last ? `Expected ${what} after \`${last.text}\`.` : `Expected ${what}.`, last);
  }
}
