import { type Access, nonCanonical, type PageProblem, pageFault } from '../../isa/exceptions/memory.ts';
import { CR0, CR4, EFER, PAGE_FAULT_CODE } from '../cpu/bits.ts';
import type { Cpu } from '../cpu/cpu.ts';
import { Fault } from '../cpu/fault.ts';
import { BOUNCE_BUFFER, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM } from './layout.ts';
import { checkWalk, isAccessed, markAccessed, type Walk, walkPages } from './paging.ts';
import type { PhysicalMemory } from './physical.ts';
import { plainPartOf } from './plain-stretch.ts';
import { UsedEntries } from './used-entries.ts';
import type { Stretch, StretchFinder } from './windows.ts';

export interface Watch {
  readonly start: bigint;
  readonly length: number;
  readonly reads: boolean;
  readonly writes: boolean;
  /** Called during the instruction, before the access is made. */
  onHit(linear: bigint, size: number, isWrite: boolean): void;
}

/** A part of an access that lies in one page. `host` is 0 where nothing answers. */
export interface Run {
  readonly host: number;
  readonly size: number;
}

const [BIG_PAGE_SHIFT, BIG_PAGE_MASK] = [BigInt(PAGE_SHIFT), BigInt(PAGE_MASK)];

export const isCanonical = (linear: bigint): boolean => BigInt.asIntN(48, linear) === BigInt.asIntN(64, linear);
export const pageOffset = (linear: bigint): number => Number(linear & BIG_PAGE_MASK);

/** Memory by linear address. An access either faults or is made whole. */
export class Mmu {
  /** Lets a built-in kernel map a page on first use. Returning true retries the access. */
  onMissingPage: ((linear: bigint, access: Access) => boolean) | undefined;
  /** Lets it say how far round an address its mappings allow an access, and lie in one run of RAM. */
  mappingAround: ((linear: number, isWrite: boolean) => Stretch | undefined) | undefined;
  onFlush: () => void = () => {};
  /** Set while all generated stores check the code bitmap, so that pages with code may enter the write TLB. */
  storesCheckForCode = false;

  private readonly watches = new Set<Watch>();
  private readonly usedEntries = new UsedEntries();
  /** The host address of each linear page that has been fetched from: for the supervisor, and for the user. */
  private readonly codePages = [new Map<bigint, number>(), new Map<bigint, number>()];
  private bouncedWrite: readonly Run[] | undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly memory: PhysicalMemory,
  ) {}

  /** Forgets all cached translations. Needed after anyone but the guest has changed a present page-table entry. */
  flush(): void {
    this.memory.tlb.flush();
    this.usedEntries.clear();
    for (const pages of this.codePages) pages.clear();
    this.onFlush();
    this.cpu.needAttention();
  }

  /** The same, where a built-in kernel has changed only pages that cannot be executed. */
  flushData(): void {
    this.memory.tlb.flush();
  }

  setA20(isEnabled: boolean): void {
    if (this.memory.a20 === isEnabled) return;
    this.memory.a20 = isEnabled;
    this.flush();
  }

  /** Returns the function that removes the watch. Only accesses to the watched pages slow down. */
  watch(watch: Watch): () => void {
    this.watches.add(watch);
    this.memory.tlb.flush();
    return () => this.watches.delete(watch);
  }

  walk(linear: bigint): Walk {
    return walkPages(this.cpu, this.memory, linear);
  }

  /** The physical address, as the processor finds it: with faults, and with accessed and dirty bits set. */
  translate(linear: bigint, access: Access, isUser = this.cpu.cpl === 3): number {
    if (!isCanonical(linear)) throw new Fault(nonCanonical, { address: linear });
    for (;;) {
      const walk = this.walk(linear);
      const outcome = checkWalk(this.cpu, walk, access, isUser);
      if (typeof outcome === 'number') {
        this.guardTables(walk);
        markAccessed(this.memory, walk, access === 'write');
        return outcome;
      }
      if (outcome !== 'absent' || !this.onMissingPage?.(linear, access))
        throw this.pageFault(linear, access, isUser, outcome);
    }
  }

  private guardTables({ entries }: Walk): void {
    // A built-in kernel keeps its tables out of the guest's reach.
    if (this.cpu.kernel) return;
    for (const { address } of entries) {
      const host = this.memory.locate(address, false);
      if (!this.usedEntries.sharePageWith(host)) this.memory.tlb.flushWrites();
      this.usedEntries.add(host);
    }
  }

  /** The host address that a fetch uses, or 0 where there is no memory. It faults as a fetch does. */
  locateCode(linear: bigint): number {
    return this.knownCode(linear) || this.noteCode(linear, this.translate(linear, 'execute'));
  }

  /** The same, but 0 if that fetch would fault or set an accessed bit. */
  probeCode(linear: bigint): number {
    const known = this.knownCode(linear);
    if (known) return known;
    const walk = this.walk(linear);
    const outcome = checkWalk(this.cpu, walk, 'execute', this.cpu.cpl === 3);
    if (typeof outcome !== 'number' || !isCanonical(linear) || !isAccessed(walk)) return 0;
    this.guardTables(walk);
    return this.noteCode(linear, outcome);
  }

  private knownCode(linear: bigint): number {
    const page = this.codePages[this.cpu.cpl === 3 ? 1 : 0].get(linear >> BIG_PAGE_SHIFT);
    return page ? page + pageOffset(linear) : 0;
  }

  private noteCode(linear: bigint, physical: number): number {
    const host = this.memory.locate(physical, false);
    this.codePages[this.cpu.cpl === 3 ? 1 : 0].set(linear >> BIG_PAGE_SHIFT, host - (host & PAGE_MASK));
    return host;
  }

  private pageFault(address: bigint, access: Access, isUser: boolean, problem: PageProblem): Fault {
    const reportsFetch = this.cpu.efer & EFER.NXE && this.cpu.cr4 & CR4.PAE;
    const code =
      (problem === 'absent' ? 0 : PAGE_FAULT_CODE.PRESENT) |
      (access === 'write' ? PAGE_FAULT_CODE.WRITE : 0) |
      (isUser ? PAGE_FAULT_CODE.USER : 0) |
      (problem === 'reserved' ? PAGE_FAULT_CODE.RESERVED : 0) |
      (access === 'execute' && reportsFetch ? PAGE_FAULT_CODE.FETCH : 0);
    return new Fault(pageFault, { address, access, problem }, code);
  }

  private watchesOn(linear: bigint, size: number, isWrite: boolean): Watch[] {
    return [...this.watches].filter(
      (watch) =>
        (isWrite ? watch.writes : watch.reads) &&
        watch.start < linear + BigInt(size) &&
        linear < watch.start + BigInt(watch.length),
    );
  }

  private locate(linear: bigint, isWrite: boolean, isUser: boolean): number {
    const { memory } = this;
    const cached = memory.tlb.find(linear, isUser, isWrite);
    if (cached) return cached;
    return memory.locate(this.translate(linear, isWrite ? 'write' : 'read', isUser), isWrite);
  }

  /** Outside 64-bit mode, linear addresses wrap at 4 GiB. */
  private advance(linear: bigint, distance: number): bigint {
    return BigInt.asUintN(linear >> 32n || this.cpu.mode === 'long' ? 64 : 32, linear + BigInt(distance));
  }

  /** Checks a whole access, tells all who watch it, and says where its bytes lie. */
  open(linear: bigint, length: number, isWrite: boolean, isUser = this.cpu.cpl === 3): Run[] {
    this.finishBouncedWrite();
    const runs: (Run & { readonly at: bigint })[] = [];
    for (let done = 0, at = linear; done < length; at = this.advance(linear, done)) {
      const size = Math.min(length - done, PAGE_SIZE - pageOffset(at));
      runs.push({ at, size, host: this.locate(at, isWrite, isUser) });
      done += size;
    }
    for (const { at, host, size } of runs) {
      if (host && isWrite) this.memory.prepareWrite(host, size);
      const isWatched =
        this.watches.size > 0 && this.watchesOn(at - BigInt(pageOffset(at)), PAGE_SIZE, isWrite).length > 0;
      if (isWatched) for (const watch of this.watchesOn(at, size, isWrite)) watch.onHit(at, size, isWrite);
      else if (host && (!isWrite || this.mayWriteUnseen(host))) this.memory.tlb.fill(at, host, isUser, isWrite);
    }
    if (isWrite && runs.some(({ host, size }) => this.usedEntries.overlap(host, size))) this.flush();
    return runs;
  }

  /** It finds none under the guest's own page tables, which can put each page anywhere. */
  readonly plainStretch: StretchFinder = (linear, reach, known) => {
    const { cpu, memory, watches, storesCheckForCode } = this;
    const mapping =
      cpu.cr0 & CR0.PG
        ? this.mappingAround?.(linear, reach.isWrite)
        : { start: 0, end: memory.unaliasedSize, host: RAM };
    return mapping && plainPartOf(mapping, { memory, watches, storesCheckForCode }, linear, reach, known);
  };

  private mayWriteUnseen(host: number): boolean {
    return (this.storesCheckForCode || !this.memory.pageHasCode(host)) && !this.usedEntries.sharePageWith(host);
  }

  /** A host address for an operand of at most 64 bytes, good until the next access or the end of the instruction. */
  pointer(linear: bigint, size: number, isWrite: boolean, isUser = this.cpu.cpl === 3): number {
    const runs = this.open(linear, size, isWrite, isUser);
    const { host: first, size: sizeOfFirst } = runs[0];
    // Generated code takes two pages that follow on in RAM for one run too, and must not overtake the bounce buffer.
    if (first && (runs.length === 1 || runs[1].host === first + sizeOfFirst)) return first;
    // The old contents go in even for a write, which may be the second half of a read-modify-write.
    const touchesRom = isWrite && runs.some(({ host }) => !host);
    this.memory.bytes.set(touchesRom ? this.peek(linear, size) : this.gather(runs, size), BOUNCE_BUFFER);
    if (isWrite) {
      this.bouncedWrite = runs;
      this.cpu.needAttention();
    }
    return BOUNCE_BUFFER;
  }

  finishBouncedWrite(): void {
    if (!this.bouncedWrite) return;
    this.scatter(this.bouncedWrite, this.memory.bytes.subarray(BOUNCE_BUFFER));
    this.bouncedWrite = undefined;
  }

  private gather(runs: readonly Run[], length: number): Uint8Array {
    const data = new Uint8Array(length).fill(0xff);
    let done = 0;
    for (const { host, size } of runs) {
      if (host) data.set(this.memory.bytes.subarray(host, host + size), done);
      done += size;
    }
    return data;
  }

  private scatter(runs: readonly Run[], data: Uint8Array): void {
    let done = 0;
    for (const { host, size } of runs) {
      if (host) this.memory.bytes.set(data.subarray(done, done + size), host);
      done += size;
    }
  }

  readBytes(linear: bigint, length: number, isUser?: boolean): Uint8Array {
    return this.gather(this.open(linear, length, false, isUser), length);
  }

  writeBytes(linear: bigint, data: Uint8Array, isUser?: boolean): void {
    this.scatter(this.open(linear, data.length, true, isUser), data);
  }

  /** Reads an unsigned integer of 1, 2, 4 or 8 bytes. */
  read(linear: bigint, size: number, isUser?: boolean): bigint {
    const host = this.pointer(linear, size, false, isUser);
    const { view } = this.memory;
    if (size === 8) return view.getBigUint64(host, true);
    return BigInt(
      size === 4 ? view.getUint32(host, true) : size === 2 ? view.getUint16(host, true) : view.getUint8(host),
    );
  }

  write(linear: bigint, size: number, value: bigint, isUser?: boolean): void {
    const host = this.pointer(linear, size, true, isUser);
    if (size === 8) this.memory.view.setBigUint64(host, value, true);
    else {
      const low = Number(value & 0xffff_ffffn);
      for (let i = 0; i < size; i++) this.memory.bytes[host + i] = low >>> (8 * i);
    }
    this.finishBouncedWrite();
  }

  /** For debuggers: ignores permissions, disturbs nothing, and stops short at the first byte that is not mapped. */
  peek(linear: bigint, length: number): Uint8Array {
    const data = new Uint8Array(length);
    let done = 0;
    while (done < length) {
      const at = this.advance(linear, done);
      const { outcome } = this.walk(at);
      if (typeof outcome !== 'number' || !isCanonical(at)) break;
      const size = Math.min(length - done, PAGE_SIZE - pageOffset(at));
      data.set(this.memory.read(outcome, size), done);
      done += size;
    }
    return data.subarray(0, done);
  }
}
