import type { StatusFlag } from '../../isa/flags.ts';
import type { Slot, SlotType } from '../cpu/slots.ts';
import { translateInstruction } from '../instructions/index.ts';
import type { Label } from '../wasm/function.ts';
import type { I32, I64, ValueOfType } from '../wasm/values.ts';
import type { AccessSites } from './access-sites.ts';
import { BlockLayout } from './block-layout.ts';
import { BlockRecorder } from './blocks.ts';
import type { Context } from './context.ts';
import { FastAccess, type FrameKnowledge, NO_FRAMES } from './fast-access.ts';
import { anyFlag } from './flag-formulas.ts';
import { type FlagKnowledge, NOTHING_KNOWN } from './flags.ts';
import { hitsCode } from './memory-access.ts';
import { perfectHash } from './perfect-hash.ts';
import { isReturn, type Region } from './region.ts';
import { RUNTIME_FUNCTIONS } from './runtime.ts';
import { SlotLocals } from './slot-locals.ts';
import { type MemoryAccess, Tier } from './tier.ts';
import { Translation } from './translation.ts';
import type { Entry } from './unit.ts';

/** An indirect branch with more targets than this goes through a table. */
const MAX_COMPARED_TARGETS = 4;

export interface FastCode {
  readonly module: Uint8Array<ArrayBuffer>;
  /** The label of each instruction at which the unit can be entered. */
  readonly labels: ReadonlyArray<readonly [Entry, number]>;
}

/**
 * Code for a hot region, with the state in locals and no call to a helper. On anything unusual (a TLB miss, a fault, a
 * rare operand) it bails: it leaves with the state as it was before the instruction, and careful code runs that one.
 * The engine drops every flag and value that is never stored, so little liveness analysis is needed here.
 */
export class FastTier extends Tier {
  override readonly tracksFrames = true;
  private readonly recorder = new BlockRecorder(this.code);
  private readonly locals = new SlotLocals(this.code);
  /** The block that starts at each address. */
  private readonly blocks = new Map<bigint, number>();
  /** Addresses with several ways in. Any other block inherits what its one predecessor knows. */
  private readonly joins = new Set<bigint>();
  private readonly inherited = new Map<bigint, { flags: FlagKnowledge; frames: FrameKnowledge }>();
  private readonly access: FastAccess;
  private readonly tableTargets = new Set<bigint>();
  private tableBlock: number | undefined;
  private readonly budget = this.code.local('i32');
  private readonly tableKey = this.code.local('i64');
  private current: Entry | undefined;
  /** Instructions of the current block that came before the current one. */
  private completed = 0;

  constructor(
    context: Context,
    private readonly region: Region,
    private readonly storesCheckForCode: boolean,
    sites: AccessSites,
  ) {
    const repeatsStrings = [...region.instructions.values()].some(
      ({ instruction }) => instruction.rep || instruction.repne,
    );
    super(context, RUNTIME_FUNCTIONS.slice(0, repeatsStrings ? 1 : 0));
    this.access = new FastAccess(this.code, sites, context.cpl === 3, (condition) => this.rarely(condition));
  }

  translate(): FastCode {
    const { instructions, doors } = this.region;
    const [root] = doors;
    this.findBlocks();
    for (const [address, block] of this.blocks) this.translateBlock(address, block);
    if (this.tableBlock !== undefined) this.writeTable(this.tableBlock);
    const layout = new BlockLayout(this.code, this.recorder.blocks, this.locals, this.budget, instructions.size);
    const enterable = layout.write(this.blocks.get(root) as number);
    const labels = [...this.blocks]
      .filter(([, block]) => enterable.has(block))
      .map(([address, block]) => [instructions.get(address) as Entry, block] as const);
    return { module: this.encode(), labels };
  }

  private indirectTargets(entry: Entry): bigint[] {
    const seen = [...(entry.seenTargets ?? [])].filter((target) => this.region.instructions.has(target));
    return isReturn(entry) ? seen.filter((target) => this.region.doors.has(target)) : seen;
  }

  private findBlocks(): void {
    const { instructions, doors } = this.region;
    const reached = new Set(doors);
    const branchedTo = new Set<bigint>();
    for (const door of doors) this.joins.add(door);
    const reach = (address: bigint): void => {
      (reached.has(address) ? this.joins : reached).add(address);
    };
    for (const entry of instructions.values()) {
      if (entry.outline.fallsThrough) reach(entry.next);
      for (const target of entry.outline.targets) {
        reach(target);
        branchedTo.add(target);
      }
      for (const target of this.indirectTargets(entry)) this.joins.add(target);
    }
    for (const address of instructions.keys()) {
      const isJoin = this.joins.has(address);
      if (isJoin || branchedTo.has(address)) this.blocks.set(address, this.recorder.newBlock(address, isJoin));
    }
  }

  private translateBlock(start: bigint, block: number): void {
    this.recorder.startBlock(block);
    this.flagKnowledge = this.inherited.get(start)?.flags ?? NOTHING_KNOWN;
    this.access.frames = this.inherited.get(start)?.frames ?? NO_FRAMES;
    this.completed = 0;
    for (let entry = this.region.instructions.get(start); entry; this.completed++) {
      this.current = entry;
      this.code.releaseTemporaries();
      this.recorder.startInstruction();
      translateInstruction(new Translation(this, entry));
      if (!entry.outline.fallsThrough) return;
      const { next }: Entry = entry;
      entry = this.blocks.has(next) ? undefined : this.region.instructions.get(next);
      if (!entry) this.jump(next);
    }
  }

  /** Goes to the block at the address in `tableKey`, by a hash without collisions, or out of the region. */
  private writeTable(block: number): void {
    const { code, recorder } = this;
    const address = this.tableKey.value;
    const targets = [...this.tableTargets];
    const keys = targets.map((target) => Number(BigInt.asUintN(32, target)));
    // Addresses that agree in their low halves can never be told apart here. The loser leaves the region.
    const hash = perfectHash(keys);
    recorder.startBlock(block);
    const unknown = code.open('block');
    const cases = keys.map(() => code.open('block')).reverse();
    const table = new Array<Label>(hash.size + 1).fill(unknown);
    for (const [i, key] of keys.entries()) table[hash.of(key)] = cases[i];
    code.branchTable(hash.generated(address.toI32()), table);
    for (const target of targets) {
      code.close();
      code.branchIf(address.ne(target), unknown);
      recorder.defer({ kind: 'jump', block: this.blocks.get(target) as number, completed: 0 });
    }
    code.close();
    recorder.defer({ kind: 'exit', address, completed: 0 });
  }

  private get entry(): Entry {
    return this.current as Entry;
  }

  protected override valueOf<T extends SlotType>(slot: Slot<T>): ValueOfType[T] {
    if (slot.staysInMemory) return super.valueOf(slot);
    this.recorder.noteRead(slot);
    return this.locals.of(slot).value;
  }

  override set<T extends SlotType>(slot: Slot<T>, value: ValueOfType[T]): void {
    if (slot.staysInMemory) {
      super.set(slot, value);
      return;
    }
    this.code.assign(this.locals.of(slot), value);
    this.recorder.noteWrite(slot);
    this.access.noteChange(slot);
  }

  override moveRegister(register: Slot<'i64'>, distance: number, write: () => void): void {
    const before = this.access.frames;
    write();
    this.access.noteChange(register, distance, before);
  }

  unknownFlag(flag: StatusFlag): I32 {
    return anyFlag(flag, this.peek);
  }

  pointer(linear: I64, access: MemoryAccess): I32 {
    const pointer = this.code.keep(this.access.pointer(this.entry, linear, access));
    if (access.isWrite && this.storesCheckForCode) this.rarely(hitsCode(pointer, access.size));
    return pointer;
  }

  rarely(condition: I32): void {
    this.recorder.defer({
      kind: 'bail',
      condition,
      address: this.entry.address,
      completed: this.completed,
    });
  }

  runAhead(body: (spareTicks: I32) => I32): void {
    const { code, budget } = this;
    code.assign(budget, budget.value.sub(body(budget.value.sub(this.region.instructions.size))));
  }

  callHelper(): void {
    throw new Error(`${this.entry.instruction.form.name} calls a helper, and so cannot be in fast code.`);
  }

  leave(): void {
    this.callHelper();
  }

  jump(target: bigint): void {
    const block = this.blocks.get(target);
    if (!this.joins.has(target)) this.inherited.set(target, { flags: this.flagKnowledge, frames: this.access.frames });
    if (block === undefined) this.dispatchTo(target);
    else this.recorder.defer({ kind: 'jump', block, completed: this.completed + 1 });
  }

  dispatchTo(address: bigint | I64): void {
    this.recorder.defer({ kind: 'exit', address, completed: this.completed + 1 });
  }

  jumpIndirect(value: I64): void {
    const target = this.code.keep(value);
    const known = this.indirectTargets(this.entry);
    if (known.length <= MAX_COMPARED_TARGETS) {
      for (const address of known) this.code.when(target.eq(address), () => this.jump(address));
      this.dispatchTo(target);
      return;
    }
    // One table serves the whole region: a table for each branch would multiply the edges that the engine compiles.
    this.tableBlock ??= this.recorder.newBlock(this.tableKey.value, true);
    for (const address of known) this.tableTargets.add(address);
    this.code.assign(this.tableKey, target);
    this.recorder.defer({ kind: 'jump', block: this.tableBlock, completed: this.completed + 1 });
  }
}
