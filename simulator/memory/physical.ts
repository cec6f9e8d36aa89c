import { slot } from '../cpu/slots.ts';
import { CODE_BITMAP, MAX_RAM, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM } from './layout.ts';
import { Tlb } from './tlb.ts';

const WASM_PAGE_SIZE = 0x10000;
const ONE_MEGABYTE = 1 << 20;
const A20 = 1 << 20;
const FOUR_GIGABYTES = 2 ** 32;

/** It is kept with the processor's state, so that a checkpoint holds it. */
const IS_A20_MASKED = slot('i32');

const PAGE_STATE = { ROM: 1, HAS_CODE: 2, WRITTEN: 4 } as const;

/** Guest RAM and ROM, and who must hear of a write to them. */
export class PhysicalMemory {
  readonly wasm: WebAssembly.Memory;
  /** These two span the whole WebAssembly memory, and so take host addresses. */
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly tlb: Tlb;

  /** Called before a page is first written since `forgetWrites`, while it still has its old contents. */
  beforeFirstWrite: ((page: number) => void) | undefined;
  /** Called before a write to a page that holds translated code. */
  beforeCodePageWrite: (host: number, size: number) => void = () => {};

  /** Told of `write` and `writeNumber`, by which devices and built-in routines pass the MMU and its watches. */
  readonly writeObservers = new Set<(physical: number, length: number) => void>();

  private readonly pageStates: Uint8Array;

  constructor(readonly size: number) {
    if (size > MAX_RAM) throw new RangeError(`Guest memory is limited to ${MAX_RAM / ONE_MEGABYTE} MiB.`);
    // A search through a string reads a little past its end.
    const pages = Math.ceil((RAM + size) / WASM_PAGE_SIZE) + 1;
    // It never grows, because growing would detach every view of it.
    this.wasm = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = new Uint8Array(this.wasm.buffer);
    this.view = new DataView(this.wasm.buffer);
    this.tlb = new Tlb(this.view);
    this.pageStates = new Uint8Array((RAM + size) >>> PAGE_SHIFT);
  }

  /** Use `Mmu.setA20`, which also drops cached translations. */
  set a20(isEnabled: boolean) {
    this.view.setInt32(IS_A20_MASKED.offset, isEnabled ? 0 : 1, true);
  }

  get a20(): boolean {
    return this.view.getInt32(IS_A20_MASKED.offset, true) === 0;
  }

  /** Puts `image` in place and makes it read-only. ROM in the first megabyte also shows at the top of the first 4 GiB. */
  installRom(physical: number, image: Uint8Array): void {
    this.prepareWrite(RAM + physical, image.length);
    this.bytes.set(image, RAM + physical);
    for (let at = physical & ~PAGE_MASK; at < physical + image.length; at += PAGE_SIZE) {
      this.pageStates[(RAM + at) >>> PAGE_SHIFT] |= PAGE_STATE.ROM;
    }
    this.tlb.flushWrites();
  }

  /** The host address of a physical one, or 0 where nothing would answer this access. */
  locate(physical: number, isWrite: boolean): number {
    const onBus = this.a20 || !(physical & A20) ? physical : physical - A20;
    const isRomAlias = onBus >= FOUR_GIGABYTES - ONE_MEGABYTE && onBus < FOUR_GIGABYTES;
    if (onBus >= this.size && !isRomAlias) return 0;
    const host = (RAM + (isRomAlias ? onBus % ONE_MEGABYTE : onBus)) | 0;
    const isRom = this.pageStates[host >>> PAGE_SHIFT] & PAGE_STATE.ROM;
    return (isRom ? isWrite : isRomAlias) ? 0 : host;
  }

  /** The physical addresses below this one are plain RAM or ROM, each at its own place. */
  get unaliasedSize(): number {
    return this.a20 ? this.size : Math.min(this.size, A20);
  }

  /** Must come before every write to RAM that does not go through the TLB. */
  prepareWrite(host: number, size: number): void {
    for (let at = host; at < host + size; at = (at | PAGE_MASK) + 1) {
      this.noteWritten(at);
      if (this.pageHasCode(at)) this.beforeCodePageWrite(at, Math.min(host + size, (at | PAGE_MASK) + 1) - at);
    }
  }

  noteWritten(host: number): void {
    const page = host >>> PAGE_SHIFT;
    if (this.pageStates[page] & PAGE_STATE.WRITTEN) return;
    this.pageStates[page] |= PAGE_STATE.WRITTEN;
    this.beforeFirstWrite?.(page - (RAM >>> PAGE_SHIFT));
  }

  forgetWrites(): void {
    for (let page = 0; page < this.pageStates.length; page++) this.pageStates[page] &= ~PAGE_STATE.WRITTEN;
    this.tlb.flushWrites();
  }

  /** Absent memory reads as all ones. */
  read(physical: number, length: number): Uint8Array {
    const data = new Uint8Array(length).fill(0xff);
    this.eachRun(physical, length, false, (host, done, count) =>
      data.set(this.bytes.subarray(host, host + count), done),
    );
    return data;
  }

  /** ROM and absent memory ignore it. */
  write(physical: number, data: Uint8Array): void {
    for (const observer of this.writeObservers) observer(physical, data.length);
    this.eachRun(physical, data.length, true, (host, done, count) => {
      this.prepareWrite(host, count);
      this.bytes.set(data.subarray(done, done + count), host);
    });
  }

  /** Reads 1, 2 or 4 bytes within one page. */
  readNumber(physical: number, size: 1 | 2 | 4): number {
    const host = this.locate(physical, false);
    if (!host) return 2 ** (8 * size) - 1;
    if (size === 1) return this.bytes[host];
    return size === 2 ? this.view.getUint16(host, true) : this.view.getUint32(host, true);
  }

  /** Writes 1, 2 or 4 bytes within one page. */
  writeNumber(physical: number, size: 1 | 2 | 4, value: number): void {
    for (const observer of this.writeObservers) observer(physical, size);
    const host = this.locate(physical, true);
    if (!host) return;
    this.prepareWrite(host, size);
    for (let i = 0; i < size; i++) this.bytes[host + i] = value >>> (8 * i);
  }

  private eachRun(
    physical: number,
    length: number,
    isWrite: boolean,
    visit: (host: number, done: number, count: number) => void,
  ): void {
    for (let done = 0; done < length; ) {
      const count = Math.min(length - done, PAGE_SIZE - ((physical + done) & PAGE_MASK));
      const host = this.locate(physical + done, isWrite);
      if (host) visit(host, done, count);
      done += count;
    }
  }

  /** Goes from one host page number towards another, and gives the first to which generated code may not write unseen. */
  firstGuardedPage(from: number, limit: number, storesCheckForCode: boolean): number {
    const wanted = this.beforeFirstWrite ? PAGE_STATE.WRITTEN : 0;
    const mask = PAGE_STATE.ROM | (storesCheckForCode ? 0 : PAGE_STATE.HAS_CODE) | wanted;
    const step = from < limit ? 1 : -1;
    let page = from;
    while (page !== limit && (this.pageStates[page] & mask) === wanted) page += step;
    return page;
  }

  pageHasCode(host: number): boolean {
    return (this.pageStates[host >>> PAGE_SHIFT] & PAGE_STATE.HAS_CODE) !== 0;
  }

  overlapsCode(host: number, size: number): boolean {
    for (let at = host; at < host + size; at++) if (this.bytes[CODE_BITMAP + (at >>> 3)] & (1 << (at & 7))) return true;
    return false;
  }

  /** Notes that these bytes, all in one page, have been translated. */
  markCode(host: number, size: number): void {
    if (!this.pageHasCode(host)) {
      this.pageStates[host >>> PAGE_SHIFT] |= PAGE_STATE.HAS_CODE;
      if (this.pageStates[host >>> PAGE_SHIFT] & PAGE_STATE.WRITTEN) this.tlb.flushWrites();
      else this.tlb.windows.close(true);
    }
    for (let at = host; at < host + size; at++) this.bytes[CODE_BITMAP + (at >>> 3)] |= 1 << (at & 7);
  }

  unmarkCode(host: number, size: number): void {
    for (let at = host; at < host + size; at++) this.bytes[CODE_BITMAP + (at >>> 3)] &= ~(1 << (at & 7));
  }

  unmarkCodePage(host: number): void {
    const start = CODE_BITMAP + ((host & ~PAGE_MASK) >>> 3);
    this.bytes.fill(0, start, start + PAGE_SIZE / 8);
    this.pageStates[host >>> PAGE_SHIFT] &= ~PAGE_STATE.HAS_CODE;
  }
}
