import { divideByZero, quotientTooLarge } from '../../../isa/exceptions/operation.ts';
import { RAX } from '../../../isa/registers.ts';
import { Fault } from '../../cpu/fault.ts';
import type { Helper } from '../../translator/helpers.ts';
import type { Subroutine } from '../../translator/tier.ts';
import type { Family, Translation } from '../../translator/translation.ts';
import { FunctionBuilder } from '../../wasm/function.ts';
import { type I32, type I64, i64, select } from '../../wasm/values.ts';
import { highAccumulator } from './multiply.ts';

/** The whole instruction, for operands of any value. */
const divideSlowly =
  (size: number, signed: boolean): Helper<void> =>
  (cpu, high, low, source) => {
    const bits = size * 8;
    const read = signed ? BigInt.asIntN : BigInt.asUintN;
    const dividend = read(2 * bits, (high << BigInt(bits)) | low);
    const divisor = read(bits, source);
    if (divisor === 0n) throw new Fault(divideByZero, {});
    const quotient = dividend / divisor;
    if (read(bits, quotient) !== quotient) throw new Fault(quotientTooLarge, { dividend, divisor, bits, signed });
    cpu.setGeneral(RAX, size, quotient);
    cpu.writeRegister(highAccumulator(size), dividend % divisor);
  };

/** The quotient of high:low by a divisor above `high`: long division with two digits of 32 bits. */
export function quotient128(code: FunctionBuilder, high: I64, low: I64, source: I64): I64 {
  // With the divisor's top bit set, a digit that is guessed from its upper half is at most 2 too large.
  const shift = code.keep(source.clz());
  const divisor = code.keep(source.shl(shift));
  const rest = code.temporary(high.shl(shift).or(low.shrU(1).shrU(shift.xor(63))));
  const nextDigit = (incoming: I64): I64 => {
    const digit = code.temporary(rest.value.divU(divisor.shrU(32)));
    const available = code.keep(
      rest.value
        .sub(digit.value.mul(divisor.shrU(32)))
        .shl(32)
        .or(incoming),
    );
    const needed = code.keep(digit.value.mul(divisor.truncate(32)));
    const excess = needed.sub(available).gtU(divisor).add(1).toI64();
    code.assign(digit, digit.value.sub(select(needed.gtU(available), excess, i64(0))));
    code.assign(rest, rest.value.shl(32).or(incoming).sub(digit.value.mul(divisor)));
    return digit.value;
  };
  const upper = nextDigit(low.shl(shift).shrU(32));
  return upper.shl(32).or(nextDigit(low.shl(shift).truncate(32)));
}

const divide128: Subroutine = () => {
  const code = new FunctionBuilder({ parameters: ['i64', 'i64', 'i64'], result: 'i64' });
  const [high, low, source] = [0, 1, 2].map((index) => code.parameter(index, 'i64').value);
  code.return(quotient128(code, high, low, source));
  return code;
};

interface Division {
  readonly high: I64;
  readonly low: I64;
  readonly divisor: I64;
  readonly bits: number;
  /** Leaves the rest of the instruction to the helper, which also raises #DE. */
  leaveIf(condition: I32): void;
}

function unsignedQuotient(t: Translation, { high, low, divisor, bits, leaveIf }: Division): I64 {
  leaveIf(high.geU(divisor));
  if (bits < 64) return t.keep(high.shl(bits).or(low).divU(divisor));
  const quotient = t.code.temporary(low);
  t.when(
    high.isZero(),
    () => t.code.assign(quotient, low.divU(divisor)),
    () => t.code.assign(quotient, t.invoke('i64', divide128, high, low, divisor)),
  );
  return quotient.value;
}

function signedQuotient(t: Translation, { high, low, divisor, bits, leaveIf }: Division): I64 {
  const dividend = t.keep(
    bits === 64
      ? low
      : high
          .shl(bits)
          .or(low)
          .signExtend(2 * bits),
  );
  const by = t.keep(divisor.signExtend(bits));
  // WebAssembly traps on both of these.
  leaveIf(select(by.eq(-1), dividend.eq(1n << 63n), by.isZero()));
  if (bits === 64) leaveIf(high.ne(low.shrS(63)));
  const quotient = t.keep(dividend.divS(by));
  if (bits < 64) leaveIf(quotient.signExtend(bits).ne(quotient));
  return quotient;
}

function divide(t: Translation, signed: boolean): void {
  const size = t.size(0);
  const divisor = t.read(0);
  const low = t.general(RAX, size);
  const high = t.readRegister(highAccumulator(size));
  const leaveIf = (condition: I32): void => t.finishRarely(condition, divideSlowly(size, signed), high, low, divisor);
  const quotient = (signed ? signedQuotient : unsignedQuotient)(t, { high, low, divisor, bits: size * 8, leaveIf });
  t.setGeneral(RAX, size, quotient);
  t.writeRegister(highAccumulator(size), low.sub(quotient.mul(divisor)));
}

export const divisions: Family = {
  div: (t) => divide(t, false),
  idiv: (t) => divide(t, true),
};
