import type { Family, Semantics, Translation } from '../../translator/translation.ts';
import { type I32, type I64, i64, select } from '../../wasm/values.ts';

/** A bit number in a register is signed, and reaches any distance from a memory operand. */
function pointerToBit(t: Translation, number: I64, isWrite: boolean): I32 | undefined {
  const operand = t.memory(0);
  if (!operand) return undefined;
  const { size, segment } = operand;
  const distance =
    t.operands[1].kind === 'register'
      ? number
          .signExtend(size * 8)
          .shrS(3)
          .and(-size)
      : undefined;
  return t.pointer(segment, t.offsetOf(operand, distance), size, isWrite);
}

const bitTest =
  (change?: (value: I64, bit: I64) => I64): Semantics =>
  (t) => {
    const number = t.read(1);
    const pointer = pointerToBit(t, number, change !== undefined);
    const operand = pointer ? t.placeAt(pointer, t.size(0)) : t.update(0);
    const position = t.keep(number.and(t.bits(0) - 1));
    if (change) operand.write(change(operand.value, i64(1).shl(position)));
    t.flags.set({ CF: operand.value.bit(position) });
  };

const scan =
  (position: (source: I64) => I64): Semantics =>
  (t) => {
    const source = t.read(1);
    // The manual leaves the destination undefined for a source of 0. Processors keep it, and programs rely on that.
    t.when(source.ne(0), () => t.write(0, position(source)));
    t.flags.fromResult(source, t.bits(0));
  };

const countZeros =
  (count: (source: I64, bits: number) => I64): Semantics =>
  (t) => {
    const source = t.read(1);
    const result = t.keep(count(source, t.bits(0)));
    t.write(0, result);
    t.flags.fromResult(result, t.bits(0), { CF: source.isZero() });
  };

function finish(t: Translation, value: I64, CF?: I32): void {
  const result = t.keep(value.truncate(t.bits(0)));
  t.write(0, result);
  t.flags.fromResult(result, t.bits(0), CF && { CF });
}

const onLowestBit =
  (operation: (source: I64) => I64, carry: (source: I64) => I32): Semantics =>
  (t) => {
    const source = t.read(1);
    finish(t, operation(source), carry(source));
  };

const lowBits = (value: I64, count: I64): I64 => select(count.geU(64), value, value.and(i64(1).shl(count).sub(1)));

/** Walks the set bits of the mask. `place` gets each one, and the bit whose number counts them. */
const alongMask =
  (place: (source: I64, maskBit: I64, countBit: I64) => I64): Semantics =>
  (t) => {
    const { code } = t;
    const source = t.read(1);
    const mask = code.temporary(t.read(2));
    const countBit = code.temporary(i64(1));
    const result = code.temporary(i64(0));
    code.loop((again) =>
      code.when(mask.value.ne(0), () => {
        code.assign(result, result.value.or(place(source, mask.value.and(mask.value.neg()), countBit.value)));
        code.assign(mask, mask.value.and(mask.value.sub(1)));
        code.assign(countBit, countBit.value.shl(1));
        code.branch(again);
      }),
    );
    t.write(0, result.value);
  };

function reverseBytes(t: Translation, value: I64, size: number): I64 {
  const swap = (input: I64, distance: number, mask: bigint): I64 =>
    t.keep(input.and(mask).shl(distance).or(input.shrU(distance).and(mask)));
  const words = swap(value, 8, 0x00ff_00ff_00ff_00ffn);
  if (size === 2) return words;
  const doublewords = swap(words, 16, 0x0000_ffff_0000_ffffn);
  return size === 4 ? doublewords : doublewords.rotl(32);
}

const CASTAGNOLI = 0x82f6_3b78;

function remainderAfter(steps: number, value: number): number {
  return steps === 0 ? value : remainderAfter(steps - 1, ((value >>> 1) ^ (value & 1 ? CASTAGNOLI : 0)) >>> 0);
}

/** What each bit of a byte leaves in the CRC. */
const BYTE_REMAINDERS = Array.from({ length: 8 }, (_, bit) => remainderAfter(8, 1 << bit));

export const bitOperations: Family = {
  bt: bitTest(),
  bts: bitTest((value, bit) => value.or(bit)),
  btr: bitTest((value, bit) => value.and(bit.not())),
  btc: bitTest((value, bit) => value.xor(bit)),
  bsf: scan((source) => source.ctz()),
  bsr: scan((source) => source.clz().xor(63)),
  tzcnt: countZeros((source, bits) => (bits === 64 ? source : source.or(2 ** bits)).ctz()),
  lzcnt: countZeros((source, bits) => source.clz().sub(64 - bits)),
  popcnt(t) {
    const source = t.read(1);
    t.write(0, source.popcnt());
    t.flags.set({ OF: 0, SF: 0, ZF: source.isZero(), AF: 0, PF: 0, CF: 0 });
  },
  andn: (t) => finish(t, t.read(1).not().and(t.read(2))),
  blsi: onLowestBit(
    (source) => source.and(source.neg()),
    (source) => source.ne(0),
  ),
  blsr: onLowestBit(
    (source) => source.and(source.sub(1)),
    (source) => source.isZero(),
  ),
  blsmsk: onLowestBit(
    (source) => source.xor(source.sub(1)),
    (source) => source.isZero(),
  ),
  bzhi(t) {
    const count = t.read(2).truncate(8);
    finish(t, lowBits(t.read(1), count), count.geU(t.bits(0)));
  },
  bextr(t) {
    const source = t.read(1);
    const control = t.read(2);
    const start = control.truncate(8);
    finish(t, lowBits(t.keep(select(start.geU(64), i64(0), source.shrU(start))), control.shrU(8).truncate(8)));
  },
  pdep: alongMask((source, maskBit, countBit) => select(source.and(countBit).isZero(), i64(0), maskBit)),
  pext: alongMask((source, maskBit, countBit) => select(source.and(maskBit).isZero(), i64(0), countBit)),
  // The result of a 16-bit BSWAP is undefined. Processors give 0.
  bswap: (t) => t.write(0, t.size(0) === 2 ? i64(0) : reverseBytes(t, t.read(0), t.size(0))),
  movbe: (t) => t.write(0, reverseBytes(t, t.read(1), t.size(0))),
  crc32(t) {
    const { code } = t;
    const remainder = code.temporary(t.read(0).truncate(32).xor(t.read(1)));
    const bitsLeft = code.temporary(i64(t.bits(1)));
    code.loop((again) => {
      // The eight bits of a byte contribute independently, so the host can work on them at once.
      const terms = BYTE_REMAINDERS.map((term, bit) =>
        remainder.value
          .shl(63 - bit)
          .shrS(63)
          .and(term),
      );
      code.assign(remainder, terms.reduce((sum, term) => sum.xor(term)).xor(remainder.value.shrU(8)));
      code.assign(bitsLeft, bitsLeft.value.sub(8));
      code.branchIf(bitsLeft.value.ne(0), again);
    });
    t.write(0, remainder.value);
  },
};
