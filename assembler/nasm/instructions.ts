import { PREFIX_BYTES, ROUNDING_MODES, SEGMENT_PREFIX_BYTES } from '../../isa/encode.ts';
import type { Bitness } from '../../isa/modes.ts';
import { type Register, register } from '../../isa/registers.ts';
import { addressPart, type Expression, findRegisterLeaf } from '../core/expression.ts';
import { Problem, replacement } from '../core/problem.ts';
import type { Instruction, Operand } from '../instructions/instruction.ts';
import type { ExpressionReader } from './expressions.ts';
import { BRACED_PREFIXES, classify, type PrefixEffect } from './keywords.ts';
import { type MemoryStart, readMemory } from './memory-operand.ts';
import { type Token, textOf } from './tokens.ts';

type Draft = { -readonly [Key in keyof Instruction]: Instruction[Key] } & { operands: Operand[] };

const BRANCH = /^(?:j|call$|loop|xbegin$)/;
const TAKES_BND = /^(?:j(?!.?cxz)|call$|retn?[wdq]?$)/;

/** The text between braces. */
function readBraced(reader: ExpressionReader): string {
  const start = ++reader.position;
  while (!reader.atEnd && !reader.isAt('}')) reader.position++;
  const text = textOf(reader.tokens.slice(start, reader.position)).toLowerCase();
  reader.expect('}');
  return text;
}

/** Gives the N of `{1toN}`, if that is among them. */
function readDecorators(reader: ExpressionReader, draft: Draft): number | undefined {
  let broadcast: number | undefined;
  while (reader.isAt('{')) {
    const start = reader.position;
    for (const text of readBraced(reader).split(/\s*,\s*/)) {
      const rounding = text === 'sae' ? text : ROUNDING_MODES.find((mode) => text === `${mode}-sae`);
      if (/^k[0-7]$/.test(text)) draft.mask = register(text);
      else if (text === 'z') draft.zeroing = true;
      else if (rounding) draft.rounding = rounding;
      else if (/^1to(?:2|4|8|16|32)$/.test(text)) broadcast = Number(text.slice(3));
      else {
        const message = `\`{${text}}\` is not a mask, \`{z}\`, a broadcast such as \`{1to8}\` or a rounding mode such as \`{rn-sae}\`.`;
        throw new Problem('bad-decorator', message, reader.spanFrom(start));
      }
    }
  }
  return broadcast;
}

interface Modifiers {
  size?: number;
  isStrict?: boolean;
  isDestination?: boolean;
}

function readModifiers(reader: ExpressionReader, draft: Draft): Modifiers {
  const modifiers: Modifiers = { size: undefined, isStrict: undefined, isDestination: undefined };
  for (let token = reader.peek(); token?.kind === 'word'; token = reader.peek()) {
    const { lower, size, isModifier } = classify(token);
    if (size || lower === 'long') modifiers.size ??= size ?? 4;
    else if (!isModifier) break;
    else if (lower === 'strict') modifiers.isStrict = true;
    else if (lower === 'to') modifiers.isDestination = true;
    else draft.distance = lower as Instruction['distance'];
    reader.position++;
  }
  return modifiers;
}

function readMemoryOperand(reader: ExpressionReader, draft: Draft, start: MemoryStart): Operand {
  const { operand, addressSize } = readMemory(reader, start);
  if (addressSize) draft.addressSize = addressSize;
  const broadcast = readDecorators(reader, draft);
  if (draft.distance !== 'far') return broadcast ? { ...operand, broadcast } : operand;
  // On a far pointer the size is that of its offset.
  const size = operand.size && operand.size <= 8 ? operand.size * 8 : reader.state.module.bitness;
  draft.operandSize = size as Bitness;
  return { ...operand, size: undefined };
}

/** `zmm4+3` names a block of registers by its first. */
function registerIn(value: Expression): Register | undefined {
  if (value.kind === 'register') return value.register;
  if (value.kind !== 'binary' || value.operator !== '+' || value.left.kind !== 'register') return undefined;
  return value.left.register.kind !== 'general' && value.right.kind === 'number' ? value.left.register : undefined;
}

function rejectMasmWord(reader: ExpressionReader): void {
  const token = reader.peek();
  const next = reader.peek(1);
  const lower =
    token?.kind === 'word' && next && (next.kind === 'word' || next.text === '[') ? classify(token).lower : '';
  if (!token || !next || (lower !== 'ptr' && lower !== 'offset') || reader.state.module.symbols.find(token.text))
    return;
  const reason =
    lower === 'ptr' ? 'the size stands alone, as in `dword [x]`' : 'a label without brackets is already its address';
  const fixes = [replacement(`Remove \`${token.text}\``, { ...token, end: next.start }, '')];
  throw new Problem('syntax', `NASM has no \`${token.text}\`: ${reason}.`, token, { fixes });
}

/** Most operands are one register or one number, and need none of the rest. */
function readLoneOperand(reader: ExpressionReader, { mnemonic }: Draft): Operand | undefined {
  const token = reader.tokens[reader.position];
  const next = reader.peek(1);
  if (next && next.text !== ',') return undefined;
  const named = classify(token).register;
  if (named) {
    reader.position++;
    return { kind: 'register', register: named, span: token };
  }
  if (token.kind !== 'number' || BRANCH.test(mnemonic)) return undefined;
  return { kind: 'immediate', value: reader.expression(), size: undefined, isStrict: undefined, span: token };
}

function readOperand(reader: ExpressionReader, draft: Draft): Operand {
  const position = reader.position;
  const { size, isStrict, isDestination } = readModifiers(reader, draft);
  if (reader.isAt('[')) return readMemoryOperand(reader, draft, { position, size });
  rejectMasmWord(reader);
  const value = reader.expression();
  const named = registerIn(value);
  if (named?.kind === 'segment' && reader.accept(':')) {
    const displacement = reader.isAt('[') ? undefined : reader.expression();
    return readMemoryOperand(reader, draft, { position, size, segment: named, displacement });
  }
  if (reader.isAt('[')) return readMemoryOperand(reader, draft, { position, size, displacement: value });
  let span = reader.spanFrom(position);
  if (named) {
    if (size && named.kind === 'general' && size !== named.size) {
      throw new Problem(
        'size-mismatch',
        `\`${named.name}\` has ${named.size * 8} bits, and no keyword can change that.`,
        span,
      );
    }
    readDecorators(reader, draft);
    if (!isDestination) return { kind: 'register', register: named, span };
    draft.operands.push({ kind: 'register', register: named, span });
    return { kind: 'register', register: register('st0'), span };
  }
  const leaf = findRegisterLeaf(value);
  if (leaf) {
    const message = `Arithmetic on \`${leaf.register.name}\` is possible only in an address. Put it in brackets to read memory there, or use \`lea\` to get the sum.`;
    throw new Problem('bad-expression', message, span);
  }
  if (!BRANCH.test(draft.mnemonic)) return { kind: 'immediate', value, size, isStrict, span };

  let width = size;
  let target: Operand = { kind: 'immediate', value, size: undefined, isStrict, span };
  if (reader.accept(':')) {
    width = readModifiers(reader, draft).size ?? size;
    const offset = reader.expression();
    span = reader.spanFrom(position);
    target = { kind: 'far', selector: value, offset, span };
  } else if (draft.distance === 'far' && reader.state.module.settings.format === 'exe') {
    target = { kind: 'far', selector: addressPart('segment', value), offset: value, span };
  }
  if (width === 1) draft.distance = 'short';
  else if (width) draft.operandSize = (width === 4 && reader.state.module.bitness === 64 ? 64 : width * 8) as Bitness;
  return target;
}

/** Reads the prefixes at the start of a statement. */
export function readPrefixes(reader: ExpressionReader): PrefixEffect | undefined {
  let all: PrefixEffect | undefined;
  for (let token = reader.peek(); token; token = reader.peek()) {
    const start = reader.position;
    const effect = token.text === '{' ? BRACED_PREFIXES.get(readBraced(reader)) : classify(token).prefix;
    // Alone, `wait` is an instruction.
    if (!effect || (effect.prefixes?.wait && !reader.peek(1))) {
      reader.position = start;
      break;
    }
    if (token.text !== '{') reader.position++;
    all = { ...all, ...effect, prefixes: { ...all?.prefixes, ...effect.prefixes } };
  }
  return all;
}

function applyPrefixes(
  draft: Pick<Draft, 'prefixes' | 'addressSize' | 'encoding'>,
  effect: PrefixEffect,
  bitness: Bitness,
): void {
  draft.prefixes = effect.isOtherOperandSize
    ? { ...effect.prefixes, operandSize: bitness === 16 ? 32 : 16 }
    : effect.prefixes;
  draft.addressSize = effect.addressSize === 'other' ? (bitness === 32 ? 16 : 32) : effect.addressSize;
  draft.encoding = effect.encoding;
}

/** The bytes of prefixes that stand on a line of their own. */
export function lonePrefixBytes(effect: PrefixEffect, bitness: Bitness): Uint8Array {
  const draft: Pick<Draft, 'prefixes' | 'addressSize'> = {};
  applyPrefixes(draft, effect, bitness);
  const { wait, lock, repeat, segment, operandSize } = draft.prefixes ?? {};
  const bytes = [
    wait && PREFIX_BYTES.wait,
    repeat && (repeat === 'rep' || repeat === 'xrelease' ? PREFIX_BYTES.rep : PREFIX_BYTES.repne),
    lock && PREFIX_BYTES.lock,
    segment && SEGMENT_PREFIX_BYTES[segment.index],
    operandSize === (bitness === 16 ? 32 : 16) && PREFIX_BYTES.operandSize,
    (draft.addressSize ?? bitness) !== bitness && PREFIX_BYTES.addressSize,
  ];
  return Uint8Array.from(bytes.filter((byte) => typeof byte === 'number'));
}

/** Where NASM reads an instruction otherwise than the manual does. */
function applyHabits(draft: Draft, isRelative: boolean): void {
  const { mnemonic, operands } = draft;
  if (operands.length === 0) return;
  const first = operands[0];
  const last = operands[operands.length - 1];
  if (
    operands.length === 2 &&
    mnemonic.startsWith('loop') &&
    last.kind === 'register' &&
    /^[er]?cx$/.test(last.register.name)
  ) {
    draft.addressSize = (last.register.size * 8) as Bitness;
    operands.pop();
  } else if (mnemonic === 'lea' && last.kind === 'immediate') {
    operands[operands.length - 1] = {
      kind: 'memory',
      displacement: last.value,
      prefersRelative: isRelative,
      span: last.span,
    };
  } else if (mnemonic === 'vpperm') {
    draft.direction = 'load';
  } else if (operands.length === 2 && last.kind === 'register' && last.register.name === 'st0') {
    draft.direction = 'store';
  } else if (
    (mnemonic === 'movzx' || mnemonic === 'movsx') &&
    first.kind === 'register' &&
    first.register.size === 2 &&
    last.kind === 'memory'
  ) {
    operands[operands.length - 1] = { ...last, size: last.size ?? 1 };
  }
}

/** Reads the operands that follow a mnemonic. */
export function readInstruction(
  reader: ExpressionReader,
  name: Token,
  mnemonic: string,
  effect?: PrefixEffect,
): Instruction {
  const { module, hasBndByDefault, isRelativeByDefault } = reader.state;
  const draft: Draft = {
    mnemonic,
    operands: [],
    span: name,
    prefixes: undefined,
    operandSize: undefined,
    addressSize: undefined,
    distance: undefined,
  };
  if (effect) applyPrefixes(draft, effect, module.bitness);
  while (!reader.atEnd) {
    if (reader.isAt('{')) readDecorators(reader, draft);
    else draft.operands.push(readLoneOperand(reader, draft) ?? readOperand(reader, draft));
    if (!reader.atEnd && !reader.accept(',')) throw reader.expected('a comma or the end of the line');
  }
  if (hasBndByDefault && !effect?.suppressesBnd && TAKES_BND.test(mnemonic) && draft.distance !== 'far') {
    draft.prefixes = { repeat: 'bnd', ...draft.prefixes };
  }
  applyHabits(draft, isRelativeByDefault);
  return draft;
}
