import { RFLAGS } from '../isa/flags.ts';
import type { Cpu } from './cpu/cpu.ts';
import { EVENTS } from './cpu/slots.ts';
import type { Machine } from './machine.ts';
import type { Stop } from './stop.ts';
import { LARGEST_REGION } from './translator/region.ts';

const TARGET_MILLISECONDS = 2;
/** Fast code is entered only with a budget of its size, and may leave that much. */
const SMALLEST = 2048;
/** Code can turn a thousand times slower from one slice to the next, so even fast code gets no more than this. */
const LARGEST = 1 << 20;

/** Chooses budgets for `Machine.run` that take a moment each, however fast the code is. */
export class Pace {
  private budget = SMALLEST;

  /** Runs for a moment, and no further than `limit`. */
  run(machine: Machine, limit: number): Stop {
    return limit > this.budget ? machine.run(this.budget, LARGEST_REGION) : machine.run(limit);
  }

  /** Takes what the last run did, and how long it took. */
  note(ticks: number, milliseconds: number): void {
    if (milliseconds > 2 * TARGET_MILLISECONDS) {
      this.budget = Math.max(SMALLEST, Math.min(this.budget, Math.floor((ticks * TARGET_MILLISECONDS) / milliseconds)));
    } else if (ticks >= this.budget - LARGEST_REGION && milliseconds < TARGET_MILLISECONDS) {
      this.budget = Math.min(LARGEST, this.budget * 2);
    }
  }
}

export const isInterruptDue = (cpu: Cpu): boolean =>
  cpu.get32(EVENTS.isRequested) !== 0 && (cpu.systemFlags & RFLAGS.IF) !== 0;

/** The budget for doing just the next thing: an instruction, the entry of a handler, or waiting in HLT for the next event. */
export function stepBudget({ cpu, timedDevices, time }: Machine): number {
  if (!cpu.isHalted || isInterruptDue(cpu)) return 1;
  const nextEvent = Math.min(...timedDevices.map((device) => device.nextEvent()));
  return Number.isFinite(nextEvent) ? Math.max(1, Math.ceil(nextEvent) - time) : 1;
}
