import * as iced from 'iced-x86';
import { PREFIX_BYTES, REX, SEGMENT_PREFIX_BYTES } from './encode.ts';
import type { FlagEffects } from './flags.ts';
import { type Form, flagEffectsOf, formWithCode } from './forms.ts';
import type { Bitness } from './modes.ts';
import { DS, ES, type Register, register, registerWithId } from './registers.ts';

export const MAX_INSTRUCTION_LENGTH = 15;

export interface MemoryOperand {
  readonly kind: 'memory';
  /** Index of the segment register that applies, by default or by prefix. */
  readonly segment: number;
  /** Absent from a RIP-relative operand, whose displacement is already the whole address. */
  readonly base?: Register;
  readonly index?: Register;
  readonly scale: number;
  /** Signed, when there is a base or an index. */
  readonly displacement: bigint;
  readonly addressSize: Bitness;
  /** In bytes. */
  readonly size: number;
}

export interface ImmediateOperand {
  readonly kind: 'immediate';
  /** Extended to `size` bytes as the processor extends it, and then read as unsigned. */
  readonly value: bigint;
  readonly size: number;
}

export interface NearOperand {
  readonly kind: 'near';
  readonly target: bigint;
}

export type Operand =
  | { readonly kind: 'register'; readonly register: Register }
  | MemoryOperand
  | ImmediateOperand
  | NearOperand
  | { readonly kind: 'far'; readonly selector: number; readonly offset: bigint };

export interface Instruction {
  readonly form: Form;
  /** The offset in the code segment. */
  readonly address: bigint;
  readonly length: number;
  readonly bytes: Uint8Array;
  readonly operands: readonly Operand[];
  /** Also on a form that does not allow it. */
  readonly lock: boolean;
  /** REP or REPE. */
  readonly rep: boolean;
  readonly repne: boolean;
  /** The segment of an implicit operand that DS normally holds. */
  readonly dataSegment: number;
  /** Bytes by which it moves the stack pointer: negative for a push. */
  readonly stackChange: number;
}

/** `truncated`: the bytes end inside an instruction. `too-long`: prefixes take it past 15 bytes. */
export type DecodeFailure = 'invalid' | 'truncated' | 'too-long';

const IMMEDIATE_SIZES = new Map<iced.OpKind, number>([
  [iced.OpKind.Immediate8, 1],
  [iced.OpKind.Immediate8_2nd, 1],
  [iced.OpKind.Immediate16, 2],
  [iced.OpKind.Immediate8to16, 2],
  [iced.OpKind.Immediate32, 4],
  [iced.OpKind.Immediate8to32, 4],
  [iced.OpKind.Immediate64, 8],
  [iced.OpKind.Immediate8to64, 8],
  [iced.OpKind.Immediate32to64, 8],
]);

const STRING_OPERANDS = new Map<iced.OpKind, { pointer: string; alwaysEs?: true }>([
  [iced.OpKind.MemorySegSI, { pointer: 'si' }],
  [iced.OpKind.MemorySegESI, { pointer: 'esi' }],
  [iced.OpKind.MemorySegRSI, { pointer: 'rsi' }],
  [iced.OpKind.MemorySegDI, { pointer: 'di' }],
  [iced.OpKind.MemorySegEDI, { pointer: 'edi' }],
  [iced.OpKind.MemorySegRDI, { pointer: 'rdi' }],
  [iced.OpKind.MemoryESDI, { pointer: 'di', alwaysEs: true }],
  [iced.OpKind.MemoryESEDI, { pointer: 'edi', alwaysEs: true }],
  [iced.OpKind.MemoryESRDI, { pointer: 'rdi', alwaysEs: true }],
]);

function memoryOperand(decoded: iced.Instruction, size: number): MemoryOperand {
  const base = registerWithId(decoded.memoryBase);
  const index = registerWithId(decoded.memoryIndex);
  const sizedBy = base ?? (index?.kind === 'general' ? index : undefined);
  const addressSize = ((sizedBy?.size ?? decoded.memoryDisplSize) * 8) as Bitness;
  const isAbsolute = base?.kind === 'ip' || (!base && !index);
  const displacement = decoded.memoryDisplacement;
  return {
    kind: 'memory',
    segment: decoded.memorySegment - iced.Register.ES,
    base: isAbsolute ? undefined : base,
    index,
    scale: decoded.memoryIndexScale,
    displacement: isAbsolute ? BigInt.asUintN(addressSize, displacement) : BigInt.asIntN(addressSize, displacement),
    addressSize,
    size,
  };
}

function operandAt(decoded: iced.Instruction, position: number, form: Form, dataSegment: number): Operand {
  const kind = decoded.opKind(position);
  if (kind === iced.OpKind.Register) {
    return { kind: 'register', register: registerWithId(decoded.opRegister(position)) as Register };
  }
  if (kind === iced.OpKind.Memory) return memoryOperand(decoded, form.memorySize);
  const size = IMMEDIATE_SIZES.get(kind);
  if (size) return { kind: 'immediate', value: BigInt.asUintN(size * 8, decoded.immediate(position)), size };
  const string = STRING_OPERANDS.get(kind);
  if (string) {
    const base = register(string.pointer);
    const segment = string.alwaysEs ? ES : dataSegment;
    const addressSize = (base.size * 8) as Bitness;
    return { kind: 'memory', segment, base, scale: 1, displacement: 0n, addressSize, size: form.memorySize };
  }
  if (kind === iced.OpKind.FarBranch16 || kind === iced.OpKind.FarBranch32) {
    const offset = kind === iced.OpKind.FarBranch16 ? decoded.farBranch16 : decoded.farBranch32;
    return { kind: 'far', selector: decoded.farBranchSelector, offset: BigInt(offset) };
  }
  return { kind: 'near', target: decoded.nearBranchTarget };
}

function convert(
  decoded: iced.Instruction,
  form: Form,
  bytes: Uint8Array,
  bitness: Bitness,
  address: bigint,
): Instruction {
  const { length, segmentPrefix } = decoded;
  // 64-bit mode ignores these four prefixes, which shows in whether a non-canonical address raises #SS.
  const isIgnored = bitness === 64 && segmentPrefix !== iced.Register.None && segmentPrefix < iced.Register.FS;
  if (isIgnored) decoded.segmentPrefix = iced.Register.None;
  const dataSegment = isIgnored || segmentPrefix === iced.Register.None ? DS : segmentPrefix - iced.Register.ES;
  const own = new Uint8Array(length);
  for (let i = 0; i < length; i++) own[i] = bytes[i];
  const operands = new Array<Operand>(form.operands.length);
  for (let position = 0; position < operands.length; position++)
    operands[position] = operandAt(decoded, position, form, dataSegment);
  return {
    form,
    address,
    length,
    bytes: own,
    operands,
    lock: decoded.hasLockPrefix,
    rep: decoded.hasRepPrefix,
    repne: decoded.hasRepnePrefix,
    dataSegment,
    stackChange: decoded.stackPointerIncrement,
  };
}

const scratch = new iced.Instruction();

/** Decodes the first instruction of `bytes` and lends it to `use`, which must not keep it. For this folder only. */
export function withDecoded<T>(
  bytes: Uint8Array,
  bitness: Bitness,
  address: bigint,
  use: (decoded: iced.Instruction, decoder: iced.Decoder) => T,
): T {
  const decoder = new iced.Decoder(
    bitness,
    bytes.length > MAX_INSTRUCTION_LENGTH ? bytes.subarray(0, MAX_INSTRUCTION_LENGTH) : bytes,
    iced.DecoderOptions.None,
  );
  try {
    decoder.ip = address;
    decoder.decodeOut(scratch);
    return use(scratch, decoder);
  } finally {
    decoder.free();
  }
}

const LEGACY_PREFIXES: readonly number[] = [
  ...Object.values(PREFIX_BYTES).filter((byte) => byte !== PREFIX_BYTES.wait),
  ...SEGMENT_PREFIX_BYTES,
];
const isRex = (byte: number): boolean => (byte & 0xf0) === REX.BASE;

/** What `bytes` would start with if `prefix` had no effect. Gives nothing if they do not have that prefix. */
export function decodeIgnoring(
  prefix: number,
  bytes: Uint8Array,
  bitness: Bitness,
  address: bigint,
): Instruction | undefined {
  const opcodeAt = bytes.findIndex((byte) => !LEGACY_PREFIXES.includes(byte) && !(bitness === 64 && isRex(byte)));
  const rest = Uint8Array.from(bytes.subarray(0, MAX_INSTRUCTION_LENGTH)).filter(
    (byte, i) => byte !== prefix || i >= opcodeAt,
  );
  const skipped = Math.min(bytes.length, MAX_INSTRUCTION_LENGTH) - rest.length;
  // It must end where it did, for an operand that is relative to RIP.
  const instruction = skipped > 0 ? decode(rest, bitness, address + BigInt(skipped)) : undefined;
  if (typeof instruction !== 'object') return undefined;
  const length = instruction.length + skipped;
  return { ...instruction, address, length, bytes: Uint8Array.from(bytes.subarray(0, length)) };
}

/** iced rejects an illegal LOCK like any invalid opcode. We keep the instruction, to name the rule that it breaks. */
function decodeIllegalLock(bytes: Uint8Array, bitness: Bitness, address: bigint): Instruction | undefined {
  const instruction = decodeIgnoring(PREFIX_BYTES.lock, bytes, bitness, address);
  return instruction && { ...instruction, lock: true };
}

export function isLockLegal({ form, operands }: Instruction): boolean {
  return form.canLock && operands[0]?.kind === 'memory';
}

/** Decodes the instruction that `bytes` starts with. */
export function decode(bytes: Uint8Array, bitness: Bitness, address: bigint): Instruction | DecodeFailure {
  const result = withDecoded(bytes, bitness, address, (decoded, decoder): Instruction | DecodeFailure => {
    const { code } = decoded;
    if (code !== iced.Code.INVALID) return convert(decoded, formWithCode(code), bytes, bitness, address);
    if (decoded.length === MAX_INSTRUCTION_LENGTH) return 'too-long';
    return decoder.lastError === iced.DecoderError.NoMoreBytes ? 'truncated' : 'invalid';
  });
  return result === 'invalid' ? (decodeIllegalLock(bytes, bitness, address) ?? result) : result;
}

/** The flag effects of these very bytes, which can be narrower than their form's: a shift by 0 changes nothing. */
export function decodeFlagEffects(bytes: Uint8Array, bitness: Bitness): FlagEffects {
  return withDecoded(bytes, bitness, 0n, flagEffectsOf);
}
