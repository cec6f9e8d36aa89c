import { hex } from './problem.ts';
import type { Blank } from './statement.ts';

/** Whether the low `extendsTo` bytes of the value are the sign extension of its low `size` bytes. */
export function survivesExtension(value: bigint, size: number, extendsTo: number): boolean {
  return BigInt.asIntN(size * 8, value) === BigInt.asIntN(extendsTo * 8, value);
}

/** As lenient as NASM: `and al, ~0x80` is -129, and nobody calls that an overflow. */
function fitsIn(value: bigint, size: number): boolean {
  if (size >= 8) return true;
  const excess = value >> BigInt(size * 8);
  return excess === 0n || excess === -1n;
}

export function fits(value: bigint, { size, extendsTo }: Blank): boolean {
  const number = Number(value);
  const half = size >= 4 ? 0x8000_0000 : size === 2 ? 0x8000 : 0x80;
  if (number >= -half && number < half) return true;
  return extendsTo ? survivesExtension(value, size, extendsTo) && fitsIn(value, extendsTo) : fitsIn(value, size);
}

const shown = (value: bigint): string => (value > -0x10000n && value < 0x10000n ? `${value}` : hex(value));

/** The code and the message for a value that does not fit. */
export function describeMisfit(value: bigint, blank: Blank): ['truncated-value' | 'sign-extended', string] {
  const { extendsTo, role } = blank;
  // The short form of a longer immediate has the faults of that one.
  const longSize = Math.min(extendsTo ?? 0, 4);
  const size = blank.size === 1 && extendsTo && survivesExtension(value, 1, longSize) ? longSize : blank.size;
  const bits = size * 8;
  const advice = extendsTo === 8 && size === 4 ? ' Load it into a 64-bit register with `mov` first.' : '';
  if (extendsTo && BigInt.asUintN(bits, value) === value) {
    const extended = hex(BigInt.asUintN(extendsTo * 8, BigInt.asIntN(bits, value)));
    return [
      'sign-extended',
      `This ${role} has ${bits} bits, which the processor sign-extends, so ${hex(value)} acts as ${extended}.${advice}`,
    ];
  }
  return [
    'truncated-value',
    `${shown(value)} does not fit in ${bits} bits, and is cut to ${shown(BigInt.asUintN(bits, value))}.${advice}`,
  ];
}

export function storeLittleEndian(
  bytes: Uint8Array | number[],
  offset: number,
  size: number,
  value: bigint | number,
): void {
  let rest = Number(value);
  if (Number.isSafeInteger(rest)) {
    for (let i = 0; i < size; i++, rest = Math.floor(rest / 256)) bytes[offset + i] = rest & 0xff;
  } else {
    for (let i = 0; i < size; i++) bytes[offset + i] = Number((BigInt(value) >> BigInt(8 * i)) & 0xffn);
  }
}
