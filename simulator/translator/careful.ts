import { RFLAGS, type StatusFlag } from '../../isa/flags.ts';
import type { Cpu } from '../cpu/cpu.ts';
import { RIP, type Slot, type SlotType } from '../cpu/slots.ts';
import { translateInstruction } from '../instructions/index.ts';
import { BUDGET } from '../memory/layout.ts';
import { append, type Bytes } from '../wasm/binary.ts';
import type { FunctionBuilder } from '../wasm/function.ts';
import { ADDRESS_ZERO, load } from '../wasm/loads.ts';
import { I32, type I64, i32, i64, type ValueOfType } from '../wasm/values.ts';
import { siteOffset } from './access-sites.ts';
import type { Context } from './context.ts';
import { NOTHING_KNOWN } from './flags.ts';
import { ACCESS, RUNTIME_FUNCTIONS } from './runtime.ts';
import { type MemoryAccess, Tier } from './tier.ts';
import { Translation } from './translation.ts';
import { type Entry, type Fetched, type Outline, PLAIN_OUTLINE } from './unit.ts';

/**
 * Code that can do everything, slowly. All state stays in memory, each instruction is an entry point and checks the budget,
 * and each branch returns to the dispatcher. So a helper can throw a fault straight through it.
 */
export class CarefulTier extends Tier {
  private outline = PLAIN_OUTLINE;
  /** The host address of the instruction's `ENTRY_RECORD`. */
  private record = ADDRESS_ZERO;
  private hasChangedState = false;
  private hasStored = false;
  private rareDepth = 0;

  /** It adds its helpers to `helpers`, and calls each by its index there. */
  constructor(
    context: Context,
    private readonly helpers: Array<(cpu: Cpu) => void>,
    code?: FunctionBuilder,
  ) {
    super(context, RUNTIME_FUNCTIONS, code);
  }

  /** The statements of one instruction, which end without a return if it falls through. */
  translate(fetched: Fetched, record: I32): { readonly body: Bytes; readonly outline: Outline } {
    const { code } = this;
    this.outline = PLAIN_OUTLINE;
    this.record = record;
    this.hasChangedState = false;
    this.hasStored = false;
    this.flagKnowledge = NOTHING_KNOWN;
    code.code = [];
    code.depth = 0;
    code.releaseTemporaries();
    translateInstruction(new Translation(this, fetched));
    return { body: code.code, outline: this.outline };
  }

  /** Each instruction's label is its place in the run. */
  toModule(entries: readonly Entry[]): Uint8Array<ArrayBuffer> {
    const { code } = this;
    const bodies = entries.map((entry) => this.translate(entry, i32(entry.record)).body);
    code.code = [];
    const labels = bodies.map(() => code.open('block')).reverse();
    code.branchTable(code.parameter(0, 'i32').value, labels);
    for (const [position, body] of bodies.entries()) {
      code.close();
      code.when(new I32(this.runtimeCall('begin'), [i64(entries[position].address)]), () => code.return(i32(0)));
      append(code.code, body);
    }
    this.goTo(i64(entries[entries.length - 1].next));
    return this.encode();
  }

  override set<T extends SlotType>(slot: Slot<T>, value: ValueOfType[T]): void {
    if (this.rareDepth === 0) this.hasChangedState = true;
    super.set(slot, value);
  }

  private note(facts: Partial<Outline>): void {
    this.outline = { ...this.outline, ...facts };
  }

  /** Fast code gives an instruction back here, which it may only do before it has changed anything. */
  private noteWayOut(): void {
    if (this.hasChangedState && this.rareDepth === 0) this.note({ needsCarefulCode: true });
  }

  unknownFlag(flag: StatusFlag): I32 {
    return new I32(this.runtimeCall('statusFlags')).bit(Math.log2(RFLAGS[flag]));
  }

  pointer(linear: I64, { size, isWrite, isStack }: MemoryAccess): I32 {
    // It may read what it has just written. So it cannot run twice, and that write must have left the bounce buffer.
    const readsAfterStore = this.hasStored && !isWrite;
    this.hasChangedState ||= readsAfterStore;
    this.hasStored ||= isWrite;
    this.noteWayOut();
    const access =
      size |
      (isWrite ? ACCESS.WRITE : 0) |
      (this.context.cpl === 3 ? ACCESS.USER : 0) |
      (isStack ? ACCESS.STACK : 0) |
      (readsAfterStore ? ACCESS.SLOW : 0);
    return this.code.keep(
      new I32(this.runtimeCall('pointer'), [linear, i32(access), this.record.add(siteOffset(isWrite))]),
    );
  }

  rarely(condition: I32, body: () => void): void {
    this.noteWayOut();
    this.rareDepth++;
    try {
      this.code.when(condition, body);
    } finally {
      this.rareDepth--;
    }
    this.flagKnowledge = NOTHING_KNOWN;
  }

  runAhead(body: (spareTicks: I32) => I32): void {
    const { hasChangedState } = this;
    const budget = load('i32', ADDRESS_ZERO, BUDGET);
    this.code.store(ADDRESS_ZERO, BUDGET, budget.sub(body(budget)));
    this.hasChangedState = hasChangedState;
  }

  callHelper(helper: (cpu: Cpu) => void): void {
    if (this.rareDepth === 0) this.note({ needsCarefulCode: true });
    this.code.statement(this.runtimeCall('helper'), i32(this.helpers.push(helper) - 1));
    this.flagKnowledge = NOTHING_KNOWN;
  }

  jump(target: bigint): void {
    if (this.rareDepth === 0) this.note({ targets: [...this.outline.targets, target] });
    this.dispatchTo(i64(target));
  }

  jumpIndirect(target: I64): void {
    super.set(RIP, target);
    this.code.statement(this.runtimeCall('noteTarget'), this.record);
    this.leave();
  }

  dispatchTo(target: I64): void {
    this.goTo(target);
    this.noteEnd();
  }

  leave(): void {
    this.code.return(i32(0));
    this.noteEnd();
  }

  private goTo(target: I64): void {
    super.set(RIP, target);
    this.code.return(i32(0));
  }

  private noteEnd(): void {
    if (this.code.depth === 0) this.note({ fallsThrough: false });
  }
}
