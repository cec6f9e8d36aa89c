import type { ImmediateOperand, MemoryOperand, NearOperand } from '../../isa/decode.ts';
import type { StatusFlag } from '../../isa/flags.ts';
import type { Register } from '../../isa/registers.ts';
import type { Cpu } from '../cpu/cpu.ts';
import { GENERAL, type Slot, type SlotType, VECTOR } from '../cpu/slots.ts';
import { OP, unsigned } from '../wasm/binary.ts';
import { FunctionBuilder } from '../wasm/function.ts';
import { ADDRESS_ZERO, load } from '../wasm/loads.ts';
import { encodeModule, type ModuleDescription } from '../wasm/module.ts';
import { type I32, type I64, i64, type Value, type ValueOfType } from '../wasm/values.ts';
import type { Context } from './context.ts';
import type { SlotReader } from './flag-formulas.ts';
import { type FlagKnowledge, NOTHING_KNOWN } from './flags.ts';
import { importIndex, type RuntimeFunction, UNIT_SIGNATURE } from './runtime.ts';
import type { Fetched } from './unit.ts';

/** An address as a constant distance from the present value of the stack or frame pointer. */
export interface FrameAddress {
  readonly register: Slot<'i64'>;
  readonly distance: number;
}

export interface MemoryAccess {
  readonly size: number;
  readonly isWrite: boolean;
  readonly isStack: boolean;
  readonly frame: FrameAddress | undefined;
}

/** A WebAssembly function that is too long to inline. It is built once, and copied into each unit that calls it. */
export type Subroutine = () => FunctionBuilder;

const builtSubroutines = new Map<Subroutine, FunctionBuilder>();

/** The part of translation that differs between careful and fast code. An instruction's meaning never sees which it is. */
export abstract class Tier {
  flagKnowledge: FlagKnowledge = NOTHING_KNOWN;
  /** Whether it has a use for a `FrameAddress`. */
  readonly tracksFrames: boolean = false;
  /** A bit for each import that is called. */
  private usedImports = 0;
  private readonly subroutines: Subroutine[] = [];

  constructor(
    readonly context: Context,
    private readonly imports: ModuleDescription['imports'],
    readonly code = new FunctionBuilder(UNIT_SIGNATURE),
  ) {}

  /** The slot's value at the point where the expression is used. */
  readonly peek: SlotReader = (slot) => this.valueOf(slot);

  /** The slot's value now. */
  get<T extends SlotType>(slot: Slot<T>): ValueOfType[T] {
    return this.code.keep<Value>(this.valueOf(slot)) as ValueOfType[T];
  }

  protected valueOf<T extends SlotType>(slot: Slot<T>): ValueOfType[T] {
    return load(slot.type, slot.from ?? ADDRESS_ZERO, slot.offset);
  }

  set<T extends SlotType>(slot: Slot<T>, value: ValueOfType[T]): void {
    this.code.store(slot.from ?? ADDRESS_ZERO, slot.offset, value);
  }

  // An instruction's particulars, which are constants except in code that serves a whole shape: see shapes.ts.

  generalSlot({ index }: Register): Slot<'i64'> {
    return GENERAL[index];
  }

  vectorSlots({ index }: Register): readonly Slot<'v128'>[] {
    return VECTOR[index];
  }

  immediateOf({ value }: ImmediateOperand): I64 {
    return i64(value);
  }

  targetOf({ target }: NearOperand): bigint | I64 {
    return target;
  }

  displacementOf({ displacement }: MemoryOperand): bigint | I64 {
    return displacement;
  }

  addressAfter({ next }: Fetched): I64 {
    return i64(next);
  }

  /** Runs `write`, which adds `distance` to the register. */
  moveRegister(_register: Slot<'i64'>, _distance: number, write: () => void): void {
    write();
  }

  abstract unknownFlag(flag: StatusFlag): I32;
  abstract pointer(linear: I64, access: MemoryAccess): I32;
  abstract rarely(condition: I32, body: () => void): void;
  abstract runAhead(body: (spareTicks: I32) => I32): void;
  abstract callHelper(helper: (cpu: Cpu) => void): void;
  abstract jump(target: bigint): void;
  abstract jumpIndirect(target: I64): void;
  /** Goes on through the dispatcher, which sees a new base of CS. */
  abstract dispatchTo(target: I64): void;
  /** Ends an instruction whose helper has set RIP. */
  abstract leave(): void;

  /** The opcode that calls it. */
  runtimeCall(name: RuntimeFunction): number[] {
    const index = importIndex(name);
    this.usedImports |= 1 << index;
    return [OP.call, index];
  }

  subroutineCall(subroutine: Subroutine): number[] {
    if (!this.subroutines.includes(subroutine)) this.subroutines.push(subroutine);
    return unsigned(this.imports.length + 1 + this.subroutines.indexOf(subroutine), [OP.call]);
  }

  protected encode(): Uint8Array<ArrayBuffer> {
    const builders = this.subroutines.map((subroutine) => {
      const builder = builtSubroutines.get(subroutine) ?? subroutine();
      builtSubroutines.set(subroutine, builder);
      return builder;
    });
    const functions = [{ builder: this.code, exportAs: 'run' }, ...builders.map((builder) => ({ builder }))];
    // The engine compiles a wrapper for each signature that is imported, so an unused import repeats a used one.
    const isUsed = (_: unknown, index: number): boolean => (this.usedImports & (1 << index)) !== 0;
    const filler = this.imports.find(isUsed) ?? this.imports[0];
    return encodeModule({
      imports: this.imports.map((entry, index) => (isUsed(entry, index) ? entry : filler)),
      functions,
    });
  }
}
