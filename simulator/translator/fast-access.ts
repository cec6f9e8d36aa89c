import type { Slot } from '../cpu/slots.ts';
import { tlbTable } from '../memory/layout.ts';
import type { Reach } from '../memory/windows.ts';
import type { FunctionBuilder } from '../wasm/function.ts';
import { type I32, type I64, i32 } from '../wasm/values.ts';
import type { AccessSites } from './access-sites.ts';
import { isOutsideWindow, lookUpTlb } from './memory-access.ts';
import type { MemoryAccess } from './tier.ts';
import type { Entry } from './unit.ts';

/** One check near the stack or frame pointer serves the reads and writes that follow within this distance. */
const FRAME_REACH: Reach = { isWrite: true, before: 256, after: 256 };

/** Bytes that have passed a window's check, by their distance from the present value of a register. */
interface Checked {
  readonly from: number;
  readonly to: number;
  readonly addend: number;
}

/** It is replaced, never changed. */
export type FrameKnowledge = ReadonlyMap<Slot, Checked>;

export const NO_FRAMES: FrameKnowledge = new Map();

/** Finds the host addresses of fast code's operands: with no check if one before covers it, else by a window or the TLB. */
export class FastAccess {
  frames = NO_FRAMES;

  constructor(
    private readonly code: FunctionBuilder,
    private readonly sites: AccessSites,
    private readonly isUser: boolean,
    private readonly bailIf: (condition: I32) => void,
  ) {}

  /** Says that the register has moved by `distance` since `before`, or without a distance that it has changed. */
  noteChange(register: Slot, distance?: number, before = this.frames): void {
    const checked = before.get(register);
    if (!checked) return;
    const frames = new Map(this.frames);
    if (distance === undefined || this.code.depth > 0) frames.delete(register);
    else frames.set(register, { ...checked, from: checked.from - distance, to: checked.to - distance });
    this.frames = frames;
  }

  pointer(entry: Entry, linear: I64, { size, isWrite, frame }: MemoryAccess): I32 {
    const checked = frame && this.frames.get(frame.register);
    if (checked && checked.from <= frame.distance && frame.distance + size <= checked.to)
      return linear.toI32().add(checked.addend);
    const wide = frame && this.sites.windowFor(entry, isWrite, FRAME_REACH);
    const window = wide ?? this.sites.windowFor(entry, isWrite, { isWrite, before: 0, after: size });
    if (!window) {
      const { misses, host } = lookUpTlb(this.code, tlbTable(this.isUser, isWrite), linear, size);
      this.bailIf(misses);
      return host;
    }
    const { addend, before, after } = window;
    this.bailIf(isOutsideWindow(i32(window.entry), linear));
    if (wide && this.code.depth === 0) {
      const range = { from: frame.distance - before, to: frame.distance + after, addend };
      this.frames = new Map(this.frames).set(frame.register, range);
    }
    return linear.toI32().add(addend);
  }
}
