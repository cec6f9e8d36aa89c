import type { Instruction } from '../../isa/decode.ts';
import { PAGE_SHIFT } from '../memory/layout.ts';
import type { Run } from '../memory/mmu.ts';
import type { Context } from './context.ts';

/** An instruction as it was found in memory. */
export interface Fetched {
  readonly instruction: Instruction;
  /** Its offset in the code segment, and that of the following instruction. */
  readonly address: bigint;
  readonly next: bigint;
  readonly linear: bigint;
  /** The bytes that its translation depends on: in two runs if it crosses a page. */
  readonly runs: readonly Run[];
  /** Where its immediate lies, if the program keeps patching it. The translation then reads it from there. */
  readonly liveImmediate?: Run;
}

/** Where a linear address lay when code was fetched from it. */
export interface CodePlace {
  readonly linear: bigint;
  readonly host: number;
}

/** One for each page that the instructions lie in. */
export function placesOf(instructions: readonly Fetched[]): CodePlace[] {
  const byPage = new Map<bigint, CodePlace>();
  for (const { linear: start, runs } of instructions) {
    for (const [part, { host }] of runs.entries()) {
      const linear = part === 0 ? start : start + BigInt(runs[0].size);
      byPage.set(linear >> BigInt(PAGE_SHIFT), { linear, host });
    }
  }
  return [...byPage.values()];
}

/** Instructions that were translated together: a straight run of careful code, or a region of fast code. */
export interface Unit {
  /** A fast unit shares its entries with the careful units that made them. */
  readonly isFast: boolean;
  readonly context: Context;
  readonly entries: readonly Entry[];
  /** Its place in the function table, or 0 while it is interpreted. */
  slot: number;
  /** For fast code: one in each of its pages, which may all have been mapped anew since it last ran. */
  readonly places?: readonly CodePlace[];
}

/** What translating an instruction into careful code found out about it. */
export interface Outline {
  /** Its direct branch targets. */
  readonly targets: readonly bigint[];
  readonly fallsThrough: boolean;
  /** It calls a helper in the usual case, or can fault after it has changed state. */
  readonly needsCarefulCode: boolean;
}

export const PLAIN_OUTLINE: Outline = { targets: [], fallsThrough: true, needsCarefulCode: false };

/** A translated instruction. */
export class Entry implements Fetched {
  readonly address: bigint;
  readonly next: bigint;
  readonly linear: bigint;
  readonly runs: readonly Run[];
  readonly liveImmediate: Run | undefined;
  outline = PLAIN_OUTLINE;
  /** The targets that its indirect branch has been seen to take. */
  seenTargets: Set<bigint> | undefined;
  /** Set if fast code can be entered here. */
  fast: Unit | undefined;
  private decoded: Instruction | ((entry: Entry) => Instruction);

  constructor(
    fetched: Fetched,
    readonly careful: Unit,
    /** The host address of what generated code knows about it: see `ENTRY_RECORD`. */
    readonly record: number,
  ) {
    this.decoded = fetched.instruction;
    this.address = fetched.address;
    this.next = fetched.next;
    this.linear = fetched.linear;
    this.runs = fetched.runs;
    this.liveImmediate = fetched.liveImmediate;
  }

  get instruction(): Instruction {
    if (typeof this.decoded === 'function') this.decoded = this.decoded(this);
    return this.decoded;
  }

  /** A decoded instruction takes several times the memory of all the rest, and most are never needed again. */
  dropInstruction(decodeAgain: (entry: Entry) => Instruction): void {
    this.decoded = decodeAgain;
  }
}
