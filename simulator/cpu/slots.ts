// Where the processor's state lies in WebAssembly memory. Generated code and TypeScript both go through these slots.

import type { I32 } from '../wasm/values.ts';

export type SlotType = 'i32' | 'i64' | 'v128';

export interface Slot<T extends SlotType = SlotType> {
  readonly offset: number;
  readonly type: T;
  /** Never held in a local by fast code, so that code may also reach it through a computed address. */
  readonly staysInMemory?: true;
  /** What `offset` counts from, in code that serves several registers. */
  readonly from?: I32;
}

/** The bytes at the start of memory that hold all slots, and that a checkpoint copies. */
export const STATE_SIZE = 4096;

const SLOT_SIZES = { i32: 4, i64: 8, v128: 16 } as const;
let used = 0;

/** Reserves state. Any module may, while it loads. */
export function slot<T extends SlotType>(type: T): Slot<T> {
  const size = SLOT_SIZES[type];
  const offset = Math.ceil(used / size) * size;
  used = offset + size;
  if (used > STATE_SIZE) throw new Error('The processor state has outgrown STATE_SIZE.');
  return { offset, type };
}

const inMemory = <T extends SlotType>(type: T): Slot<T> => ({ ...slot(type), staysInMemory: true });

const several = <T>(count: number, make: () => T): readonly T[] => Array.from({ length: count }, make);

export const GENERAL = several(16, () => slot('i64'));
export const RIP = slot('i64');

/** RFLAGS without its six status flags, which `LAZY_FLAGS` describes. */
export const SYSTEM_FLAGS = slot('i32');
export const LAZY_FLAGS = { kind: slot('i32'), left: slot('i64'), right: slot('i64'), stepped: slot('i64') } as const;

/** The two halves of each YMM register, side by side. */
export const VECTOR = several(16, () => [slot('v128'), slot('v128')] as const);
export const MXCSR = slot('i32');

export const X87 = {
  /** By physical number, 16 bytes apart. The significands are the MMX registers. */
  registers: several(8, () => ({ significand: inMemory('i64'), signAndExponent: inMemory('i32') })),
  control: slot('i32'),
  /** The status word without TOP. */
  status: slot('i32'),
  top: slot('i32'),
  /** A bit for each physical register that is not empty. */
  occupied: slot('i32'),
  lastOpcode: slot('i32'),
  lastInstruction: slot('i64'),
  lastInstructionSelector: slot('i32'),
  lastOperand: slot('i64'),
  lastOperandSelector: slot('i32'),
} as const;

/** The six segment registers, then LDTR and TR. */
export const SEGMENT = several(8, () => ({
  base: slot('i64'),
  // An access is allowed if it starts at or after `start` and ends within the span. These follow from the others.
  start: slot('i64'),
  readSpan: slot('i64'),
  writeSpan: slot('i64'),
  selector: slot('i32'),
  limit: slot('i32'),
  attributes: slot('i32'),
}));

export const GDTR = { base: slot('i64'), limit: slot('i32') } as const;
export const IDTR = { base: slot('i64'), limit: slot('i32') } as const;

export const CPL = slot('i32');
export const CONTROL = {
  cr0: slot('i32'),
  cr4: slot('i32'),
  efer: slot('i32'),
  xcr0: slot('i32'),
  cr2: slot('i64'),
  cr3: slot('i64'),
  cr8: slot('i32'),
} as const;

export const DEBUG = { addresses: several(4, () => slot('i64')), dr6: slot('i32'), dr7: slot('i32') } as const;

export const MSR = {
  /** What the time-stamp counter is ahead of the clock. */
  timeStampOffset: slot('i64'),
  timeStampAux: slot('i64'),
  sysenterCs: slot('i64'),
  sysenterEsp: slot('i64'),
  sysenterEip: slot('i64'),
  pat: slot('i64'),
  star: slot('i64'),
  lstar: slot('i64'),
  cstar: slot('i64'),
  fmask: slot('i64'),
  kernelGsBase: slot('i64'),
  miscEnable: slot('i64'),
} as const;

/** What decides whether something comes between two instructions. */
export const EVENTS = {
  /** The interrupt controller's line, so that generated code knows whether setting IF matters. */
  isRequested: slot('i32'),
  /** One more than the vector of an interrupt that has been acknowledged and not yet delivered, or 0. */
  acknowledged: slot('i32'),
  /**
   * The kind of `SHADOW` that holds while RIP is at `shadowAt`. Only an event that meets it clears it, so a loop back to
   * that address can hold one interrupt off for one instruction.
   */
  shadow: slot('i32'),
  shadowAt: slot('i64'),
  /** The DR6 bits of a debug trap that is due. */
  debugTrap: slot('i32'),
  isHalted: slot('i32'),
  idleTime: slot('i64'),
} as const;
