import type { Cpu } from '../cpu/cpu.ts';
import {
  ENTRY_RECORD,
  FLAT_CODE,
  FLAT_CODE_SIZE,
  LABEL_BITS,
  MAX_MODULES,
  PAGE_MASK,
  RECORDS,
  RECORDS_SIZE,
} from '../memory/layout.ts';
import type { Run } from '../memory/mmu.ts';
import type { PhysicalMemory } from '../memory/physical.ts';
import type { Bytes } from '../wasm/binary.ts';
import type { FunctionBuilder } from '../wasm/function.ts';
import type { Context } from './context.ts';
import { EntryCache } from './entry-cache.ts';
import { Flattener } from './interpreter/flatten.ts';
import { RUNTIME_FUNCTIONS, type Runtime } from './runtime.ts';
import { Entry, type Fetched, type Unit } from './unit.ts';

/** More than any one unit takes. */
const SPARE_BYTES = 1 << 20;
const SPARE_ENTRIES = 64;

const pageOf = (host: number): number => host - (host & PAGE_MASK);

/**
 * Holds the translated units, finds them by address, and keeps what the dispatcher knows about them true. Its room is
 * handed out in order and taken back all at once, which bounds it.
 */
export class CodeCache {
  /** By id. They outlast their unit, which may be the one that is running. */
  readonly helpers: Array<(cpu: Cpu) => void> = [];
  private readonly live = new Set<Unit>();
  private readonly freeSlots: number[] = [];
  private readonly shapeSlots: number[] = [];
  /** Slot 0 stays empty, so that no target is 0. */
  private usedSlots = 1;
  private nextRecord = RECORDS;
  private nextFlatCode = FLAT_CODE;
  /** By host address, so that they outlast a switch of address space. */
  private readonly entries = new Map<Context, Map<number, Entry>>();
  private readonly byRecord: Entry[] = [];
  private readonly unitsByPage = new Map<number, Set<Unit>>();
  readonly published: EntryCache;
  private readonly flattener: Flattener;

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly runtime: Runtime,
  ) {
    this.published = new EntryCache(memory);
    this.flattener = new Flattener(memory.bytes);
  }

  get isFull(): boolean {
    return (
      this.usedSlots - this.freeSlots.length > MAX_MODULES - SPARE_ENTRIES ||
      this.nextRecord > RECORDS + RECORDS_SIZE - SPARE_ENTRIES * ENTRY_RECORD.SIZE ||
      this.nextFlatCode > FLAT_CODE + FLAT_CODE_SIZE - SPARE_BYTES
    );
  }

  /** Not while generated code is running. */
  reset(): void {
    this.removeWhere(() => true);
    this.memory.bytes.fill(0, RECORDS, this.nextRecord);
    for (const slot of this.shapeSlots.splice(0)) this.uninstall(slot);
    this.helpers.length = 0;
    this.byRecord.length = 0;
    this.entries.clear();
    this.nextRecord = RECORDS;
    this.nextFlatCode = FLAT_CODE;
  }

  find(context: Context, host: number): Entry | undefined {
    return this.entries.get(context)?.get(host);
  }

  /** The entries of a run must be made one after another. */
  newEntry(fetched: Fetched, unit: Unit): Entry {
    const entry = new Entry(fetched, unit, this.nextRecord);
    this.nextRecord += ENTRY_RECORD.SIZE;
    this.byRecord.push(entry);
    return entry;
  }

  entryWith(record: number): Entry {
    return this.byRecord[(record - RECORDS) / ENTRY_RECORD.SIZE];
  }

  heatOf({ record }: Entry): number {
    return this.memory.view.getUint32(record + ENTRY_RECORD.heat, true);
  }

  private setField({ record }: Entry, field: keyof typeof ENTRY_RECORD, value: number): void {
    this.memory.view.setInt32(record + ENTRY_RECORD[field], value, true);
  }

  add(unit: Unit): void {
    this.live.add(unit);
    const byHost = this.entries.get(unit.context) ?? new Map<number, Entry>();
    this.entries.set(unit.context, byHost);
    if (!unit.isFast) this.setField(unit.entries[unit.entries.length - 1], 'endsRun', 1);
    let page = 0;
    // Indexed loops, because this runs for every instruction, mostly before the engine has optimised it.
    for (let position = 0; position < unit.entries.length; position++) {
      const entry = unit.entries[position];
      if (!unit.isFast) byHost.set(entry.runs[0].host, entry);
      for (let part = 0; part < entry.runs.length; part++) {
        const { host, size } = entry.runs[part];
        this.memory.markCode(host, size);
        if (page === pageOf(host)) continue;
        page = pageOf(host);
        this.unitsByPage.set(page, (this.unitsByPage.get(page) ?? new Set()).add(unit));
      }
    }
  }

  /** Gives the host address of the interpreter's code for an instruction, or 0 if the interpreter cannot run it. */
  flatten(body: Bytes, builder: FunctionBuilder): number {
    const start = this.nextFlatCode;
    const end = this.flattener.flatten(body, builder, RUNTIME_FUNCTIONS.length, start);
    this.nextFlatCode = end || start;
    return end && start;
  }

  /** Compiles the module of a shape, which stays until the next reset. Gives the interpreter's code that calls it. */
  compileShape(module: Uint8Array<ArrayBuffer>): number {
    const slot = this.install(module);
    const start = this.nextFlatCode;
    this.shapeSlots.push(slot);
    this.nextFlatCode = this.flattener.callCompiled(slot << LABEL_BITS, start);
    return start;
  }

  private install(module: Uint8Array<ArrayBuffer>): number {
    const slot = this.freeSlots.pop() ?? this.usedSlots++;
    this.runtime.install(slot, module);
    return slot;
  }

  private uninstall(slot: number): void {
    this.runtime.uninstall(slot);
    this.freeSlots.push(slot);
  }

  /** Compiles the unit's module, which each of the entries in `labels` then runs. */
  compile(unit: Unit, module: Uint8Array<ArrayBuffer>, labels: Iterable<readonly [Entry, number]>): void {
    unit.slot = this.install(module);
    for (const [entry, label] of labels) {
      this.setField(entry, unit.isFast ? 'fast' : 'careful', (unit.slot << LABEL_BITS) | label);
      if (!unit.isFast) continue;
      entry.fast = unit;
      this.setField(entry, 'margin', unit.entries.length);
      // The root keeps its count, so that it is not grown again to no effect.
      if (entry !== unit.entries[0]) this.setField(entry, 'timesEnteredFast', 0);
    }
  }

  removeWhere(isStale: (unit: Unit) => boolean): void {
    this.remove([...this.live].filter(isStale));
  }

  removeFastCodeWith(entry: Entry): void {
    const units = [...(this.unitsByPage.get(pageOf(entry.runs[0].host)) ?? [])];
    this.remove(units.filter(({ isFast, entries }) => isFast && entries.includes(entry)));
  }

  /** Removes the units that were translated from any of these bytes, which lie in one page. */
  removeOverlapping(host: number, size: number): void {
    const overlaps = (run: Run): boolean => run.host < host + size && host < run.host + run.size;
    const units = [...(this.unitsByPage.get(pageOf(host)) ?? [])];
    this.remove(units.filter((unit) => unit.entries.some(({ runs }) => runs.some(overlaps))));
    // The bitmap keeps the bits of removed units until a store meets them.
    this.memory.unmarkCode(host, size);
  }

  remove(units: readonly Unit[]): void {
    for (const unit of units) {
      this.live.delete(unit);
      if (unit.slot) this.uninstall(unit.slot);
      for (const entry of unit.entries) {
        this.detach(unit, entry);
        for (const { host } of entry.runs) this.leavePage(unit, pageOf(host));
      }
    }
  }

  private leavePage(unit: Unit, page: number): void {
    const units = this.unitsByPage.get(page);
    if (!units?.delete(unit) || units.size > 0) return;
    this.unitsByPage.delete(page);
    this.memory.unmarkCodePage(page);
  }

  private detach(unit: Unit, entry: Entry): void {
    if (entry.careful === unit) {
      this.entries.get(unit.context)?.delete(entry.runs[0].host);
      this.published.withdraw(unit.context, entry);
    } else if (entry.fast === unit) {
      entry.fast = undefined;
      this.setField(entry, 'fast', 0);
      // Halving keeps it warm enough to join the next region, and lets it reach the threshold again.
      this.setField(entry, 'heat', this.heatOf(entry) >>> 1);
    }
  }
}
