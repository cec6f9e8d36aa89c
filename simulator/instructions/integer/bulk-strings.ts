import type { MemoryOperand } from '../../../isa/decode.ts';
import { RFLAGS } from '../../../isa/flags.ts';
import { RCX, type Register } from '../../../isa/registers.ts';
import { SEGMENT, SYSTEM_FLAGS } from '../../cpu/slots.ts';
import { PAGE_SIZE } from '../../memory/layout.ts';
import { STRING_RUN } from '../../translator/string-runs.ts';
import type { Translation } from '../../translator/translation.ts';
import { type I32, type I64, i32, i64, select } from '../../wasm/values.ts';

/** Below this many elements, the loop in generated code is quicker than a call. */
const BULK_THRESHOLD = 17;

const isBackward = (t: Translation): I32 => t.get(SYSTEM_FLAGS).and(RFLAGS.DF);

/** Moves the pointers on by a number of elements. */
export function advancePointers(t: Translation, operands: readonly MemoryOperand[], elements: I64): void {
  const bytes = elements.mul(operands[0].size);
  const stride = t.keep(select(isBackward(t), bytes.neg(), bytes));
  for (const { base } of operands) t.writeRegister(base as Register, t.readRegister(base as Register).add(stride));
}

/** How many elements of an operand come before its pointer wraps or its segment ends. It gives a bound for each. */
function roomFor(t: Translation, operand: MemoryOperand, isWrite: boolean): I64[] {
  const { segment, size, addressSize } = operand;
  const offset = t.keep(t.offsetOf(operand));
  const within = (start: I64, span: I64): I64 => {
    const [below, above] = [offset.sub(start).add(size), start.add(span).sub(offset)];
    const isInside = below.geS(size).and(above.geS(size));
    return select(isInside, select(isBackward(t), below, above).shrU(Math.log2(size)), i64(0));
  };
  const { start, readSpan, writeSpan } = SEGMENT[segment];
  return [
    ...(addressSize < 64 ? [within(i64(0), i64(2 ** addressSize))] : []),
    ...(t.context.mode === 'long' ? [] : [within(t.get(start), t.get(isWrite ? writeSpan : readSpan))]),
  ];
}

/**
 * Does many repetitions of MOVS, STOS, CMPS or SCAS at once, with just the effect and the time of doing them singly. One
 * more must follow, and sets the flags.
 */
export function repeatInBulk(t: Translation, operands: readonly MemoryOperand[], writes: boolean): void {
  if (t.context.checksAlignment) return;
  const [first, second] = operands;
  const counterSize = first.addressSize / 8;
  const count = t.general(RCX, counterSize);
  t.runAhead(count.geU(BULK_THRESHOLD), (spareTicks) => {
    const limit = t.code.temporary(select(count.ltU(PAGE_SIZE), count, i64(PAGE_SIZE)));
    const rooms = operands.flatMap((operand) => roomFor(t, operand, writes && operand === first));
    for (const room of [spareTicks.toI64Signed().add(1), ...rooms].map((bound) => t.keep(bound)))
      t.code.assign(limit, select(room.ltS(limit.value), room, limit.value));
    const kind =
      Math.log2(first.size) |
      (writes ? STRING_RUN.WRITES : 0) |
      (second ? STRING_RUN.HAS_SOURCE : 0) |
      (t.instruction.repne ? STRING_RUN.UNTIL_EQUAL : 0) |
      (t.context.cpl === 3 ? STRING_RUN.USER : 0);
    const linearOf = (operand: MemoryOperand): I64 => t.uncheckedLinear(operand.segment, t.offsetOf(operand));
    const done = t.runStrings(
      linearOf(first),
      second ? linearOf(second) : t.read(writes ? 1 : 0),
      limit.value.toI32(),
      select(isBackward(t), i32(kind | STRING_RUN.BACKWARD), i32(kind)),
    );
    t.when(done, () => {
      advancePointers(t, operands, done.toI64());
      t.setGeneral(RCX, counterSize, count.sub(done.toI64()));
    });
    return done;
  });
}
