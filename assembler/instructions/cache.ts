import { Problem } from '../core/problem.ts';
import { survivesExtension } from '../core/ranges.ts';
import { type Encoding, type EncodingContext, encodeInstruction } from './encoding.ts';
import type { Instruction, MemoryOperand, Operand, OperandValues } from './instruction.ts';
import { BASE_GROUPS, fillRegisters, INDEX_GROUPS, OPERAND_GROUPS } from './register-fields.ts';

const MAX_ENTRIES = 100_000;
const INT32_MAX = 0x7fff_ffff;
const KINDS = { register: 0, memory: 1, immediate: 2, far: 3 } as const;

/** Appends a field of `bits` bits to a key. */
const pack = (key: number, bits: number, field: number): number => (key << bits) | field;

/** Values of one class get the same form and the same size of field. A class has 7 bits. */
function valueClass(value: bigint | undefined): number {
  if (value === undefined) return 0;
  const number = Number(value);
  if (number >= -128 && number <= 127) return number < 0 ? 1 : number <= 3 ? 2 + number : 6;
  // A positive 32-bit value is unremarkable, unless its low word is a small number.
  if (number > 0 && number <= INT32_MAX && ((number + 128) & 0xffff) > 0xff) return 7;
  const traits = [
    survivesExtension(value, 1, 2),
    survivesExtension(value, 1, 4),
    survivesExtension(value, 4, 8),
    BigInt.asUintN(16, value) === 0n,
    BigInt.asUintN(32, value) === 0n,
    BigInt.asUintN(32, value) === value,
  ];
  return traits.reduce((key, trait) => pack(key, 1, Number(trait)), 1);
}

/**
 * A tree with a level for each part of an instruction's shape, in which a register stands for its whole group. Small
 * numbers make far cheaper keys than strings.
 */
class Shape {
  encoding: Encoding | undefined = undefined;
  private children: Map<unknown, Shape> | undefined = undefined;

  with(part: unknown): Shape {
    this.children ??= new Map();
    let child = this.children.get(part);
    if (!child) {
      child = new Shape();
      this.children.set(part, child);
    }
    return child;
  }
}

function withMemory(shape: Shape, operand: MemoryOperand, value: bigint | undefined): Shape {
  const { base, index, scale = 1, segment, size, displacementSize, broadcast, prefersRelative } = operand;
  // No real scale is 0, so it stands for all that are too wild for their field.
  let key = pack(pack(valueClass(value), 4, scale > 0 && scale <= 8 ? scale : 0), 1, prefersRelative ? 1 : 0);
  key = pack(pack(key, 8, base ? BASE_GROUPS[base.id] : 0), 8, index ? INDEX_GROUPS[index.id] : 0);
  const plain = shape.with(pack(key, 2, KINDS.memory)).with(size);
  return segment || displacementSize || broadcast !== undefined
    ? plain.with(`${segment?.id} ${displacementSize} ${broadcast}`)
    : plain;
}

function withOperand(shape: Shape, operand: Operand, value: bigint | undefined): Shape {
  if (operand.kind === 'register') return shape.with(pack(OPERAND_GROUPS[operand.register.id], 2, KINDS.register));
  if (operand.kind === 'memory') return withMemory(shape, operand, value);
  if (operand.kind === 'far') return shape.with(KINDS.far);
  const written = pack(operand.size ?? 0, 1, operand.isStrict ? 1 : 0);
  return shape.with(pack(pack(written, 7, valueClass(value)), 2, KINDS.immediate));
}

/** Most instructions have none of these, and skip their levels. */
function withModifiers(plain: Shape, instruction: Instruction): Shape {
  const { prefixes, operandSize, addressSize, distance, mask, zeroing, rounding, encoding, direction } = instruction;
  let shape = distance ? plain.with(distance) : plain;
  // These keys are negative, and those of operands are not.
  if (operandSize || addressSize) shape = shape.with(-pack(operandSize ?? 0, 8, addressSize ?? 0));
  if (!(prefixes || mask || zeroing || rounding || encoding || direction)) return shape;
  const { leading, wait, lock, repeat, segment, operandSize: forcedSize, rex } = prefixes ?? {};
  const written = [leading?.join(' '), wait, lock, repeat, segment?.id, forcedSize, rex];
  return shape.with([...written, mask?.id, zeroing, rounding, encoding, direction].join());
}

/** Whether EVEX can compress a displacement depends on its exact value. */
function withDisplacement(shape: Shape, { operands }: Instruction, values: OperandValues): Shape {
  const value = values[operands.findIndex(({ kind }) => kind === 'memory')];
  return shape.with('displacement').with(value);
}

let root = new Shape();
let misses = 0;
let latest: { readonly context: EncodingContext; readonly shape: Shape } | undefined;

function shapeOf(instruction: Instruction, values: OperandValues, context: EncodingContext): Shape {
  if (latest?.context !== context) {
    latest = { context, shape: root.with(context.policy).with(context.bitness).with(context.cpu) };
  }
  const { mnemonic, operands } = instruction;
  let shape = withModifiers(latest.shape.with(mnemonic), instruction);
  for (let i = 0; i < operands.length; i++) shape = withOperand(shape, operands[i], values[i]);
  return shape;
}

function withRegisters(encoding: Encoding, operands: readonly Operand[]): Encoding {
  const { form, fields, problems, registerFields } = encoding;
  if (!registerFields?.length) return encoding;
  const bytes = encoding.bytes.slice();
  fillRegisters(bytes, registerFields, operands);
  return { form, bytes, fields, problems, registerFields };
}

function encodeInto(
  shape: Shape,
  instruction: Instruction,
  values: OperandValues,
  context: EncodingContext,
): Encoding | Problem {
  if (++misses % MAX_ENTRIES === 0) {
    root = new Shape();
    latest = undefined;
  }
  const encoding = encodeInstruction(instruction, values, context);
  // A problem points at its own line, so it cannot be shared.
  const isShareable = !(encoding instanceof Problem) && encoding.problems.length === 0 && encoding.registerFields;
  if (isShareable) shape.encoding = encoding;
  return encoding;
}

/** Programs repeat few shapes many times, and an editor assembles the same program again and again. */
export function cachedEncoding(
  instruction: Instruction,
  values: OperandValues,
  context: EncodingContext,
): Encoding | Problem {
  const shape = shapeOf(instruction, values, context);
  const exact = shape.encoding?.form.encoding === 'EVEX' ? withDisplacement(shape, instruction, values) : shape;
  return exact.encoding
    ? withRegisters(exact.encoding, instruction.operands)
    : encodeInto(exact, instruction, values, context);
}
