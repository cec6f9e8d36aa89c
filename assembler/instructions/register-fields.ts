import type { Form } from '../../isa/forms.ts';
import { ALL_REGISTERS, RBP, RBX, RDX, type Register, RSP } from '../../isa/registers.ts';
import { isVector } from './address.ts';
import type { Operand } from './instruction.ts';
import type { Pattern } from './patterns.ts';
import type { Slot } from './slots.ts';

/** A field holds this much of a register's number. The rest goes in a prefix. */
const LOW_BITS = 0b111;
const REG_SHIFT = 3;
const IMMEDIATE_SHIFT = 4;
const RM_FOR_SIB = 0b100;
const OPCODE_ESCAPE = 0x0f;
const SECOND_ESCAPES = [0x38, 0x3a];
const TWO_BYTE_VEX = 0xc5;

/** The place in an encoding for a register of the operand at `position`. */
export interface RegisterField {
  readonly position: number;
  readonly part: 'register' | 'base' | 'index';
  readonly offset: number;
  readonly shift: number;
  readonly isInverted: boolean;
}

/** Some forms are only for the accumulator, `cl`, `dx` or `xmm0`, and the byte registers after `bl` need REX. */
function isOrdinaryOperand(register: Register): boolean {
  const { kind, size, index } = register;
  if (kind === 'general' && size <= 2) return index > (size === 1 ? RBX : RDX);
  return (kind === 'general' || isVector(register)) && index > 0;
}

/** The code of `rsp` means "no index", and 16-bit addresses have codes of their own. */
const isOrdinaryIndex = ({ kind, size, index }: Register): boolean => kind === 'general' && size > 2 && index !== RSP;

/** A base with the low bits of `rsp` needs a SIB byte, and one with those of `rbp` a displacement. */
function isOrdinaryBase(register: Register): boolean {
  const code = register.index & LOW_BITS;
  return isOrdinaryIndex(register) && code !== RSP && code !== RBP;
}

function groupsOf(isOrdinary: (register: Register) => boolean): readonly number[] {
  const groups: number[] = [];
  let leader = ALL_REGISTERS[0];
  for (const register of ALL_REGISTERS) {
    const { id, kind, size, index } = register;
    const isAlike = kind === leader.kind && size === leader.size && (index ^ leader.index) <= LOW_BITS;
    if (isOrdinary(register) && !(isAlike && isOrdinary(leader))) leader = register;
    groups[id] = isOrdinary(register) ? leader.id : id;
  }
  return groups;
}

/** By a register's id, that of the first in its group. Within a group, nothing but a `RegisterField` tells them apart. */
export const OPERAND_GROUPS = groupsOf(isOrdinaryOperand);
export const BASE_GROUPS = groupsOf(isOrdinaryBase);
export const INDEX_GROUPS = groupsOf(isOrdinaryIndex);

/** `start` is where the legacy prefixes and REX end. */
function opcodeOffset({ encoding }: Form, bytes: readonly number[], start: number): number {
  if (encoding === 'EVEX') return start + 4;
  if (encoding === 'VEX' || encoding === 'XOP') return start + (bytes[start] === TWO_BYTE_VEX ? 2 : 3);
  if (bytes[start] !== OPCODE_ESCAPE) return start;
  return start + (SECOND_ESCAPES.includes(bytes[start + 1]) ? 2 : 1);
}

const isFixed = ({ register }: Slot): boolean => register?.only !== undefined && isOrdinaryOperand(register.only);

/**
 * Finds the fields of the registers that share a group with others. A memory operand must be encoded as it is written.
 * Gives nothing if the pattern takes only one register of a group, as `mwait eax, ecx` does.
 */
export function findRegisterFields(
  { form, sources, written }: Pattern,
  operands: readonly Operand[],
  bytes: readonly number[],
  start: number,
): RegisterField[] | undefined {
  if (written.some(isFixed)) return undefined;
  const opcode = opcodeOffset(form, bytes, start);
  const modrm = opcode + 1;
  const sib = modrm + 1;
  const fields: RegisterField[] = [];
  for (const [i, position] of sources.entries()) {
    if (typeof position !== 'number') continue;
    const add = (part: RegisterField['part'], offset: number, shift: number, isInverted = false) =>
      fields.push({ position, part, offset, shift, isInverted });
    const operand = operands[position];
    if (operand.kind === 'memory') {
      const hasSib = (bytes[modrm] & LOW_BITS) === RM_FOR_SIB;
      if (operand.base && isOrdinaryBase(operand.base)) add('base', hasSib ? sib : modrm, 0);
      if (operand.index && isOrdinaryIndex(operand.index)) add('index', sib, REG_SHIFT);
    } else if (operand.kind === 'register' && isOrdinaryOperand(operand.register)) {
      const place = form.operands[i].split('_')[1];
      if (place === 'reg') add('register', modrm, REG_SHIFT);
      else if (place === 'opcode') add('register', opcode, 0);
      else if (place === 'vvvv') add('register', Math.min(start + 2, opcode - 1), REG_SHIFT, true);
      else if (place === 'is4' || place === 'is5') add('register', bytes.length - 1, IMMEDIATE_SHIFT);
      else add('register', modrm, 0);
    }
  }
  return fields;
}

function registerAt(operand: Operand, part: RegisterField['part']): Register | undefined {
  if (operand.kind === 'memory') return part === 'base' ? operand.base : operand.index;
  return operand.kind === 'register' ? operand.register : undefined;
}

/** Puts the registers of the operands into bytes that were encoded for others of the same groups. */
export function fillRegisters(bytes: number[], fields: readonly RegisterField[], operands: readonly Operand[]): void {
  for (let i = 0; i < fields.length; i++) {
    const { position, part, offset, shift, isInverted } = fields[i];
    const index = registerAt(operands[position], part)?.index ?? 0;
    bytes[offset] = (bytes[offset] & ~(LOW_BITS << shift)) | (((isInverted ? ~index : index) & LOW_BITS) << shift);
  }
}
