import { CODE_BITMAP, PAGE_MASK, PAGE_SIZE } from '../memory/layout.ts';
import { FunctionBuilder, type Signature } from '../wasm/function.ts';
import { load } from '../wasm/loads.ts';
import { i8x16, i64x2 } from '../wasm/simd.ts';
import { type I32, type I64, i32, i64, select, type V128, type Value } from '../wasm/values.ts';
import { lookUpTlb, tlbTableFor } from './memory-access.ts';

/** The low two bits hold the logarithm of the element size. */
export const STRING_RUN = {
  SIZE_SHIFT: 3,
  /** It copies or fills. Otherwise it compares. */
  WRITES: 1 << 2,
  /** The second operand is an address. Otherwise it is the value of every element. */
  HAS_SOURCE: 1 << 3,
  UNTIL_EQUAL: 1 << 4,
  BACKWARD: 1 << 5,
  USER: 1 << 6,
} as const;

export const STRING_RUN_SIGNATURE: Signature = { parameters: ['i64', 'i64', 'i32', 'i32'], result: 'i32' };

const VECTOR_SIZE = 16;
const MEMORY_COPY = [0xfc, 0x0a, 0, 0];

const smaller = (a: I32, b: I32): I32 => select(a.ltU(b), a, b);

/**
 * Does all but the last of some repetitions of a string instruction, and returns how many that is. It takes the two
 * operands, the most repetitions, and `STRING_RUN`. It keeps to pages that are in the TLB, so that neither these
 * repetitions nor the next can fault or pass a watch.
 */
export function buildStringRun(): FunctionBuilder {
  const code = new FunctionBuilder(STRING_RUN_SIGNATURE);
  const [first, second] = [code.parameter(0, 'i64').value, code.parameter(1, 'i64').value];
  const count = code.parameter(2, 'i32');
  const has = (flag: number): I32 => code.parameter(3, 'i32').value.and(flag);
  const shift = code.keep(has(STRING_RUN.SIZE_SHIFT));
  const size = code.keep(i32(1).shl(shift));
  const giveUpIf = (condition: I32): void => code.when(condition, () => code.return(i32(0)));
  giveUpIf(count.value.leS(0));

  const locate = (linear: I64, isWrite: I32): I32 => {
    const { misses, host } = lookUpTlb(code, tlbTableFor(has(STRING_RUN.USER), isWrite), linear, size.toI64());
    giveUpIf(misses);
    const offset = linear.toI32().and(PAGE_MASK);
    const room = select(has(STRING_RUN.BACKWARD), offset.add(size), i32(PAGE_SIZE).sub(offset));
    code.assign(count, smaller(count.value, room.shrU(shift)));
    return host;
  };
  const target = code.temporary(locate(first, has(STRING_RUN.WRITES)));
  const source = code.local('i32');
  code.when(has(STRING_RUN.HAS_SOURCE), () => code.assign(source, locate(second, i32(0))));
  const length = code.temporary(count.value.sub(1).shl(shift));
  giveUpIf(length.value.ltS(VECTOR_SIZE));

  const bySize = <T extends Value>(choices: readonly T[]): T =>
    choices.reduce<T>((others, choice, log) => select(shift.eq(log), choice, others), choices[0]);
  const repeater = bySize([0x0101_0101_0101_0101n, 0x0001_0001_0001_0001n, 0x1_0000_0001n, 1n].map(i64));
  const pattern = code.keep(i64x2.splat(second.mul(repeater)));
  const done = code.temporary(i32(0));

  const write = (): void => {
    code.when(has(STRING_RUN.HAS_SOURCE), () => {
      // A destination just ahead of its source reads back what it has written, which a block copy would not.
      const lead = select(has(STRING_RUN.BACKWARD), source.value.sub(target.value), target.value.sub(source.value));
      code.when(lead, () => code.assign(length, smaller(length.value, lead.shrU(shift).shl(shift))));
    });
    code.when(has(STRING_RUN.BACKWARD), () => {
      for (const pointer of [target, source]) code.assign(pointer, pointer.value.add(size).sub(length.value));
    });
    const codeBits = code.temporary(target.value.shrU(3));
    code.loop((again) => {
      giveUpIf(load('i64', codeBits.value, CODE_BITMAP).ne(0));
      code.assign(codeBits, codeBits.value.add(8));
      code.branchIf(codeBits.value.leU(target.value.add(length.value).shrU(3)), again);
    });
    code.when(
      has(STRING_RUN.HAS_SOURCE),
      () => code.statement(MEMORY_COPY, target.value, source.value, length.value),
      fill,
    );
    code.return(length.value.shrU(shift));
  };
  const fill = (): void => {
    const lastStart = code.keep(length.value.sub(VECTOR_SIZE));
    code.store(target.value.add(lastStart), 0, pattern);
    code.loop((again) => {
      code.store(target.value.add(done.value), 0, pattern);
      code.assign(done, done.value.add(VECTOR_SIZE));
      code.branchIf(done.value.ltU(lastStart), again);
    });
  };
  code.when(has(STRING_RUN.WRITES), write);

  giveUpIf(has(STRING_RUN.BACKWARD));
  const elementStarts = code.keep(bySize([0xffff, 0x5555, 0x1111, 0x0101].map(i32)));
  const unwanted = code.keep(select(has(STRING_RUN.UNTIL_EQUAL), i32(0), elementStarts));
  code.loop((again) => {
    const next = (pointer: I32): V128 => load('v128', pointer.add(done.value));
    const other = code.temporary(pattern);
    code.when(has(STRING_RUN.HAS_SOURCE), () => code.assign(other, next(source.value)));
    const equal = code.temporary(i8x16.bitmask(i8x16.eq(next(target.value), other.value)));
    for (const width of [1, 2, 4]) code.assign(equal, equal.value.and(equal.value.shrU(size.sub(1).and(width))));
    const stops = code.keep(equal.value.and(elementStarts).xor(unwanted));
    code.when(stops, () => code.return(smaller(done.value.add(stops.ctz()), length.value).shrU(shift)));
    code.assign(done, done.value.add(VECTOR_SIZE));
    code.branchIf(done.value.ltU(length.value), again);
  });
  code.return(length.value.shrU(shift));
  return code;
}
