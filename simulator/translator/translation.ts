import type { ImmediateOperand, MemoryOperand } from '../../isa/decode.ts';
import { requiredAlignment } from '../../isa/exceptions/classes.ts';
import { alignmentCheck, misalignedOperand } from '../../isa/exceptions/memory.ts';
import { FS, RBP, type Register, RSP, SS } from '../../isa/registers.ts';
import { Fault } from '../cpu/fault.ts';
import { GENERAL, SEGMENT, type Slot } from '../cpu/slots.ts';
import { loadInteger } from '../wasm/loads.ts';
import { type I32, type I64, i32, i64 } from '../wasm/values.ts';
import { Statements } from './statements.ts';
import type { FrameAddress } from './tier.ts';

/**
 * What an instruction means: a function that emits its effect. Faults are precise as long as it makes every access and
 * check before its first change to a register or a flag.
 */
export type Semantics = (t: Translation) => void;

/** By mnemonic. An entry also serves the VEX forms of its mnemonic, unless they have their own. */
export type Family = Readonly<Record<string, Semantics>>;

/** An operand that has been checked for writing, and read. */
export interface Place {
  readonly value: I64;
  write(value: I64): void;
}

/** The boundary that #AC demands of an operand of each size. */
const CHECKED_ALIGNMENTS: Readonly<Record<number, number>> = { 2: 2, 4: 4, 6: 4, 8: 8, 10: 8 };

/** One instruction on its way to WebAssembly. Integers are i64 values: reads zero-extend them and writes truncate them. */
export class Translation extends Statements {
  /** The operand's size in bytes. */
  size(position: number): number {
    const operand = this.operands[position];
    if (operand.kind === 'register') return operand.register.size;
    return operand.kind === 'memory' || operand.kind === 'immediate' ? operand.size : this.context.bitness / 8;
  }

  bits(position: number): number {
    return this.size(position) * 8;
  }

  /** The operand, if it is in memory. */
  memory(position: number): MemoryOperand | undefined {
    const operand = this.operands[position];
    return operand.kind === 'memory' ? operand : undefined;
  }

  /** The operand, which must be a register. */
  register(position: number): Register {
    const operand = this.operands[position];
    if (operand.kind !== 'register') throw new Error(`Operand ${position} of ${this.form.name} is no register.`);
    return operand.register;
  }

  /** The value of the last operand, which must be an immediate. */
  get immediate(): number {
    const operand = this.operands[this.operands.length - 1];
    if (operand.kind !== 'immediate') throw new Error(`${this.form.name} ends in no immediate.`);
    return Number(operand.value);
  }

  /** The two halves of the YMM register that holds the operand. */
  vectorSlots(position: number): readonly Slot<'v128'>[] {
    return this.tier.vectorSlots(this.register(position));
  }

  general(index: number, size: number): I64 {
    return this.get(GENERAL[index]).truncate(size * 8);
  }

  setGeneral(index: number, size: number, value: I64): void {
    this.setPart(GENERAL[index], size, 0, value);
  }

  private setPart(slot: Slot<'i64'>, size: number, shift: number, value: I64): void {
    const part = value.truncate(size * 8);
    if (size >= 4) this.set(slot, part);
    else
      this.set(
        slot,
        this.tier
          .peek(slot)
          .and(~(((1 << (size * 8)) - 1) << shift))
          .or(part.shl(shift)),
      );
  }

  private whole(register: Register): I64 {
    return this.get(this.tier.generalSlot(register));
  }

  readRegister(register: Register): I64 {
    if (register.kind === 'segment') return this.get(SEGMENT[register.index].selector).toI64();
    return this.whole(register)
      .shrU(register.isHighByte ? 8 : 0)
      .truncate(register.size * 8);
  }

  writeRegister(register: Register, value: I64): void {
    this.setPart(this.tier.generalSlot(register), register.size, register.isHighByte ? 8 : 0, value);
  }

  /** Reads a general or segment register, an immediate, or at most 8 bytes of memory. */
  read(position: number): I64 {
    const operand = this.operands[position];
    switch (operand.kind) {
      case 'register':
        return this.readRegister(operand.register);
      case 'memory':
        return this.keep(loadInteger(operand.size, this.pointerTo(operand, false)));
      case 'immediate':
        return this.readImmediate(operand);
      default:
        return i64(operand.kind === 'near' ? operand.target : operand.offset);
    }
  }

  private readImmediate(operand: ImmediateOperand): I64 {
    const { size } = operand;
    const live = this.fetched.liveImmediate;
    if (!live) return this.tier.immediateOf(operand);
    const stored = loadInteger(live.size, i32(live.host));
    return this.keep(live.size === size ? stored : stored.signExtend(live.size * 8).truncate(size * 8));
  }

  write(position: number, value: I64): void {
    const operand = this.memory(position);
    if (operand) this.code.storeInteger(operand.size, this.pointerTo(operand, true), 0, value);
    else this.writeRegister(this.register(position), value);
  }

  /** For a read-modify-write. Its `write` cannot fault, but no other memory access may come between. */
  update(position: number): Place {
    const operand = this.memory(position);
    if (operand) return this.placeAt(this.pointerTo(operand, true), operand.size);
    return { value: this.read(position), write: (value) => this.write(position, value) };
  }

  placeAt(pointer: I32, size: number): Place {
    return {
      value: this.keep(loadInteger(size, pointer)),
      write: (value) => this.code.storeInteger(size, pointer, 0, value),
    };
  }

  /** The effective address, plus `extra`, wrapped to the address size. A vector index is left out. */
  offsetOf(operand: MemoryOperand, extra?: I64): I64 {
    const { base, index, scale, addressSize } = operand;
    const displacement = this.tier.displacementOf(operand);
    let sum = base && this.whole(base);
    const add = (term: I64): I64 => (sum ? sum.add(term) : term);
    if (index?.kind === 'general') {
      // Only XLAT has an index that is narrower than the address.
      sum = add((index.size === 1 ? this.readRegister(index) : this.whole(index)).shl(Math.log2(scale)));
    }
    if (extra) sum = add(extra);
    if (sum) return sum.add(displacement).truncate(addressSize);
    return (typeof displacement === 'bigint' ? i64(displacement) : displacement).truncate(addressSize);
  }

  /** A host address for the whole operand, good until the next memory access. */
  pointerTo(operand: MemoryOperand, isWrite: boolean): I32 {
    const { segment, base, index, addressSize, size } = operand;
    const isInFrame = this.tier.tracksFrames && segment === SS && !index && addressSize === this.context.stackWidth;
    const frame = isInFrame && base ? this.frameAddress(base.index, Number(operand.displacement)) : undefined;
    return this.pointer(segment, this.offsetOf(operand), size, isWrite, requiredAlignment(this.form), frame);
  }

  /** Gives nothing where the stack has a base, or wraps at 64 KiB. */
  private frameAddress(register: number, distance: number): FrameAddress | undefined {
    const { mode, segments, stackWidth } = this.context;
    const isFlat = mode === 'long' || (segments[SS] === 'flat' && stackWidth === 32);
    return isFlat && (register === RSP || register === RBP) ? { register: GENERAL[register], distance } : undefined;
  }

  /** The same for any `size` bytes, at most 32. An address off the `alignment` raises #GP. */
  pointer(segment: number, offset: I64, size: number, isWrite: boolean, alignment = 1, frame?: FrameAddress): I32 {
    const linear = this.linear(segment, offset, size, isWrite);
    if (alignment > 1) this.checkAlignment(linear, alignment, misalignedOperand);
    const pointer = this.tier.pointer(linear, { size, isWrite, isStack: segment === SS, frame });
    if (this.context.checksAlignment && size in CHECKED_ALIGNMENTS) {
      this.checkAlignment(linear, CHECKED_ALIGNMENTS[size], alignmentCheck);
    }
    return pointer;
  }

  private checkAlignment(linear: I64, alignment: number, condition: typeof alignmentCheck): void {
    this.raiseIf(
      linear.toI32().and(alignment - 1),
      (_, address) => new Fault(condition, { address, alignment }),
      linear,
    );
  }

  /** Checks the segment. Whether the address is canonical is left to the TLB, which holds no other kind. */
  private linear(segment: number, offsetValue: I64, size: number, isWrite: boolean): I64 {
    const offset = this.keep(offsetValue);
    const slots = SEGMENT[segment];
    const { peek } = this.tier;
    const shape = this.context.segments[segment];
    if (this.context.mode === 'long' || shape === 'flat') return this.uncheckedLinear(segment, offset);
    const isOutside =
      shape === 'real'
        ? offset.gtU(0x1_0000 - size)
        : offset
            .sub(peek(slots.start))
            .truncate(32)
            .add(size)
            .gtU(peek(isWrite ? slots.writeSpan : slots.readSpan));
    this.rarely(isOutside, () => this.call((cpu, at) => cpu.checkSegment(segment, at, size, isWrite), offset));
    return this.uncheckedLinear(segment, offset);
  }

  uncheckedLinear(segment: number, offset: I64): I64 {
    const { mode, segments } = this.context;
    if (mode === 'long' ? segment < FS : segments[segment] === 'flat') return offset;
    return this.keep(offset.add(this.tier.peek(SEGMENT[segment].base)).truncate(mode === 'long' ? 64 : 32));
  }

  /** The offset in SS that lies `distance` bytes from the stack pointer. */
  stackOffset(distance: number): I64 {
    return this.get(GENERAL[RSP]).add(distance).truncate(this.context.stackWidth);
  }

  setStackPointer(offset: I64): void {
    this.setGeneral(RSP, this.context.stackWidth / 8, offset);
  }

  private pointerIntoStack(size: number, distance: number, isWrite: boolean): I32 {
    return this.pointer(SS, this.stackOffset(distance), size, isWrite, 1, this.frameAddress(RSP, distance));
  }

  /** Reads the stack without popping. */
  readStack(size: number, distance = 0): I64 {
    return this.keep(loadInteger(size, this.pointerIntoStack(size, distance, false)));
  }

  /** Writes the stack without pushing. */
  writeStack(size: number, distance: number, value: I64): void {
    this.code.storeInteger(size, this.pointerIntoStack(size, distance, true), 0, value);
  }

  moveStack(distance: number): void {
    this.tier.moveRegister(GENERAL[RSP], distance, () => this.setStackPointer(this.get(GENERAL[RSP]).add(distance)));
  }

  push(size: number, value: I64): void {
    this.writeStack(size, -size, value);
    this.moveStack(-size);
  }
}
