import type { Cpu } from '../../cpu/cpu.ts';
import type { Stateful } from '../../machine.ts';
import { PAGE_SIZE, RAM } from '../../memory/layout.ts';
import type { Stretch } from '../../memory/windows.ts';
import { PageTables, TABLE_SPAN } from '../page-tables.ts';
import type { MappedRegion, ProcessMemory } from '../program.ts';
import { SystemError } from './errors.ts';
import { Frames, type Range } from './frames.ts';

export const PROT = { READ: 1, WRITE: 2, EXEC: 4 } as const;
export const READ_WRITE = PROT.READ | PROT.WRITE;

export interface Region extends Range {
  readonly protection: number;
  readonly name: string;
  /** The physical address of `start`. Address space that was never accessible has none. */
  readonly frame?: number;
}

/** The one page of kernel memory, which holds the GDT. */
export const KERNEL_PAGE = { linear: 0xffff_fe00_0000_1000n, frame: 0 } as const;
const PAGE_TABLE_FRAMES: Range = { start: PAGE_SIZE, end: 3 << 20 };
export const PAGE_TABLE_ROOT = PAGE_TABLE_FRAMES.start;
const TABLES_BELOW_ROOT = 3;
const MAX_REGIONS = 65530;

export const pageFloor = (address: number): number => address - (address % PAGE_SIZE);
export const pageCeiling = (address: number): number => pageFloor(address + PAGE_SIZE - 1);
const sizeOf = ({ start, end }: Range): number => end - start;
const framesOf = (range: Range, frame: number): Range => ({ start: frame, end: frame + sizeOf(range) });

function clipped(region: Region, { start, end }: Range): Region[] {
  if (start <= region.start && region.end <= end) return [region];
  const part = { ...region, start: Math.max(start, region.start), end: Math.min(end, region.end) };
  if (part.start >= part.end) return [];
  return [region.frame === undefined ? part : { ...part, frame: region.frame + part.start - region.start }];
}

function continues(first: Region, second: Region): boolean {
  const nextFrame = first.frame === undefined ? undefined : first.frame + sizeOf(first);
  const isAlike = first.protection === second.protection && first.name === second.name;
  return isAlike && first.end === second.start && nextFrame === second.frame;
}

/**
 * A process's mappings. Each gets its frames when it is made, so that running out is an error of that call. The page
 * tables only cache the mappings, and fill in a table at a time as pages are first used. Ranges are whole pages.
 */
export class AddressSpace implements Stateful, ProcessMemory {
  state: { regions: Region[]; nextTable: number } = { regions: [], nextTable: PAGE_TABLE_ROOT + PAGE_SIZE };
  readonly frames: Frames;
  private readonly tables: PageTables;

  constructor(private readonly cpu: Cpu) {
    this.frames = new Frames(cpu.memory, { start: PAGE_TABLE_FRAMES.end, end: cpu.memory.size });
    this.tables = new PageTables(cpu.memory, PAGE_TABLE_ROOT, () => {
      this.state.nextTable += PAGE_SIZE;
      return this.state.nextTable - PAGE_SIZE;
    });
    this.mapKernelPage();
    cpu.mmu.onMissingPage = (linear) => this.fillTable(Number(linear));
    cpu.mmu.mappingAround = (linear, isWrite) => this.runAround(linear, isWrite);
  }

  regionAt(address: number): Region | undefined {
    return this.state.regions.find(({ start, end }) => start <= address && address < end);
  }

  isFree(range: Range): boolean {
    return this.within(range).length === 0;
  }

  isMapped(range: Range): boolean {
    return this.within(range).reduce((total, part) => total + sizeOf(part), 0) === sizeOf(range);
  }

  /** The start of the highest free run of `size` bytes within `bounds`. */
  findGap(size: number, bounds: Range): number {
    let end = bounds.end;
    for (const region of this.within(bounds).reverse()) {
      if (end - region.end >= size) break;
      end = region.start;
    }
    if (end - size < bounds.start) throw new SystemError('ENOMEM');
    return end - size;
  }

  /** Puts zeros in place of whatever was there. */
  map(range: Range, protection: number, name = ''): void {
    if (this.state.regions.length >= MAX_REGIONS) throw new SystemError('ENOMEM');
    const frame = protection === 0 ? undefined : this.allocate(range, name);
    this.unmap(range);
    this.replace(range, [{ start: range.start, end: range.end, protection, name, frame }]);
  }

  unmap(range: Range): void {
    for (const part of this.within(range)) {
      if (part.frame !== undefined) this.frames.release(framesOf(part, part.frame));
    }
    this.replace(range, []);
  }

  protect(range: Range, protection: number): void {
    if (!this.isMapped(range)) throw new SystemError('ENOMEM');
    for (const part of this.within(range)) {
      const frame = part.frame ?? (protection === 0 ? undefined : this.allocate(part, part.name));
      this.replace(part, [{ ...part, protection, frame }]);
    }
  }

  /** Moves mappings with their contents to free addresses. */
  move(range: Range, destination: number): void {
    const distance = destination - range.start;
    const moved = this.within(range).map((part) => ({
      ...part,
      start: part.start + distance,
      end: part.end + distance,
    }));
    this.replace(range, []);
    this.replace({ start: destination, end: range.end + distance }, moved);
  }

  clear(range: Range): void {
    for (const part of this.within(range)) if (part.frame !== undefined) this.frames.clear(framesOf(part, part.frame));
  }

  /** Enters in the page tables the part of a region that shares a table with `address`. */
  fillTable(address: number): boolean {
    const region = this.regionAt(address);
    if (region?.frame === undefined || region.protection === 0) return false;
    if (this.state.nextTable + TABLES_BELOW_ROOT * PAGE_SIZE > PAGE_TABLE_FRAMES.end) this.discardTables();
    const tableStart = address - (address % TABLE_SPAN);
    const [part] = clipped(region, { start: tableStart, end: tableStart + TABLE_SPAN });
    const rights = { writable: (part.protection & PROT.WRITE) !== 0, executable: (part.protection & PROT.EXEC) !== 0 };
    this.tables.map(BigInt(part.start), region.frame + part.start - region.start, rights, sizeOf(part) / PAGE_SIZE);
    return true;
  }

  regions(): MappedRegion[] {
    return this.state.regions.map(({ start, end, protection, name }) => ({
      start: BigInt(start),
      end: BigInt(end),
      rights: [...'rwx'].map((letter, bit) => (protection & (1 << bit) ? letter : '-')).join(''),
      name,
    }));
  }

  peek(linear: bigint, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    const read = (frame: number, done: number, count: number): void =>
      bytes.set(this.cpu.memory.read(frame, count), done);
    return bytes.subarray(0, this.eachRun(Number(linear), length, read));
  }

  poke(linear: bigint, bytes: Uint8Array): number {
    return this.eachRun(Number(linear), bytes.length, (frame, done, count) =>
      this.cpu.memory.write(frame, bytes.subarray(done, done + count)),
    );
  }

  /** The region at `address` and those next to it, as far as they allow the access and their frames follow on. */
  private runAround(address: number, isWrite: boolean): Stretch | undefined {
    let run: Stretch | undefined;
    for (const { start, end, frame, protection } of this.state.regions) {
      if (frame === undefined || !(isWrite ? protection & PROT.WRITE : protection)) continue;
      if (run?.end === start && run.host + sizeOf(run) === RAM + frame) run = { ...run, end };
      else if (start <= address) run = { start, end, host: RAM + frame };
      else break;
    }
    return run;
  }

  private eachRun(start: number, length: number, visit: (frame: number, done: number, count: number) => void): number {
    let done = 0;
    for (const part of this.within({ start, end: start + length })) {
      if (part.start !== start + done || part.frame === undefined) break;
      visit(part.frame, done, sizeOf(part));
      done += sizeOf(part);
    }
    return done;
  }

  private allocate(range: Range, name: string): number {
    const frame = this.frames.allocate(sizeOf(range), name === '' ? 'top' : 'bottom');
    if (frame === undefined) throw new SystemError('ENOMEM');
    return frame;
  }

  private within(range: Range): Region[] {
    return this.state.regions
      .filter(({ start, end }) => start < range.end && range.start < end)
      .flatMap((region) => clipped(region, range));
  }

  private replace(range: Range, replacements: readonly Region[]): void {
    const stale = this.within(range).filter(({ protection }) => protection !== 0);
    for (const part of stale) this.tables.unmap(BigInt(part.start), sizeOf(part) / PAGE_SIZE);
    if (stale.some(({ protection }) => protection & PROT.EXEC)) this.cpu.mmu.flush();
    else if (stale.length > 0) this.cpu.mmu.flushData();
    const before = this.within({ start: 0, end: range.start });
    const after = this.within({ start: range.end, end: Infinity });
    const regions: Region[] = [];
    for (const region of [...before, ...replacements, ...after]) {
      const last = regions.at(-1);
      if (last && continues(last, region)) regions[regions.length - 1] = { ...last, end: region.end };
      else regions.push(region);
    }
    this.state.regions = regions;
  }

  private discardTables(): void {
    this.frames.clear(PAGE_TABLE_FRAMES);
    this.state.nextTable = PAGE_TABLE_ROOT + PAGE_SIZE;
    this.mapKernelPage();
    this.cpu.mmu.flush();
  }

  private mapKernelPage(): void {
    this.tables.map(KERNEL_PAGE.linear, KERNEL_PAGE.frame, {
      writable: true,
      executable: false,
      isSupervisorOnly: true,
    });
  }
}
