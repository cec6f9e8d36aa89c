import type { CpuModel } from '../../isa/cpu-models.ts';
import {
  displacementUnit,
  encode,
  type MachineCode,
  PREFIX_BYTES,
  REX,
  SEGMENT_PREFIX_BYTES,
} from '../../isa/encode.ts';
import type { Form } from '../../isa/forms.ts';
import type { Bitness } from '../../isa/modes.ts';
import { DS, ES, RBX, RDI, type Register, RSI } from '../../isa/registers.ts';
import { Problem } from '../core/problem.ts';
import type { Blank } from '../core/statement.ts';
import { type CheckedAddress, checkAddress, defaultSegment, displacementSize } from './address.ts';
import type { Instruction, MemoryOperand, OperandValues } from './instruction.ts';
import type { Query } from './match.ts';
import type { Pattern } from './patterns.ts';
import type { EncodingPolicy, PrefixSlot } from './policy.ts';
import { findRegisterFields, type RegisterField } from './register-fields.ts';
import { badMask, highByteWithRex, illegalPrefix, unavailableRegister } from './rules.ts';
import { select } from './select.ts';
import { resized } from './slots.ts';

/** A place in an encoding that takes a value of the operand at `position`. */
export interface Field extends Blank {
  readonly position: number;
  readonly offset: number;
  /** `relative` counts from the end of the instruction, and `nibble` shares its byte with a register. */
  readonly takes: 'value' | 'selector' | 'relative' | 'nibble';
  /** The value is stored divided by this. */
  readonly unit: number;
}

/** The bytes of an instruction, blank where its values go, so that instructions of one shape can share them. */
export interface Encoding {
  readonly form: Form;
  readonly bytes: readonly number[];
  readonly fields: readonly Field[];
  readonly problems: readonly Problem[];
  /** Absent if the bytes cannot be adapted to other registers. */
  readonly registerFields: readonly RegisterField[] | undefined;
}

export interface EncodingContext {
  readonly bitness: Bitness;
  readonly policy: EncodingPolicy;
  readonly cpu: CpuModel | undefined;
}

const REPEAT_BYTES = {
  rep: PREFIX_BYTES.rep,
  xrelease: PREFIX_BYTES.rep,
  repne: PREFIX_BYTES.repne,
  xacquire: PREFIX_BYTES.repne,
  bnd: PREFIX_BYTES.repne,
} as const;

const UINT32_MAX = 0xffff_ffffn;

/** Swaps an instruction for a shorter one with the same effect, where the dialect does. */
function shortened(instruction: Instruction, values: OperandValues, policy: EncodingPolicy): Instruction {
  const { mnemonic, operands } = instruction;
  if (
    policy.shortensInt3 &&
    mnemonic === 'int' &&
    operands.length === 1 &&
    operands[0].kind === 'immediate' &&
    values[0] === 3n
  ) {
    return { ...instruction, mnemonic: 'int3', operands: [] };
  }
  const [destination, source] = operands;
  if (destination?.kind !== 'register' || destination.register.kind !== 'general' || destination.register.size !== 8)
    return instruction;
  const narrow = { ...destination, register: resized(destination.register, 4) };
  const isFromSegment = source?.kind === 'register' && source.register.kind === 'segment';
  if (policy.narrowedMnemonics?.test(mnemonic) && (mnemonic !== 'mov' || isFromSegment)) {
    return { ...instruction, operands: [narrow, ...operands.slice(1)], operandSize: undefined };
  }
  if (!policy.narrowsMoves || mnemonic !== 'mov' || operands.length !== 2 || source.kind !== 'immediate')
    return instruction;
  const value = values[1];
  if (source.isStrict || (source.size ?? 8) !== 8 || value === undefined || value < 0n || value > UINT32_MAX)
    return instruction;
  return { ...instruction, operands: [narrow, { ...source, size: undefined }] };
}

function checkAddresses(
  instruction: Instruction,
  values: OperandValues,
  bitness: Bitness,
): Query['addresses'] | Problem {
  const addresses: Array<CheckedAddress | undefined> = [];
  for (const [position, operand] of instruction.operands.entries()) {
    if (operand.kind !== 'memory') continue;
    const forced = operand.displacementSize === 2 ? 16 : operand.displacementSize === 4 ? 32 : undefined;
    const size = instruction.addressSize ?? (bitness === 64 ? undefined : forced) ?? bitness;
    const address = checkAddress(operand, bitness, size, values[position] === undefined);
    if (address instanceof Problem) return address;
    if (instruction.addressSize && address.size !== instruction.addressSize) {
      const message = `The prefix asks for a ${instruction.addressSize}-bit address, and these registers make a ${address.size}-bit one.`;
      return new Problem('bad-address', message, operand.span);
    }
    addresses[position] = address;
  }
  return addresses;
}

interface Memory {
  readonly position: number;
  readonly operand: MemoryOperand;
  readonly address: CheckedAddress;
  readonly role: NonNullable<Pattern['written'][number]['memory']>;
}

function memoriesOf({ written }: Pattern, { instruction, addresses }: Query): Memory[] {
  const memories: Memory[] = [];
  for (const [position, operand] of instruction.operands.entries()) {
    const address = addresses[position];
    const role = written[position].memory;
    if (operand.kind === 'memory' && address && role) memories.push({ position, operand, address, role });
  }
  return memories;
}

const IMPLIED_POINTERS: Partial<Record<Memory['role'], readonly [index: number, name: string]>> = {
  source: [RSI, 'si'],
  destination: [RDI, 'di'],
  table: [RBX, 'bx'],
};

/** The operands of a string instruction only document it, so they must agree with what it does. */
function badImpliedAddress({ operand, address, role }: Memory, { mnemonic }: Instruction): Problem | undefined {
  const [index, name] = IMPLIED_POINTERS[role] ?? [];
  if (name === undefined) return undefined;
  if (address.base?.kind === 'general' && (address.base.index !== index || address.index)) {
    return new Problem(
      'bad-address',
      `\`${mnemonic}\` always takes this address from \`${name}\`, \`e${name}\` or \`r${name}\`.`,
      operand.span,
    );
  }
  if (role !== 'destination' || !operand.segment || operand.segment.index === ES) return undefined;
  return new Problem(
    'bad-address',
    `This operand of \`${mnemonic}\` is always in \`es\`, and no prefix can change that.`,
    operand.span,
  );
}

function segmentPrefix(memories: readonly Memory[], { instruction, policy }: Query): number | undefined {
  const memory = memories.find(({ role, operand }) => role !== 'destination' && operand.segment);
  let segment = memory?.operand.segment;
  const implied = memory && (memory.role === 'modrm' ? defaultSegment(memory.address) : DS);
  if (policy.dropsDefaultSegment && segment?.index === implied) segment = undefined;
  segment ??= instruction.prefixes?.segment;
  return segment && SEGMENT_PREFIX_BYTES[segment.index];
}

function prefixBytes(code: MachineCode, form: Form, memories: readonly Memory[], query: Query): number[] {
  const { prefixes = {}, addressSize } = query.instruction;
  const { bitness, policy } = query;
  const isForced = prefixes.operandSize === 16 || prefixes.operandSize === 32;
  const switchesSize = isForced ? prefixes.operandSize === (bitness === 16 ? 32 : 16) : code.hasOperandSizePrefix;
  const repeat = prefixes.repeat && REPEAT_BYTES[prefixes.repeat];
  const bySlot: Record<PrefixSlot, number | false | undefined> = {
    lock: prefixes.lock && PREFIX_BYTES.lock,
    repeat: repeat !== code.mandatoryPrefix && repeat,
    segment: segmentPrefix(memories, query),
    operandSize: switchesSize && PREFIX_BYTES.operandSize,
    addressSize: (code.hasAddressSizePrefix || (addressSize ?? bitness) !== bitness) && PREFIX_BYTES.addressSize,
    mandatory: code.mandatoryPrefix,
  };
  if (code.mandatoryPrefix && !policy.prefixOrder.includes('mandatory')) {
    bySlot[code.mandatoryPrefix === PREFIX_BYTES.operandSize ? 'operandSize' : 'repeat'] = code.mandatoryPrefix;
  }
  const forcedRex = prefixes.operandSize === 64 ? REX.W | (prefixes.rex ?? 0) : prefixes.rex;
  const rex = forcedRex === undefined || form.encoding !== 'Legacy' ? code.rex : code.rex | REX.BASE | forcedRex;
  const wait = (form.hasWaitPrefix || prefixes.wait) && PREFIX_BYTES.wait;
  return [...(prefixes.leading ?? []), wait, ...policy.prefixOrder.map((slot) => bySlot[slot]), rex].filter(
    (byte): byte is number => Boolean(byte),
  );
}

/** Immediates come last, in the order of their operands. */
function valueFields({ slots, sources }: Pattern, length: number): Field[] {
  const fields: Field[] = [];
  let offset = length;
  for (let i = slots.length - 1; i >= 0; i--) {
    const { value, size = 0, extendsTo } = slots[i];
    const position = sources[i];
    const add = (takes: Field['takes'], width: number, at: number) => {
      if (typeof position !== 'number') return;
      fields.push({ role: 'immediate', position, offset: at, size: width, extendsTo, takes, unit: 1 });
    };
    if (value === 'nibble') add('nibble', 1, length - 1);
    if (value === 'far') {
      offset -= 2;
      add('selector', 2, offset);
    }
    offset -= size;
    if (size > 0) add(value === 'relative' ? 'relative' : 'value', size, offset);
  }
  return fields;
}

function displacementField(memory: Memory, code: MachineCode, start: number, unit: number, value?: bigint): Field {
  const { address, position } = memory;
  const size = code.displacementSize;
  const isRelative = address.base?.kind === 'ip' && value === undefined;
  return {
    role: 'displacement',
    position,
    offset: start + code.displacementOffset,
    size,
    extendsTo: size < address.size / 8 ? address.size / 8 : undefined,
    takes: isRelative ? 'relative' : 'value',
    unit: size === 1 ? unit : 1,
  };
}

function formOperands({ sources, slots }: Pattern, { operands }: Instruction): Array<Register | bigint | undefined> {
  return sources.map((source, i) => {
    if (typeof source !== 'number') return source;
    const operand = operands[source];
    if (operand.kind !== 'register') return undefined;
    const size = slots[i].register?.sizes?.[0] ?? operand.register.size;
    return size === operand.register.size ? operand.register : resized(operand.register, size);
  });
}

function encodePattern(pattern: Pattern, query: Query, problems: Problem[]): Encoding | Problem {
  const { form } = pattern;
  const { instruction, values, bitness } = query;
  const memories = memoriesOf(pattern, query);
  const misfit = memories.map((memory) => badImpliedAddress(memory, instruction)).find(Boolean);
  if (misfit) return misfit;
  const memory = memories.find(({ role }) => !IMPLIED_POINTERS[role]);
  if (memory && form.addressSize > 0 && memory.address.size !== form.addressSize) {
    const message = `Both operands of \`${instruction.mnemonic}\` are addresses, so their registers must be equally wide.`;
    return new Problem('bad-address', message, memory.operand.span);
  }
  const broadcast = memory?.operand.broadcast !== undefined;
  const unit = displacementUnit(form, broadcast);
  const code = encode({
    form,
    bitness,
    operands: formOperands(pattern, instruction),
    address: memory && {
      base: memory.address.base,
      index: memory.address.index,
      scale: memory.address.scale,
      displacementSize: displacementSize(
        memory.address,
        values[memory.position],
        unit,
        memory.operand.displacementSize,
      ),
    },
    addressSize:
      (memories.find(({ address }) => address.base) ?? memories[0])?.address.size ?? instruction.addressSize ?? bitness,
    mask: instruction.mask,
    zeroing: instruction.zeroing,
    rounding: instruction.rounding,
    threeByteVex: instruction.encoding === 'vex3',
    broadcast,
  });
  if (typeof code === 'string')
    return new Problem('operand-type', `\`${form.syntax}\` cannot be encoded like this: ${code}.`, instruction.span);
  const prefixes = prefixBytes(code, form, memories, query);
  const bytes = prefixes.slice();
  for (let i = 0; i < code.body.length; i++) bytes.push(code.body[i]);
  const fields = valueFields(pattern, bytes.length);
  if (memory && code.displacementSize > 0)
    fields.push(displacementField(memory, code, prefixes.length, unit, values[memory.position]));
  const isAsWritten = memories.every(
    ({ role, operand, address }) => !IMPLIED_POINTERS[role] && (address.size === 16 || address.index === operand.index),
  );
  const registerFields = isAsWritten
    ? findRegisterFields(pattern, instruction.operands, bytes, prefixes.length)
    : undefined;
  return { form, bytes, fields, problems, registerFields };
}

function badSizePrefix({ prefixes, addressSize, span }: Instruction, bitness: Bitness): Problem | undefined {
  const isLongOnly = prefixes?.operandSize === 64 || prefixes?.rex !== undefined || addressSize === 64;
  if (bitness === 64 ? addressSize !== 16 : !isLongOnly) return undefined;
  return new Problem('invalid-in-mode', `This prefix does not exist in ${bitness}-bit code.`, span);
}

export function encodeInstruction(
  written: Instruction,
  values: OperandValues,
  context: EncodingContext,
): Encoding | Problem {
  const { bitness, policy, cpu } = context;
  const broken = unavailableRegister(written, bitness, cpu) ?? badSizePrefix(written, bitness) ?? badMask(written);
  if (broken) return broken;
  const instruction = shortened(written, values, policy);
  const addresses = checkAddresses(instruction, values, bitness);
  if (addresses instanceof Problem) return addresses;
  const query: Query = { instruction, values, addresses, bitness, policy };
  const selection = select(query, cpu);
  if (selection instanceof Problem) return selection;
  const problems = [selection.warning, illegalPrefix(selection.pattern, query)].filter((found) => found !== undefined);
  return highByteWithRex(instruction) ?? encodePattern(selection.pattern, query, problems);
}
