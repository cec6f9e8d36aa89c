import * as iced from 'iced-x86';
import { type FlagEffects, flagsInIcedMask } from './flags.ts';
import type { Bitness, ProcessorMode } from './modes.ts';

/** What an operand may be and where it is encoded, in iced's notation: `r32_or_mem`, `imm8sex32`, `xmm_vvvv`. */
export type OperandKind = keyof typeof iced.OpCodeOperandKind;
export type Feature = keyof typeof iced.CpuidFeature;
export type MemoryType = keyof typeof iced.MemorySize;
export type Encoding = keyof typeof iced.EncodingKind;

export type FlowControl = keyof typeof iced.FlowControl;

/** The bytes that an immediate takes in the instruction, before any extension. */
export const ENCODED_IMMEDIATE_SIZES: Partial<Record<OperandKind, number>> = {
  imm8: 1,
  imm8sex16: 1,
  imm8sex32: 1,
  imm8sex64: 1,
  imm16: 2,
  imm32: 4,
  imm32sex64: 4,
  imm64: 8,
};

/** One row of an opcode table in the manual. */
export interface Form {
  /** The number that iced knows it by. */
  readonly code: number;
  /** Unique, such as `Add_rm32_imm8`. */
  readonly name: string;
  /** Lower case. */
  readonly mnemonic: string;
  /** `ADD r/m32, imm8` */
  readonly syntax: string;
  /** `o32 83 /0 ib` */
  readonly opcode: string;
  readonly encoding: Encoding;
  readonly operands: readonly OperandKind[];
  /** In bits, or 0 where the form does not depend on it. */
  readonly operandSize: number;
  readonly addressSize: number;
  readonly memoryType: MemoryType;
  /** In bytes, or 0 where there is no memory operand or its size varies. */
  readonly memorySize: number;
  readonly memoryElementSize: number;
  /** Bytes in the broadcast element, or 0 if the form cannot broadcast. */
  readonly broadcastSize: number;
  readonly validIn: Readonly<Record<Bitness | ProcessorMode, boolean>>;
  readonly features: readonly Feature[];
  readonly flags: FlagEffects;
  readonly flow: FlowControl;
  /** Decoded only on request, because current processors give its opcode another meaning or none. */
  readonly isObsolete: boolean;
  readonly needsRing0: boolean;
  readonly isInputOutput: boolean;
  readonly usesStack: boolean;
  /** An x87 form that is spelled with a WAIT in front, such as `finit`. */
  readonly hasWaitPrefix: boolean;
  readonly canLock: boolean;
  readonly canRep: boolean;
  readonly canRepne: boolean;
  readonly canMask: boolean;
  readonly needsMask: boolean;
  readonly canZeroMask: boolean;
  readonly canRound: boolean;
  readonly canSuppressExceptions: boolean;
}

export function flagEffectsOf(instruction: iced.Instruction): FlagEffects {
  return {
    read: flagsInIcedMask(instruction.rflagsRead),
    written: flagsInIcedMask(instruction.rflagsWritten),
    cleared: flagsInIcedMask(instruction.rflagsCleared),
    set: flagsInIcedMask(instruction.rflagsSet),
    undefined: flagsInIcedMask(instruction.rflagsUndefined),
  };
}

/** iced refines flag effects by operand (`xor eax, eax`, a shift by 0 or 1), so a form is asked with neutral ones. */
function neutralInstruction(code: iced.Code): iced.Instruction {
  const instruction = new iced.Instruction();
  instruction.code = code;
  instruction.immediate8 = 2;
  instruction.op0Register = iced.Register.EAX;
  instruction.op1Register = iced.Register.ECX;
  return instruction;
}

function featuresOf(sample: iced.Instruction): Feature[] {
  // iced has it as MMX, but it came with SSE2.
  if (sample.code === iced.Code.Paddq_mm_mmm64) return ['SSE2'];
  return Array.from(sample.cpuidFeatures(), (feature) => iced.CpuidFeature[feature] as Feature);
}

function describe(code: iced.Code): Form {
  const info = iced.CodeExt.opCode(code);
  const sample = neutralInstruction(code);
  const form: Form = {
    code,
    name: iced.Code[code],
    mnemonic: iced.Mnemonic[info.mnemonic].toLowerCase(),
    syntax: info.instructionString,
    opcode: info.opCodeString,
    encoding: iced.EncodingKind[info.encoding] as Encoding,
    operands: Array.from({ length: info.opCount }, (_, i) => iced.OpCodeOperandKind[info.opKind(i)] as OperandKind),
    operandSize: info.operandSize,
    addressSize: info.addressSize,
    memoryType: iced.MemorySize[info.memorySize] as MemoryType,
    memorySize: iced.MemorySizeExt.size(info.memorySize),
    memoryElementSize: iced.MemorySizeExt.elementSize(info.memorySize),
    broadcastSize: info.canBroadcast ? iced.MemorySizeExt.size(info.broadcastMemorySize) : 0,
    validIn: {
      16: info.mode16,
      32: info.mode32,
      64: info.mode64,
      real: info.realMode,
      protected: info.protectedMode,
      v86: info.virtual8086Mode,
      compat: info.compatibilityMode,
      long: info.longMode,
    },
    features: featuresOf(sample),
    flags: flagEffectsOf(sample),
    flow: iced.FlowControl[sample.flowControl] as FlowControl,
    isObsolete: info.decoderOption !== iced.DecoderOptions.None,
    needsRing0: info.mustBeCpl0,
    isInputOutput: info.isInputOutput,
    usesStack: info.isStackInstruction,
    hasWaitPrefix: info.fwait,
    canLock: info.canUseLockPrefix,
    canRep: info.canUseRepPrefix,
    canRepne: info.canUseRepnePrefix,
    canMask: info.canUseOpMaskRegister,
    needsMask: info.requireOpMaskRegister,
    canZeroMask: info.canUseZeroingMasking,
    canRound: info.canUseRoundingControl,
    canSuppressExceptions: info.canSuppressAllExceptions,
  };
  sample.free();
  info.free();
  return form;
}

/** How the form uses the operand at `position` when that is in memory. */
export function accessTo(form: Form, position: number): { readonly reads: boolean; readonly writes: boolean } {
  const sample = neutralInstruction(form.code);
  sample.setOpKind(position, iced.OpKind.Memory);
  const factory = new iced.InstructionInfoFactory();
  const info = factory.info(sample);
  const access = iced.OpAccess[info.opAccess(position)];
  for (const object of [info, factory, sample]) object.free();
  return { reads: access.includes('Read'), writes: access.includes('Write') };
}

// Describing all forms takes longer than assembling and running a small program, so each is described on first use.
const described = new Map<number, Form>();

export function formWithCode(code: number): Form {
  let form = described.get(code);
  if (!form) {
    form = describe(code);
    described.set(code, form);
  }
  return form;
}

/** Knights Corner has encodings of its own, which no assembler that we follow produces. */
const NOT_ASSEMBLED = /^(MVEX_|VEX_KNC_|Zero_bytes)/;

let codesByMnemonic: Map<string, number[]> | undefined;

function mnemonicIndex(): Map<string, number[]> {
  if (codesByMnemonic) return codesByMnemonic;
  codesByMnemonic = new Map();
  const probe = new iced.Instruction();
  const byNumber: number[][] = [];
  for (let code = iced.Code.Add_rm8_r8; iced.Code[code] !== undefined; code++) {
    if (NOT_ASSEMBLED.test(iced.Code[code])) continue;
    probe.code = code;
    const { mnemonic } = probe;
    if (!byNumber[mnemonic]) {
      byNumber[mnemonic] = [];
      codesByMnemonic.set(iced.Mnemonic[mnemonic].toLowerCase(), byNumber[mnemonic]);
    }
    byNumber[mnemonic].push(code);
  }
  probe.free();
  return codesByMnemonic;
}

export function allMnemonics(): string[] {
  return [...mnemonicIndex().keys()];
}

/** Takes iced's lower-case spelling (`je`, not `jz`), and gives no forms for anything else. */
export function formsOf(mnemonic: string): Form[] {
  return mnemonicIndex().get(mnemonic)?.map(formWithCode) ?? [];
}

/** Works a fact about a form out once. */
export function perForm<Fact>(workOut: (form: Form) => Fact): (form: Form) => Fact {
  const known = new Map<Form, Fact>();
  return (form) => {
    if (!known.has(form)) known.set(form, workOut(form));
    return known.get(form) as Fact;
  };
}

export function allForms(): Form[] {
  return allMnemonics().flatMap(formsOf);
}
