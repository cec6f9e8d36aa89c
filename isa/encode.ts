import * as iced from 'iced-x86';
import type { Form, OperandKind } from './forms.ts';
import type { Bitness } from './modes.ts';
import { R8, type Register } from './registers.ts';

export const ROUNDING_MODES = ['rn', 'rd', 'ru', 'rz'] as const;

/** `sae` suppresses exceptions and leaves the rounding to MXCSR. */
export type Rounding = (typeof ROUNDING_MODES)[number] | 'sae';

export interface Address {
  readonly base?: Register;
  readonly index?: Register;
  readonly scale: number;
  /** In bytes. A base that cannot do without a displacement gets one. */
  readonly displacementSize: number;
}

export interface EncodeRequest {
  readonly form: Form;
  readonly bitness: Bitness;
  /** By operand of the form. An immediate that is left out, like every displacement, is encoded as a blank to fill. */
  readonly operands: ReadonlyArray<Register | bigint | undefined>;
  /** For the operand that may be memory, if no register is given for it. */
  readonly address?: Address;
  readonly addressSize: Bitness;
  readonly mask?: Register;
  readonly zeroing?: boolean;
  readonly broadcast?: boolean;
  readonly rounding?: Rounding;
  readonly threeByteVex?: boolean;
}

/** The prefixes stand apart, because each assembler has its own order for them. */
export interface MachineCode {
  readonly hasOperandSizePrefix: boolean;
  readonly hasAddressSizePrefix: boolean;
  /** The 66, F2 or F3 that is part of the opcode. */
  readonly mandatoryPrefix?: number;
  /** 0 if there is none. */
  readonly rex: number;
  /** From the opcode, or from the VEX, XOP or EVEX prefix, to the end. */
  readonly body: Uint8Array;
  /** Where the displacement is in the body. */
  readonly displacementOffset: number;
  readonly displacementSize: number;
}

export const PREFIX_BYTES = {
  wait: 0x9b,
  lock: 0xf0,
  repne: 0xf2,
  rep: 0xf3,
  operandSize: 0x66,
  addressSize: 0x67,
} as const;

/** By index of the segment register. */
export const SEGMENT_PREFIX_BYTES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65] as const;

export const REX = { BASE: 0x40, W: 8, R: 4, X: 2, B: 1 } as const;

const VALUE_KINDS: Partial<Record<OperandKind, iced.OpKind>> = {
  imm4_m2z: iced.OpKind.Immediate8,
  imm8: iced.OpKind.Immediate8,
  imm8_const_1: iced.OpKind.Immediate8,
  imm8sex16: iced.OpKind.Immediate8to16,
  imm8sex32: iced.OpKind.Immediate8to32,
  imm8sex64: iced.OpKind.Immediate8to64,
  imm16: iced.OpKind.Immediate16,
  imm32: iced.OpKind.Immediate32,
  imm32sex64: iced.OpKind.Immediate32to64,
  imm64: iced.OpKind.Immediate64,
};

const BRANCH_KINDS: Partial<Record<OperandKind, iced.OpKind>> = {
  br16_1: iced.OpKind.NearBranch16,
  br16_2: iced.OpKind.NearBranch16,
  brdisp_2: iced.OpKind.NearBranch16,
  br32_1: iced.OpKind.NearBranch32,
  br32_4: iced.OpKind.NearBranch32,
  brdisp_4: iced.OpKind.NearBranch32,
  br64_1: iced.OpKind.NearBranch64,
  br64_4: iced.OpKind.NearBranch64,
  farbr2_2: iced.OpKind.FarBranch16,
  farbr4_2: iced.OpKind.FarBranch32,
};

const STRING_KINDS: Partial<Record<OperandKind, Record<Bitness, iced.OpKind>>> = {
  seg_rSI: { 16: iced.OpKind.MemorySegSI, 32: iced.OpKind.MemorySegESI, 64: iced.OpKind.MemorySegRSI },
  seg_rDI: { 16: iced.OpKind.MemorySegDI, 32: iced.OpKind.MemorySegEDI, 64: iced.OpKind.MemorySegRDI },
  es_rDI: { 16: iced.OpKind.MemoryESDI, 32: iced.OpKind.MemoryESEDI, 64: iced.OpKind.MemoryESRDI },
};

const TABLE_BASES = { 16: iced.Register.BX, 32: iced.Register.EBX, 64: iced.Register.RBX } as const;

function setAddress(instruction: iced.Instruction, kind: OperandKind, { address, addressSize }: EncodeRequest): void {
  if (kind === 'seg_rBX_al') {
    instruction.memoryBase = TABLE_BASES[addressSize];
    instruction.memoryIndex = iced.Register.AL;
  } else if (address) {
    instruction.memoryBase = address.base?.id ?? iced.Register.None;
    instruction.memoryIndex = address.index?.id ?? iced.Register.None;
    instruction.memoryIndexScale = address.scale;
    // iced names a full displacement by the size of the address, even where only 32 bits of it are encoded.
    instruction.memoryDisplSize = address.displacementSize > 1 ? addressSize / 8 : address.displacementSize;
  }
}

function setOperand(instruction: iced.Instruction, position: number, request: EncodeRequest): void {
  const kind = request.form.operands[position];
  const operand = request.operands[position];
  const valueKind = VALUE_KINDS[kind];
  if (typeof operand === 'object') {
    instruction.setOpRegister(position, operand.id);
  } else if (valueKind !== undefined) {
    const isSecond = kind === 'imm8' && position > 0 && request.form.operands[position - 1].startsWith('imm');
    instruction.setOpKind(position, isSecond ? iced.OpKind.Immediate8_2nd : valueKind);
    instruction.setImmediateI32(position, kind === 'imm8_const_1' ? 1 : Number(operand ?? 0n));
  } else if (kind.startsWith('xbegin')) {
    instruction.setOpKind(position, request.bitness === 64 ? iced.OpKind.NearBranch64 : iced.OpKind.NearBranch32);
  } else {
    const opKind = BRANCH_KINDS[kind] ?? STRING_KINDS[kind]?.[request.addressSize] ?? iced.OpKind.Memory;
    instruction.setOpKind(position, opKind);
    if (opKind === iced.OpKind.Memory) setAddress(instruction, kind, request);
  }
}

function setDecorators(instruction: iced.Instruction, { mask, zeroing, broadcast, rounding }: EncodeRequest): void {
  if (mask) instruction.opMask = mask.id;
  if (zeroing) instruction.zeroingMasking = true;
  if (broadcast) instruction.isBroadcast = true;
  if (rounding === 'sae') instruction.suppressAllExceptions = true;
  else if (rounding)
    instruction.roundingControl = iced.RoundingControl.RoundToNearest + ROUNDING_MODES.indexOf(rounding);
}

interface EncodingFacts {
  readonly mandatoryPrefix?: number;
  readonly tuple: readonly number[];
}

const MANDATORY_PREFIXES: Partial<Record<iced.MandatoryPrefix, number>> = {
  [iced.MandatoryPrefix.P66]: PREFIX_BYTES.operandSize,
  [iced.MandatoryPrefix.PF2]: PREFIX_BYTES.repne,
  [iced.MandatoryPrefix.PF3]: PREFIX_BYTES.rep,
};

const factsByForm = new Map<Form, EncodingFacts>();

function factsOf(form: Form): EncodingFacts {
  let facts = factsByForm.get(form);
  if (!facts) {
    const info = iced.CodeExt.opCode(form.code);
    facts = {
      mandatoryPrefix: form.encoding === 'Legacy' ? MANDATORY_PREFIXES[info.mandatoryPrefix] : undefined,
      // `N16b4` stands for 16 bytes, or 4 with a broadcast.
      tuple: form.encoding === 'EVEX' ? iced.TupleType[info.tupleType].slice(1).split('b').map(Number) : [1],
    };
    info.free();
    factsByForm.set(form, facts);
  }
  return facts;
}

/** The N of EVEX's disp8*N, by which a one-byte displacement is multiplied. It is 1 for other encodings. */
export function displacementUnit(form: Form, broadcast: boolean): number {
  const { tuple } = factsOf(form);
  return broadcast ? (tuple[1] ?? tuple[0]) : tuple[0];
}

const SPLIT_PREFIXES: ReadonlySet<number> = new Set([
  PREFIX_BYTES.operandSize,
  PREFIX_BYTES.addressSize,
  PREFIX_BYTES.rep,
  PREFIX_BYTES.repne,
]);

/** iced 1.21 leaves out the REX prefix of a 3DNow! instruction whose address uses R8 to R15. */
function forgottenRex(form: Form, address: Address | undefined): number {
  if (form.encoding !== 'D3NOW') return 0;
  const bits = ((address?.base?.index ?? 0) >= R8 ? REX.B : 0) | ((address?.index?.index ?? 0) >= R8 ? REX.X : 0);
  return bits && REX.BASE | bits;
}

function split(
  bytes: Uint8Array,
  offsets: iced.ConstantOffsets | undefined,
  { form, bitness, address }: EncodeRequest,
): MachineCode {
  const { mandatoryPrefix } = factsOf(form);
  let start = form.hasWaitPrefix ? 1 : 0;
  let hasOperandSizePrefix = false;
  let hasAddressSizePrefix = false;
  for (; SPLIT_PREFIXES.has(bytes[start]); start++) {
    hasOperandSizePrefix ||= bytes[start] === PREFIX_BYTES.operandSize && bytes[start] !== mandatoryPrefix;
    hasAddressSizePrefix ||= bytes[start] === PREFIX_BYTES.addressSize;
  }
  const rex = bitness === 64 && (bytes[start] & 0xf0) === REX.BASE ? bytes[start++] : forgottenRex(form, address);
  return {
    hasOperandSizePrefix,
    hasAddressSizePrefix,
    mandatoryPrefix,
    rex,
    body: start === 0 ? bytes : bytes.slice(start),
    displacementOffset: (offsets?.displacementOffset ?? start) - start,
    displacementSize: offsets?.displacementSize ?? 0,
  };
}

const encoders: Partial<Record<Bitness, iced.Encoder>> = {};

/** Gives iced's own words if the operands cannot be encoded. The WAIT of a form such as `finit` is left out. */
export function encode(request: EncodeRequest): MachineCode | string {
  encoders[request.bitness] ??= new iced.Encoder(request.bitness);
  const encoder = encoders[request.bitness] as iced.Encoder;
  const instruction = new iced.Instruction();
  try {
    instruction.code = request.form.code;
    for (let position = 0; position < request.form.operands.length; position++) {
      setOperand(instruction, position, request);
    }
    setDecorators(instruction, request);
    encoder.preventVEX2 = request.threeByteVex ?? false;
    encoder.encode(instruction, 0n);
    const offsets = request.address && encoder.getConstantOffsets();
    const code = split(encoder.takeBuffer(), offsets, request);
    offsets?.free();
    return code;
  } catch (error) {
    encoder.takeBuffer();
    return error instanceof Error ? error.message : String(error);
  } finally {
    instruction.free();
  }
}
