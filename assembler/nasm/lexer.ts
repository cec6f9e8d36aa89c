import { isLookalike } from '../source/stray-characters.ts';
import { wordAt } from './keywords.ts';
import { Token, type TokenKind } from './tokens.ts';

const STARTS_WORD = 1;
const IN_WORD = 2;
const DIGIT = 4;
const SPACE = 8;
const SYMBOL = 16;
/** A token by itself, whatever follows. */
const PUNCTUATION = 32;
const HEX_DIGIT = 64;

const CLASSES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (/[a-f]/i.test(character)) return STARTS_WORD | IN_WORD | HEX_DIGIT;
  if (/[a-z_.?@]/i.test(character)) return STARTS_WORD | IN_WORD;
  if (/\d/.test(character)) return DIGIT | HEX_DIGIT | IN_WORD;
  if (/[,:+\-*()[\]]/.test(character)) return SYMBOL | PUNCTUATION;
  if (/[$#~]/.test(character)) return SYMBOL | IN_WORD;
  return /\s/.test(character) ? SPACE : /[!-~]/.test(character) ? SYMBOL : 0;
});

function classAt(text: string, position: number): number {
  if (position >= text.length) return 0;
  const code = text.charCodeAt(position);
  if (code < CLASSES.length) return CLASSES[code];
  return isLookalike(text[position]) ? 0 : STARTS_WORD | IN_WORD;
}

function wordEnd(text: string, start: number): number {
  let end = start;
  while (classAt(text, end) & IN_WORD) end++;
  return end;
}

const QUOTED = /'[^']*'|"[^"]*"|`(?:\\.|[^`\\])*`/y;
const OPERATOR = /<<<|>>>|<=>|<<|>>|<=|>=|==|!=|<>|&&|\|\||\^\^|\/\/|\$\$|./y;
const HEX_FLOAT = /(?:0[xh]|\$)[\da-f_]*(?:\.[\da-f_]*(?:p[+-]?[\d_]+)?|p[+-]?[\d_]+)(?![\w.])/iy;
const OTHER_FLOAT =
  /0[byoq][\d_]*(?:\.[\d_]*(?:p[+-]?[\d_]+)?|p[+-]?[\d_]+)(?![\w.])|(?:0[dt])?\d[\d_]*(?:\.[\d_]*(?:e[+-]?[\d_]+)?|e[+-]?[\d_]+)(?![\w.])/iy;
const INTEGER = /\$?\w+/y;
const PERCENT_FORMS: ReadonlyArray<readonly [RegExp, TokenKind]> = [
  [/%[+-]?\d+|%\{(?:[+-]?\d+(?::-?\d+)?|%[^}]+)\}/y, 'parameter'],
  [/%\{\$[^}]+\}/y, 'context'],
  [/%\{[^}]+\}|%\*?\?\??|%!(?:\w+|'[^']*'|"[^"]*")/y, 'directive'],
  [/%[+,]/y, 'symbol'],
];

function matchEnd(pattern: RegExp, text: string, start: number): number {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : 0;
}

/** Most numbers are plain decimal or hexadecimal digits, and need none of the patterns. Gives 0 for the others. */
function plainNumberEnd(text: string, start: number): number {
  const isHex = text[start] === '0' && start + 1 < text.length && text[start + 1] === 'x';
  const digit = isHex ? HEX_DIGIT : DIGIT;
  let end = start + (isHex ? 2 : 1);
  while (classAt(text, end) & digit) end++;
  return classAt(text, end) & IN_WORD ? 0 : end;
}

function indirectionEnd(text: string, start: number): number {
  let depth = 0;
  for (let i = start; i < text.length; i++) {
    if (text[i] === '[') depth++;
    else if (text[i] === ']' && --depth === 0) return i + 1;
  }
  return 0;
}

function scanPercent(text: string, start: number): [TokenKind, number] {
  const next = text[start + 1];
  if (next === '[') {
    const end = indirectionEnd(text, start);
    return end ? ['indirect', end] : ['stray', text.length];
  }
  if (next !== '?' && classAt(text, start + 1) & STARTS_WORD) return ['directive', wordEnd(text, start + 1)];
  for (const [pattern, kind] of PERCENT_FORMS) {
    const end = matchEnd(pattern, text, start);
    if (end) return [kind, end];
  }
  if (next === '%') {
    const end = wordEnd(text, start + 2);
    return [end > start + 2 ? 'parameter' : 'symbol', end];
  }
  if (next === '$') return ['context', wordEnd(text, start + 1)];
  return ['symbol', start + 1];
}

function scanOther(text: string, start: number): [TokenKind, number] {
  const first = text[start];
  const next = classAt(text, start + 1);
  if (classAt(text, start) & DIGIT || (first === '$' && next & DIGIT)) {
    const floatEnd = matchEnd(HEX_FLOAT, text, start) || matchEnd(OTHER_FLOAT, text, start);
    return floatEnd ? ['float', floatEnd] : ['number', matchEnd(INTEGER, text, start)];
  }
  if (first === '%') return scanPercent(text, start);
  if (first === '$' && next & STARTS_WORD) return ['word', wordEnd(text, start + 1)];
  if (first === '"' || first === "'" || first === '`') {
    const end = matchEnd(QUOTED, text, start);
    return end ? ['string', end] : ['stray', text.length];
  }
  return classAt(text, start) & SYMBOL ? ['symbol', matchEnd(OPERATOR, text, start)] : ['stray', start + 1];
}

/** The tokens of a line, up to its comment. `column` is where the text starts in the line. */
export function tokenize(text: string, file: string, line: number, column = 0): Token[] {
  const tokens: Token[] = [];
  let isSpaced = true;
  for (let start = 0; start < text.length; ) {
    const type = classAt(text, start);
    if (type & SPACE) {
      isSpaced = true;
      start++;
      continue;
    }
    if (text[start] === ';') break;
    let kind: TokenKind = 'symbol';
    let end = start + 1;
    if (type & STARTS_WORD) {
      end = wordEnd(text, end);
      if (end > start + 1 || text[start] !== '?') kind = 'word';
    } else if (!(type & PUNCTUATION)) {
      end = type & DIGIT ? plainNumberEnd(text, start) : 0;
      if (end) kind = 'number';
      else [kind, end] = scanOther(text, start);
    }
    const word = kind === 'word' ? wordAt(text, start, end) : undefined;
    const written = word?.text || text.slice(start, end);
    tokens.push(new Token(kind, written, isSpaced, file, line, column + start, column + end, word));
    isSpaced = false;
    start = end;
  }
  return tokens;
}

/** The tokens of text that the preprocessor made up, placed where `at` is. */
export function tokenizeAt(text: string, at: Token): Token[] {
  return tokenize(text, '', 0).map((token, i) =>
    at.becomes(token.kind, token.text, i === 0 ? at.isSpaced : token.isSpaced),
  );
}
