import { RAX, RCX, RDX } from '../../../isa/registers.ts';
import { VECTOR } from '../../cpu/slots.ts';
import type { Family, Semantics, Translation } from '../../translator/translation.ts';
import { i8x16, i16x8, v128 } from '../../wasm/simd.ts';
import { type I32, type I64, i32, select, type V128 } from '../../wasm/values.ts';
import { fromInteger, readSources } from './operands.ts';

/** The fields of the immediate. */
const CONTROL = {
  WORDS: 1,
  SIGNED: 2,
  AGGREGATION_SHIFT: 2,
  NEGATE: 0x10,
  ONLY_VALID: 0x20,
  HIGHEST_OR_EXPANDED: 0x40,
} as const;

const BYTES = { lanes: i8x16, size: 1, count: 16 };
const WORDS = { lanes: i16x8, size: 2, count: 8 };
type Elements = typeof BYTES | typeof WORDS;

interface Operand {
  /** Unsigned elements have their top bit inverted, so that a signed comparison orders them. */
  readonly vector: V128;
  /** How many elements are valid. */
  readonly length: I32;
}

/** Gives a bit for each position of the text that matches. */
type Aggregation = (t: Translation, elements: Elements, pattern: Operand, text: Operand) => I32;

const lowBits = (count: I32): I32 => i32(1).shl(count).sub(1);

/** The element at a position, in every lane. */
const spread = ({ lanes, size }: Elements, { vector }: Operand, position: I32): V128 =>
  i8x16.swizzle(vector, lanes.splat(size === 1 ? position : position.mul(0x0202).add(0x0100)));

/** Goes through the pattern, `step` valid elements at a time. */
function fold(
  t: Translation,
  { length }: Operand,
  step: number,
  initial: I32,
  next: (hits: I32, position: I32) => I32,
): I32 {
  const { code } = t;
  const [hits, position] = [code.temporary(initial), code.temporary(i32(0))];
  code.loop((again) =>
    code.when(position.value.add(step).leU(length), () => {
      code.assign(hits, next(hits.value, position.value));
      code.assign(position, position.value.add(step));
      code.branch(again);
    }),
  );
  return hits.value;
}

/** The valid positions of the text that hold this element of the pattern. */
const occurrences = (elements: Elements, pattern: Operand, text: Operand, position: I32): I32 =>
  elements.lanes.bitmask(elements.lanes.eq(spread(elements, pattern, position), text.vector)).and(lowBits(text.length));

const equalAny: Aggregation = (t, elements, set, text) =>
  fold(t, set, 1, i32(0), (hits, position) => hits.or(occurrences(elements, set, text, position)));

const ranges: Aggregation = (t, elements, bounds, text) =>
  fold(t, bounds, 2, i32(0), (hits, position) => {
    const { bitmask, ltSigned, gtSigned } = elements.lanes;
    const [lower, upper] = [position, position.add(1)].map((at) => spread(elements, bounds, at));
    const isOutside = v128.or(ltSigned(text.vector, lower), gtSigned(text.vector, upper));
    return hits.or(bitmask(isOutside).not().and(lowBits(text.length)));
  });

// Past the end of both strings the elements count as equal.
const equalEach: Aggregation = (_, { lanes }, other, text) => {
  const [inOther, inText] = [lowBits(other.length), lowBits(text.length)];
  return lanes.bitmask(lanes.eq(other.vector, text.vector)).and(inOther).and(inText).or(inOther.or(inText).not());
};

// The part of the needle that reaches past the end of the vector counts as found.
const equalOrdered: Aggregation = (t, elements, needle, text) =>
  fold(t, needle, 1, i32(-1), (hits, position) =>
    hits.and(
      occurrences(elements, needle, text, position)
        .or(-1 << elements.count)
        .shrS(position),
    ),
  );

const AGGREGATIONS = [equalAny, ranges, equalEach, equalOrdered];

function validLength({ lanes, count }: Elements, vector: V128, given: I64 | undefined): I32 {
  if (!given)
    return lanes
      .bitmask(lanes.eq(vector, v128.zero))
      .or(1 << count)
      .ctz();
  const magnitude = select(given.ltS(0), given.neg(), given);
  return select(magnitude.ltU(count), magnitude.toI32(), i32(count));
}

function indexOf(hits: I32, { count }: Elements, isHighest: boolean): I32 {
  return select(hits, isHighest ? i32(31).sub(hits.clz()) : hits.ctz(), i32(count));
}

/** All ones in each element whose bit is set. */
function expanded(hits: I32, { lanes, size, count }: Elements): V128 {
  const positions = Array.from({ length: count }, (_, position) => position);
  const ownBits = v128.constant(positions.reduce((bits, at) => bits | (1n << BigInt(8 * size * at + (at % 8))), 0n));
  const repeated = i16x8.splat(hits);
  const ownBytes = v128.shuffle(
    size,
    repeated,
    repeated,
    positions.map((at) => at >> 3),
  );
  return lanes.eq(v128.and(ownBytes, ownBits), ownBits);
}

/** `lengthSize` is that of the lengths in rAX and rDX, for the forms that have them. */
const stringCompare =
  (output: 'index' | 'mask', lengthSize?: 4 | 8): Semantics =>
  (t) => {
    const control = t.immediate;
    const elements = control & CONTROL.WORDS ? WORDS : BYTES;
    const { size, count } = elements;
    const bias = v128.repeat(size, control & CONTROL.SIGNED ? 0 : 1 << (8 * size - 1));
    const [pattern, text] = readSources(t).map(([vector], position) => {
      const given = lengthSize && t.general([RAX, RDX][position], 8).signExtend(lengthSize * 8);
      return { vector: t.keep(v128.xor(vector, bias)), length: t.keep(validLength(elements, vector, given)) };
    });
    const matches = AGGREGATIONS[(control >> CONTROL.AGGREGATION_SHIFT) & 3](t, elements, pattern, text);
    const negated = control & CONTROL.NEGATE ? (control & CONTROL.ONLY_VALID ? text.length : i32(count)) : i32(0);
    const hits = t.keep(matches.xor(lowBits(negated)).and(2 ** count - 1));
    t.flags.set({
      CF: hits.ne(0),
      ZF: text.length.ltU(count),
      SF: pattern.length.ltU(count),
      OF: hits.bit(0),
      AF: 0,
      PF: 0,
    });
    const isOtherForm = (control & CONTROL.HIGHEST_OR_EXPANDED) !== 0;
    if (output === 'index') return t.setGeneral(RCX, 4, indexOf(hits, elements, isOtherForm).toI64());
    t.set(VECTOR[0][0], isOtherForm ? expanded(hits, elements) : fromInteger(hits.toI64()));
    if (t.form.encoding === 'VEX') t.set(VECTOR[0][1], v128.zero);
  };

export const stringCompares: Family = {
  pcmpistri: stringCompare('index'),
  pcmpistrm: stringCompare('mask'),
  pcmpestri: stringCompare('index', 4),
  pcmpestrm: stringCompare('mask', 4),
  pcmpestri64: stringCompare('index', 8),
  pcmpestrm64: stringCompare('mask', 8),
};
