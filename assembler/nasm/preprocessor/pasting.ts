import { exceeded } from '../../core/problem.ts';
import { LIMITS } from '../../limits.ts';
import { tokenizeAt } from '../lexer.ts';
import type { Token } from '../tokens.ts';

const MAX_PASTED_LENGTH = 4096;

/** Builds a line from pieces, giving each piece the spacing of what it replaces. */
export class LineBuilder {
  readonly tokens: Token[] = [];
  /** Set while the next token is to take this spacing in place of its own. */
  private spacing: boolean | undefined;

  push(token: Token): void {
    if (this.tokens.length >= LIMITS.lineTokens) throw exceeded(LIMITS.lineTokens, 'tokens in one line');
    this.tokens.push(this.spacing === undefined ? token : token.spaced(this.spacing));
    this.spacing = undefined;
  }

  /** What is pushed from here to `close` stands for `replaced`. */
  open(replaced: Token): void {
    this.spacing ??= replaced.isSpaced;
  }

  /** Where nothing came in its place, only its space remains. */
  close(): void {
    if (this.spacing === false) this.spacing = undefined;
  }

  replace(replaced: Token, tokens: readonly Token[]): void {
    this.open(replaced);
    for (let i = 0; i < tokens.length; i++) this.push(tokens[i]);
    this.close();
  }
}

const isName = ({ kind }: Token): boolean => kind === 'word' || kind === 'context' || kind === 'directive';
const isNumeric = ({ kind }: Token): boolean => kind === 'number' || kind === 'float';

/** When two tokens that touch become one. */
export type PasteRule = (left: Token, right: Token) => boolean;

export const AFTER_DEFINES: PasteRule = (left, right) =>
  isName(left) && (right.kind === 'word' || right.kind === 'number');

export const AFTER_PARAMETERS: PasteRule = (left, right) =>
  isNumeric(right) ? isName(left) || isNumeric(left) : right.kind === 'word' && (isName(left) || left.kind === 'float');

/** NASM turns the finished line back into text for its parser. */
export const AS_TEXT: PasteRule = (left, right) =>
  (right.kind === 'word' || isNumeric(right)) && (left.kind === 'word' || isNumeric(left) || left.text === '$');

function joins(left: Token, right: Token, rule: PasteRule, isExplicit: boolean): boolean {
  return (isExplicit && right.text === '%+') || (!right.isSpaced && rule(left, right));
}

/** Gives the same array if nothing is pasted. `%+` is obeyed if `isExplicit`. */
export function paste(tokens: readonly Token[], rule: PasteRule, isExplicit = false): readonly Token[] {
  let first = 1;
  while (first < tokens.length && !joins(tokens[first - 1], tokens[first], rule, isExplicit)) first++;
  if (first >= tokens.length) return isExplicit && tokens[0]?.text === '%+' ? tokens.slice(1) : tokens;
  return pasteFrom(first, tokens, rule, isExplicit);
}

function pasteFrom(first: number, tokens: readonly Token[], rule: PasteRule, isExplicit: boolean): Token[] {
  const result = tokens.slice(0, first);
  for (let i = first; i < tokens.length; i++) {
    const left = result.at(-1);
    if (!left || !joins(left, tokens[i], rule, isExplicit)) {
      result.push(tokens[i]);
      continue;
    }
    while (isExplicit && tokens[i]?.text === '%+') i++;
    if (i === tokens.length) break;
    let text = left.text + tokens[i].text;
    // `%1e+%2` is one number, though the sign of its exponent is a token.
    while (/^[\d.]+e[+-]?$/i.test(text) && tokens[i + 1]?.isSpaced === false && /^[+\-\d]/.test(tokens[i + 1].text))
      text += tokens[++i].text;
    if (text.length > MAX_PASTED_LENGTH) throw exceeded(MAX_PASTED_LENGTH, 'characters in a pasted name');
    result.splice(-1, 1, ...tokenizeAt(text, left));
  }
  return result;
}
