// The interpreter runs the WebAssembly that careful code is made of, in a form with fixed-size operations: an opcode and
// an operand, both i32. Operations keep their WebAssembly opcode where they can. These are the others.

export const OPERATION_SIZE = 8;

export const OWN_OPERATIONS = {
  jump: 0xc5,
  jumpIfZero: 0xc6,
  jumpUnlessZero: 0xc7,
  /** Replaces the upper half of the constant before it. */
  setHighHalf: 0xc8,
  getVector: 0xc9,
  setVector: 0xca,
  nextInstruction: 0xcb,
  /** Runs a whole instruction in the compiled function whose target it is given. */
  callCompiled: 0xcc,
} as const;

/** Plus the index of a runtime function. */
export const FIRST_CALL = 0xcd;

/** The vector operations that ordinary code is full of. Any other makes its instruction be compiled. */
export const VECTOR_OPCODES = {
  load: 0x00,
  store: 0x0b,
  /** Its 16 bytes follow the operation, as do those of a shuffle. */
  constant: 0x0c,
  shuffle: 0x0d,
  extract64: 0x1d,
  replace64: 0x1e,
  equalBytes: 0x23,
  and: 0x4e,
  or: 0x50,
  xor: 0x51,
  load32: 0x5c,
  load64: 0x5d,
  byteMask: 0x64,
} as const;

export const FIRST_VECTOR_OPERATION = 0xe0;

const vectorOpcodes: readonly number[] = Object.values(VECTOR_OPCODES);

/** -1 for an opcode that is not in `VECTOR_OPCODES`. */
export function vectorOperation(opcode: number): number {
  const index = vectorOpcodes.indexOf(opcode);
  return index < 0 ? index : FIRST_VECTOR_OPERATION + index;
}

type Type = 'i32' | 'i64';

/** Runs of opcodes without immediates: first, last, the types of the operands, and that of the result. */
export const PLAIN_OPCODES: ReadonlyArray<readonly [number, number, readonly Type[], Type]> = [
  [0x45, 0x45, ['i32'], 'i32'],
  [0x46, 0x4f, ['i32', 'i32'], 'i32'],
  [0x50, 0x50, ['i64'], 'i32'],
  [0x51, 0x5a, ['i64', 'i64'], 'i32'],
  [0x67, 0x69, ['i32'], 'i32'],
  [0x6a, 0x78, ['i32', 'i32'], 'i32'],
  [0x79, 0x7b, ['i64'], 'i64'],
  [0x7c, 0x8a, ['i64', 'i64'], 'i64'],
  [0xa7, 0xa7, ['i64'], 'i32'],
  [0xac, 0xad, ['i32'], 'i64'],
  [0xc2, 0xc4, ['i64'], 'i64'],
];

/** By opcode, the bytes that each integer load and store moves. The loads zero-extend. */
export const LOAD_SIZES: ReadonlyMap<number, number> = new Map([
  [0x28, 4],
  [0x29, 8],
  [0x2f, 2],
  [0x31, 1],
  [0x33, 2],
  [0x35, 4],
]);
export const STORE_SIZES: ReadonlyMap<number, number> = new Map([
  [0x36, 4],
  [0x37, 8],
  [0x3c, 1],
  [0x3d, 2],
  [0x3e, 4],
]);

/** Every value takes this much, on the stack and as a local. */
export const VALUE_SIZE = 16;
