import { CACHED_ENTRY } from '../memory/layout.ts';
import type { PhysicalMemory } from '../memory/physical.ts';
import type { Context } from './context.ts';
import { cachedEntryOffset } from './runtime.ts';
import type { Entry } from './unit.ts';

const WAYS = [0, CACHED_ENTRY.SIZE];

/** The table in which the dispatcher finds an instruction's record without help. */
export class EntryCache {
  /** The table is too large to sweep. */
  private readonly usedSets = new Set<number>();

  constructor(private readonly memory: PhysicalMemory) {}

  publish(context: Context, { address, record }: Entry): void {
    const { view, bytes } = this.memory;
    const set = cachedEntryOffset(address, context);
    if (view.getInt32(set + CACHED_ENTRY.setting, true)) bytes.copyWithin(set + WAYS[1], set, set + WAYS[1]);
    view.setBigUint64(set + CACHED_ENTRY.rip, address, true);
    view.setInt32(set + CACHED_ENTRY.setting, context.settingId, true);
    view.setInt32(set + CACHED_ENTRY.codeBase, context.storedCodeBase, true);
    view.setInt32(set + CACHED_ENTRY.record, record, true);
    this.usedSets.add(set);
  }

  has(context: Context, address: bigint): boolean {
    const set = cachedEntryOffset(address, context);
    return this.holds(set, context, address) || this.holds(set + WAYS[1], context, address);
  }

  private holds(way: number, context: Context, address: bigint): boolean {
    const { view } = this.memory;
    return (
      view.getInt32(way + CACHED_ENTRY.setting, true) === context.settingId &&
      view.getInt32(way + CACHED_ENTRY.codeBase, true) === context.storedCodeBase &&
      view.getBigUint64(way + CACHED_ENTRY.rip, true) === address
    );
  }

  withdraw(context: Context, { address }: Entry): void {
    this.empty(cachedEntryOffset(address, context));
  }

  withdrawAll(): void {
    for (const set of this.usedSets) this.empty(set);
    this.usedSets.clear();
  }

  private empty(set: number): void {
    for (const way of WAYS) this.memory.view.setInt32(set + way + CACHED_ENTRY.setting, 0, true);
  }
}
