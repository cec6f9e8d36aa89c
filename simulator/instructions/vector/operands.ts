import type { MemoryOperand } from '../../../isa/decode.ts';
import { X87 } from '../../cpu/slots.ts';
import type { Translation } from '../../translator/translation.ts';
import { loadInteger, loadVector } from '../../wasm/loads.ts';
import { i64x2, v128 } from '../../wasm/simd.ts';
import { type I64, i32, type V128 } from '../../wasm/values.ts';

/**
 * An operand as 128-bit halves, low one first: two for 32 bytes, and otherwise one. Anything narrower than 16 bytes (an MMX
 * or general register, or a short memory operand) is zero-extended.
 */
export type Halves = readonly V128[];

/** Writing an MMX register sets the exponent of its x87 register to all ones. */
const MMX_EXPONENT = 0xffff;

export const fromInteger = (value: I64): V128 => i64x2.replace(v128.zero, 0, value);

export function readVector(t: Translation, position: number): Halves {
  const operand = t.operands[position];
  if (operand.kind === 'memory') return loadHalves(t, operand);
  const register = t.register(position);
  if (register.kind === 'general') return [t.keep(fromInteger(t.read(position)))];
  if (register.kind === 'mmx') return [t.keep(fromInteger(t.get(X87.registers[register.index].significand)))];
  return t
    .vectorSlots(position)
    .slice(0, register.size / 16)
    .map((half) => t.get(half));
}

function loadHalves(t: Translation, operand: MemoryOperand): Halves {
  const { size } = operand;
  const pointer = t.pointerTo(operand, false);
  if (size < 4) return [t.keep(fromInteger(loadInteger(size, pointer)))];
  return (size === 32 ? [0, 16] : [0]).map((offset) => t.keep(loadVector(Math.min(size, 16), pointer, offset)));
}

/** Writes as much of `halves` as the operand holds. A legacy form keeps the upper half of the YMM register; VEX clears it. */
export function writeVector(t: Translation, position: number, halves: Halves): void {
  const operand = t.operands[position];
  const size = t.size(position);
  if (size < 16) {
    writeNarrow(t, position, i64x2.extract(halves[0], 0));
  } else if (operand.kind === 'memory') {
    const pointer = t.pointerTo(operand, true);
    for (let half = 0; half < size / 16; half++) t.code.store(pointer, 16 * half, halves[half]);
  } else {
    const [low, high] = t.vectorSlots(position);
    t.set(low, halves[0]);
    if (t.form.encoding !== 'Legacy') t.set(high, size === 32 ? halves[1] : v128.zero);
  }
}

function writeNarrow(t: Translation, position: number, value: I64): void {
  const operand = t.operands[position];
  if (operand.kind === 'register' && operand.register.kind === 'mmx') {
    const { significand, signAndExponent } = X87.registers[operand.register.index];
    t.set(significand, value);
    t.set(signAndExponent, i32(MMX_EXPONENT));
  } else t.write(position, value);
}

/** The position of the last operand that is no immediate. */
export function lastSource(t: Translation): number {
  return t.operands.findLastIndex((operand) => operand.kind !== 'immediate');
}

/** The two sources of a binary operation. In a legacy form, the first is also the destination. */
export function readSources(t: Translation): [Halves, Halves] {
  const last = lastSource(t);
  return [readVector(t, last - 1), readVector(t, last)];
}

/** The bytes within which lanes are packed and shuffled: 8 for MMX, and 16 even for YMM. */
export function groupSize(t: Translation): number {
  return Math.min(t.size(0), 16);
}
