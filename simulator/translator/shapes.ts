// Instructions of one shape differ only in their particulars: which registers they name, their immediate, displacement
// and branch target, and where they lie. The interpreter runs one translation for them all, which finds the particulars
// in the record of the instruction.
import type { ImmediateOperand, Instruction, MemoryOperand, NearOperand, Operand } from '../../isa/decode.ts';
import type { Register } from '../../isa/registers.ts';
import { GENERAL, type Slot, VECTOR } from '../cpu/slots.ts';
import { ENTRY_RECORD } from '../memory/layout.ts';
import type { Bytes } from '../wasm/binary.ts';
import { load, loadU16 } from '../wasm/loads.ts';
import { type I32, type I64, i32 } from '../wasm/values.ts';
import { CarefulTier } from './careful.ts';
import type { Fetched, Outline } from './unit.ts';

/** The places in the record for the registers of a memory operand. Those before them go by operand position. */
const [BASE, INDEX] = [4, 5];
const OPERAND_SHAPES = 512;

const isPlain = ({ kind }: Register): boolean => kind === 'general' || kind === 'xmm' || kind === 'ymm';

/** Tells the operands of one form apart, or gives NaN for one that the record has no room for. */
function operandShape(operand: Operand): number {
  if (operand.kind === 'register') return isPlain(operand.register) ? Number(operand.register.isHighByte) : Number.NaN;
  if (operand.kind !== 'memory') return operand.kind === 'far' ? Number.NaN : 0;
  const { base, index, scale, segment, addressSize } = operand;
  if (index && index.kind !== 'general') return Number.NaN;
  const indexing = index ? 1 + Math.log2(scale) : 0;
  return 2 + (((segment * 5 + indexing) * 3 + (addressSize >> 5)) * 2 + (base ? 1 : 0));
}

/** A number for the shape among those of its form, or NaN if the instruction must be translated by itself. */
export function shapeOf({ instruction, runs, liveImmediate }: Fetched): number {
  const { operands, lock, rep, repne, dataSegment, stackChange } = instruction;
  if (lock || rep || repne || liveImmediate || runs.length > 1 || operands.length > BASE) return Number.NaN;
  let shape = (stackChange & 0xff) * 8 + dataSegment;
  let values = 0;
  let addresses = 0;
  for (let position = 0; position < operands.length; position++) {
    const { kind } = operands[position];
    if (kind === 'memory') addresses++;
    else if (kind !== 'register') values++;
    shape = shape * OPERAND_SHAPES + operandShape(operands[position]);
  }
  return values > 1 || addresses > 1 || Math.abs(stackChange) > 0x7f ? Number.NaN : shape;
}

const slotOffsetOf = ({ kind, index }: Register): number =>
  (kind === 'general' ? GENERAL[index] : VECTOR[index][0]).offset;

export function writeParticulars(view: DataView, record: number, { operands }: Instruction): void {
  const registers = record + ENTRY_RECORD.registers;
  for (let position = 0; position < operands.length; position++) {
    const operand = operands[position];
    if (operand.kind === 'register') view.setUint16(registers + 2 * position, slotOffsetOf(operand.register), true);
    else if (operand.kind === 'immediate') view.setBigUint64(record + ENTRY_RECORD.value, operand.value, true);
    else if (operand.kind === 'near') view.setBigUint64(record + ENTRY_RECORD.value, operand.target, true);
    else if (operand.kind === 'memory') {
      view.setBigUint64(record + ENTRY_RECORD.displacement, operand.displacement, true);
      if (operand.base) view.setUint16(registers + 2 * BASE, slotOffsetOf(operand.base), true);
      if (operand.index) view.setUint16(registers + 2 * INDEX, slotOffsetOf(operand.index), true);
    }
  }
}

/** Thrown when the semantics look at a particular, as those of a shift do at its count. */
const LOOKED_AT_PARTICULAR = Symbol('The semantics depend on more than the shape.');

const HIDDEN: PropertyDescriptor = {
  get() {
    throw LOOKED_AT_PARTICULAR;
  },
};

/** Makes copies of objects in which these particulars cannot be read. */
function hiding<T extends object>(...particulars: ReadonlyArray<keyof T>): (object: T) => T {
  const prototype = Object.create(null, Object.fromEntries(particulars.map((name) => [name, HIDDEN])));
  return (object) => {
    const copy: T = Object.create(prototype);
    for (const name in object) if (!(name in prototype)) copy[name] = object[name];
    return copy;
  };
}

const STAND_IN = {
  fetched: hiding<Fetched>('address', 'next', 'linear', 'runs'),
  instruction: hiding<Instruction>('address', 'length', 'bytes'),
  register: hiding<Register>('id', 'name', 'index'),
  immediate: hiding<ImmediateOperand>('value'),
  near: hiding<NearOperand>('target'),
  memory: hiding<MemoryOperand>('displacement'),
};

export interface ShapeCode {
  readonly body: Bytes;
  readonly outline: Outline;
  /** It goes to the target of its operand, which `outline` leaves out. */
  readonly branches: boolean;
}

/** Translates one shape. It gives the semantics an instruction whose particulars only the tier can read. */
export class ShapeTier extends CarefulTier {
  /** The interpreter puts the record where compiled code has its label. */
  private readonly ownRecord = this.code.parameter(0, 'i32').value;
  private readonly places = new Map<Register, I32>();
  private readonly value = load('i64', this.ownRecord, ENTRY_RECORD.value);
  private branches = false;

  /** Gives nothing if the semantics depend on more than the shape. */
  translateShape(sample: Fetched): ShapeCode | undefined {
    const operands = sample.instruction.operands.map((operand, position) => this.standIn(operand, position));
    const instruction = STAND_IN.instruction({ ...sample.instruction, operands });
    const { address, next, linear, runs } = sample;
    const fetched = STAND_IN.fetched({ instruction, address, next, linear, runs });
    try {
      const { body, outline } = this.translate(fetched, this.ownRecord);
      return outline.needsCarefulCode ? undefined : { body, outline, branches: this.branches };
    } catch (thrown) {
      if (thrown !== LOOKED_AT_PARTICULAR) throw thrown;
      return undefined;
    }
  }

  /** For a shape that the interpreter cannot run. The function returns 1 if the instruction falls through. */
  toFunction(): Uint8Array<ArrayBuffer> {
    this.code.return(i32(1));
    return this.encode();
  }

  private standIn(operand: Operand, position: number): Operand {
    const placed = (register: Register, place: number): Register => {
      const standIn = STAND_IN.register(register);
      this.places.set(standIn, loadU16(this.ownRecord, ENTRY_RECORD.registers + 2 * place));
      return standIn;
    };
    if (operand.kind === 'register') return { ...operand, register: placed(operand.register, position) };
    if (operand.kind === 'immediate') return STAND_IN.immediate(operand);
    if (operand.kind === 'near') return STAND_IN.near(operand);
    const { base, index } = operand as MemoryOperand;
    const memory = {
      ...(operand as MemoryOperand),
      base: base && placed(base, BASE),
      index: index && placed(index, INDEX),
    };
    return STAND_IN.memory(memory);
  }

  override generalSlot(register: Register): Slot<'i64'> {
    const from = this.places.get(register);
    return from ? { type: 'i64', offset: 0, from } : super.generalSlot(register);
  }

  override vectorSlots(register: Register): readonly Slot<'v128'>[] {
    const from = this.places.get(register);
    return from ? [0, 16].map((offset) => ({ type: 'v128', offset, from })) : super.vectorSlots(register);
  }

  override immediateOf(_: ImmediateOperand): I64 {
    return this.value;
  }

  override targetOf(_: NearOperand): I64 {
    return this.value;
  }

  override displacementOf(_: MemoryOperand): I64 {
    return load('i64', this.ownRecord, ENTRY_RECORD.displacement);
  }

  override addressAfter(_: Fetched): I64 {
    return load('i64', this.ownRecord, ENTRY_RECORD.next);
  }

  override jumpIndirect(target: I64): void {
    this.branches ||= target === this.value;
    if (target === this.value) this.dispatchTo(target);
    else super.jumpIndirect(target);
  }
}
