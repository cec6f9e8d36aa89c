import { PAGE_MASK, PAGE_SHIFT, TLB_ENTRY, TLB_SIZE, tlbTable } from './layout.ts';
import { Windows } from './windows.ts';

/** The page of an empty entry may be any that belongs in another entry: 0 for all but the first. */
const emptyPage = (entry: number): bigint => (FIRST_ENTRIES.includes(entry) ? 1n << BigInt(PAGE_SHIFT) : 0n);

const FIRST_ENTRIES = [false, true].flatMap((isUser) => [tlbTable(isUser, false), tlbTable(isUser, true)]);

function entryFor(linearLow: number, isUser: boolean, isWrite: boolean): number {
  return tlbTable(isUser, isWrite) + (((linearLow >>> PAGE_SHIFT) & (TLB_SIZE - 1)) << TLB_ENTRY.SIZE_SHIFT);
}

const PAGE_START = ~BigInt(PAGE_MASK);
const lowHalf = (linear: bigint): number => Number(linear & 0xffff_ffffn);

/** The direct-mapped tables that generated code reads. An entry says that plain RAM access to a page needs no checks. */
export class Tlb {
  /** They say the same of whole ranges, and close at each flush. */
  readonly windows: Windows;
  // The tables are far too large to sweep, so a flush visits only what was filled.
  private readonly filledReads = new Set<number>();
  private readonly filledWrites = new Set<number>();

  constructor(private readonly view: DataView) {
    this.windows = new Windows(view);
    for (const entry of FIRST_ENTRIES) this.empty(entry);
  }

  /** The host address, or 0. */
  find(linear: bigint, isUser: boolean, isWrite: boolean): number {
    const low = lowHalf(linear);
    const entry = entryFor(low, isUser, isWrite);
    if (this.view.getBigUint64(entry + TLB_ENTRY.page, true) !== (linear & PAGE_START)) return 0;
    return (low + this.view.getInt32(entry + TLB_ENTRY.addend, true)) >>> 0;
  }

  fill(linear: bigint, host: number, isUser: boolean, isWrite: boolean): void {
    const low = lowHalf(linear);
    const entry = entryFor(low, isUser, isWrite);
    this.view.setBigUint64(entry + TLB_ENTRY.page, linear & PAGE_START, true);
    this.view.setInt32(entry + TLB_ENTRY.addend, host - low, true);
    (isWrite ? this.filledWrites : this.filledReads).add(entry);
  }

  flush(): void {
    this.emptyAll(this.filledReads);
    this.windows.close(false);
    this.flushWrites();
  }

  flushWrites(): void {
    this.emptyAll(this.filledWrites);
    this.windows.close(true);
  }

  private emptyAll(entries: Set<number>): void {
    for (const entry of entries) this.empty(entry);
    entries.clear();
  }

  private empty(entry: number): void {
    this.view.setBigUint64(entry + TLB_ENTRY.page, emptyPage(entry), true);
  }
}
