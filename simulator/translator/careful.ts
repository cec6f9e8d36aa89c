import { RFLAGS, type StatusFlag } from '../../isa/flags.ts';
import type { Cpu } from '../cpu/cpu.ts';
import { RIP, type Slot, type SlotType } from '../cpu/slots.ts';
import { translateInstruction } from '../instructions/index.ts';
import { BUDGET } from '../memory/layout.ts';
import { append, type Bytes, NO_RESULT, OP } from '../wasm/binary.ts';
import type { FunctionBuilder } from '../wasm/function.ts';
import { ADDRESS_ZERO, load } from '../wasm/loads.ts';
import { I32, type I64, i32, i64, type ValueOfType } from '../wasm/values.ts';
import { siteOf } from './access-sites.ts';
import type { Context } from './context.ts';
import { NOTHING_KNOWN } from './flags.ts';
import { ACCESS, callRuntime, RUNTIME_FUNCTIONS } from './runtime.ts';
import { addressAfter } from './statements.ts';
import { type MemoryAccess, Tier } from './tier.ts';
import { Translation } from './translation.ts';
import type { Entry } from './unit.ts';

const MAX_SEEN_TARGETS = 256;

const BEGIN_OR_RETURN = [...callRuntime('begin'), OP.if, NO_RESULT, OP.i32Const, 0, OP.return, OP.end];

const CALL = {
  pointer: callRuntime('pointer'),
  statusFlags: callRuntime('statusFlags'),
  helper: callRuntime('helper'),
};

/**
 * Code that can do everything, slowly. All state stays in memory, each instruction is an entry point and checks the budget,
 * and each branch returns to the dispatcher. So a helper can throw a fault straight through it.
 */
export class CarefulTier extends Tier {
  private bodies: Bytes[] = [];
  private current: Entry | undefined;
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

  private get outline(): Entry {
    return this.current as Entry;
  }

  /** Translates the instruction that follows the last one, and fills in its outline. */
  add(entry: Entry): void {
    const { code } = this;
    this.current = entry;
    entry.targets = [];
    this.hasChangedState = false;
    this.hasStored = false;
    this.flagKnowledge = NOTHING_KNOWN;
    code.code = [];
    this.bodies.push(code.code);
    code.releaseTemporaries();
    i64(entry.instruction.address).emit(code.code);
    append(code.code, BEGIN_OR_RETURN);
    translateInstruction(new Translation(this, entry));
  }

  /** Ends the run, and hands over the code of each instruction. Helpers keep this object alive, so it holds on to none. */
  finish(): readonly Bytes[] {
    if (this.outline.fallsThrough) this.goTo(i64(addressAfter(this.outline.instruction, this.context)));
    const { bodies } = this;
    this.bodies = [];
    return bodies;
  }

  /** Each instruction's label is its place in the run. */
  toModule(): Uint8Array<ArrayBuffer> {
    const { code } = this;
    const bodies = this.finish();
    code.code = [];
    const labels = bodies.map(() => code.open('block')).reverse();
    code.branchTable(code.parameter(0, 'i32').value, labels);
    for (const body of bodies) {
      code.close();
      append(code.code, body);
    }
    code.statement([OP.unreachable]);
    return this.encode();
  }

  override set<T extends SlotType>(slot: Slot<T>, value: ValueOfType[T]): void {
    if (this.rareDepth === 0) this.hasChangedState = true;
    super.set(slot, value);
  }

  /** Fast code gives an instruction back here, which it may only do before it has changed anything. */
  private noteWayOut(): void {
    if (this.hasChangedState && this.rareDepth === 0) this.outline.needsCarefulCode = true;
  }

  unknownFlag(flag: StatusFlag): I32 {
    return new I32(CALL.statusFlags).bit(Math.log2(RFLAGS[flag]));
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
    return this.code.keep(new I32(CALL.pointer, [linear, i32(access), i32(siteOf(this.outline, isWrite))]));
  }

  rarely(condition: I32, body: () => void): void {
    this.noteWayOut();
    this.rareDepth++;
    this.code.when(condition, body);
    this.rareDepth--;
    this.flagKnowledge = NOTHING_KNOWN;
  }

  runAhead(body: (spareTicks: I32) => I32): void {
    const { hasChangedState } = this;
    const budget = load('i32', ADDRESS_ZERO, BUDGET);
    this.code.store(ADDRESS_ZERO, BUDGET, budget.sub(body(budget)));
    this.hasChangedState = hasChangedState;
  }

  callHelper(helper: (cpu: Cpu) => void): void {
    if (this.rareDepth === 0) this.outline.needsCarefulCode = true;
    this.emitHelperCall(helper);
    this.flagKnowledge = NOTHING_KNOWN;
  }

  private emitHelperCall(helper: (cpu: Cpu) => void): void {
    this.code.statement(CALL.helper, i32(this.helpers.push(helper) - 1));
  }

  jump(target: bigint): void {
    if (this.rareDepth === 0) this.outline.targets = [...this.outline.targets, target];
    this.goTo(i64(target));
    this.noteEnd();
  }

  jumpIndirect(target: I64): void {
    const seen = this.outline.seenTargets ?? new Set();
    this.outline.seenTargets = seen;
    super.set(RIP, target);
    this.emitHelperCall((cpu) => seen.size < MAX_SEEN_TARGETS && seen.add(cpu.rip));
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
    if (this.code.depth === 0) this.outline.fallsThrough = false;
  }
}
