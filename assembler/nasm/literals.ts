import {
  encodeFloat,
  type FloatFormat,
  type FloatRounding,
  littleEndian,
  type Magnitude,
  parseMagnitude,
} from '../core/floats.ts';
import type { Module } from '../core/module.ts';
import { Problem, warning } from '../core/problem.ts';
import type { Token } from './tokens.ts';

type Radix = 2 | 8 | 10 | 16;

const RADIX_LETTERS: Readonly<Partial<Record<string, Radix>>> = { b: 2, y: 2, o: 8, q: 8, d: 10, t: 10, h: 16, x: 16 };
const RADIXES = {
  2: { prefix: '0b', digits: /^[01]*$/ },
  8: { prefix: '0o', digits: /^[0-7]*$/ },
  10: { prefix: '', digits: /^\d*$/ },
  16: { prefix: '0x', digits: /^[\da-f]*$/ },
} as const;

const PLAIN_INTEGER = /^(?:\d+|0x[\da-fA-F]+)$/;

export function parseInteger(written: string): bigint | undefined {
  if (PLAIN_INTEGER.test(written)) return BigInt(written.length < 14 ? Number(written) : written);
  if (!/^\$?\d/.test(written)) return undefined;
  const text = written.toLowerCase().replace(/^\$/, '0x');
  const byPrefix = (text.length > 2 && text[0] === '0' && RADIX_LETTERS[text[1]]) || 0;
  const bySuffix = RADIX_LETTERS[text.slice(-1)] ?? 0;
  // `0bh` and `0x1b` have both, and the larger radix takes the other letter as a digit.
  const [radix, body] =
    byPrefix > bySuffix ? [byPrefix, text.slice(2)] : bySuffix > byPrefix ? [bySuffix, text.slice(0, -1)] : [10, text];
  const { prefix, digits } = RADIXES[radix as Radix];
  const bare = body.replaceAll('_', '');
  return digits.test(bare) ? BigInt(`${prefix}0${bare}`) : undefined;
}

export function integerValue(token: Token, module: Module): bigint {
  const value = parseInteger(token.text);
  if (value === undefined) {
    const hint = /^[\da-f]+$/i.test(token.text)
      ? ` A hexadecimal one is written \`0x${token.text}\` or \`${token.text}h\`.`
      : '';
    throw new Problem(
      'syntax',
      `\`${token.text}\` is not a number, and a name cannot start with a digit.${hint}`,
      token,
    );
  }
  if (token.text.length > 16 && value >> 64n)
    module.report(warning('truncated-value', 'This number does not fit in 64 bits.', token));
  return value;
}

/** Strips the decoration of NASM's reserved words: `__?NaN?__` and the older `__NaN__` both give `nan`. */
export function reservedName(word: string): string | undefined {
  return word[0] === '_' ? /^__\??(\w+?)\??__$/.exec(word)?.[1].toLowerCase() : undefined;
}

const SPECIAL_FLOATS = new Map<string | undefined, Magnitude>([
  ['infinity', 'infinity'],
  ['nan', 'quiet-nan'],
  ['qnan', 'quiet-nan'],
  ['snan', 'signalling-nan'],
]);

export function isFloat(token: Token | undefined): boolean {
  return token?.kind === 'float' || (token?.kind === 'word' && SPECIAL_FLOATS.has(reservedName(token.text)));
}

export function floatBits(
  token: Token,
  isNegative: boolean,
  format: FloatFormat,
  rounding: FloatRounding,
  module: Module,
): bigint {
  const text = token.text.toLowerCase().replaceAll('_', '').replace(/^\$/, '0x');
  const radix = text[0] === '0' ? RADIX_LETTERS[text[1]] : undefined;
  const magnitude = SPECIAL_FLOATS.get(reservedName(token.text)) ?? parseMagnitude(radix ? text.slice(2) : text, radix);
  if (!magnitude) throw new Problem('syntax', `\`${token.text}\` is not a floating-point number.`, token);
  const { bits, overflows } = encodeFloat(magnitude, isNegative, format, rounding);
  if (overflows)
    module.report(
      warning('truncated-value', 'This number is too large for its format, and becomes an infinity.', token),
    );
  return bits;
}

const BCD_DIGITS = 18;
const BCD_SIGN = 1n << 79n;

/** `123p`, for `fbld`. */
export function packedDecimal(token: Token | undefined, isNegative: boolean): Uint8Array | undefined {
  if (token?.kind !== 'number' || !/^(?:\d[\d_]*p|0p[\d_]+)$/i.test(token.text)) return undefined;
  const digits = token.text.replace(/[p_]/gi, '').slice(-BCD_DIGITS);
  return littleEndian(BigInt(`0x${digits}`) | (isNegative ? BCD_SIGN : 0n), 10);
}

const ESCAPES: Readonly<Partial<Record<string, number>>> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, e: 27 };
const ESCAPE_OR_TEXT = /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|U([\da-fA-F]{1,8})|(.))|[^\\]+/gu;
const MAX_CODE_POINT = 0x10ffff;

export function stringBytes(token: Token, module: Module): Uint8Array {
  const inside = token.text.slice(1, -1);
  if (token.text[0] !== '`') return module.encodeText(inside, token.file);
  const pieces = [...inside.matchAll(ESCAPE_OR_TEXT)].map(([text, octal, hex, short, long, other]) => {
    if (octal || hex) return [octal ? Number.parseInt(octal, 8) : Number.parseInt(hex, 16)];
    if (short || long) {
      return [
        ...new TextEncoder().encode(String.fromCodePoint(Math.min(Number.parseInt(short ?? long, 16), MAX_CODE_POINT))),
      ];
    }
    const control = other && ESCAPES[other];
    return control ? [control] : [...module.encodeText(other ?? text, token.file)];
  });
  return Uint8Array.from(pieces.flat());
}

/** For names and messages. */
export function stringText(token: Token, module: Module): string {
  return token.text[0] === '`' ? new TextDecoder().decode(stringBytes(token, module)) : token.text.slice(1, -1);
}

export function stringToken(bytes: Uint8Array, at: Token): Token {
  const isPrintable = (byte: number) => byte >= 0x20 && byte < 0x7f;
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  const quote = bytes.every(isPrintable) ? ["'", '"'].find((mark) => !text.includes(mark)) : undefined;
  if (quote) return at.becomes('string', quote + text + quote);
  const escaped = text.replace(
    /[^ -~]|[`\\]/g,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`,
  );
  return at.becomes('string', `\`${escaped}\``);
}

/** The string functions `__?utf16?__` and its like. */
export function transcode(name: string | undefined, utf8: () => Uint8Array): Uint8Array | undefined {
  const [, bits, order] = /^utf(16|32)(le|be)?$/.exec(name ?? '') ?? [];
  if (!bits) return undefined;
  const text = new TextDecoder().decode(utf8());
  const units = (bits === '16' ? text.split('') : [...text]).map((unit) =>
    littleEndian(BigInt(unit.codePointAt(0) ?? 0), Number(bits) / 8),
  );
  return Uint8Array.from(units.flatMap((unit) => [...(order === 'be' ? unit.reverse() : unit)]));
}
