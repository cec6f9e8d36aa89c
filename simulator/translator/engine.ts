import { nonCanonicalStack } from '../../isa/exceptions/memory.ts';
import type { Cpu } from '../cpu/cpu.ts';
import { Fault } from '../cpu/fault.ts';
import { isCanonical } from '../memory/mmu.ts';
import { AccessSites } from './access-sites.ts';
import { CarefulTier } from './careful.ts';
import { CodeCache } from './code-cache.ts';
import { ColdCode } from './cold-code.ts';
import { type Context, Contexts, linearAddress } from './context.ts';
import { FastTier } from './fast.ts';
import { fetchFollowing, fetchNow, locateCode } from './fetch.ts';
import { PatchedCode } from './patched-code.ts';
import { chooseRegion, type Region } from './region.ts';
import { ACCESS, DISPATCH_RESULT, Runtime } from './runtime.ts';
import { type CodePlace, type Entry, type Fetched, placesOf, type Unit } from './unit.ts';

/** Fast code takes about as long to compile as careful code takes to run this many times. */
const DEFAULT_HOT_AT = 1000;
/** A branch target that has run less than this share of the threshold stays out of a region. */
const WARM_SHARE = 1 / 100;

/** A region of at most this many instructions is cheap to compile, even if it repeats others. */
const SMALL_REGION = 120;

const MAX_CAREFUL_RUN = 32;
const MAX_SEEN_TARGETS = 256;
const MAX_CONTEXTS = 4096;
/** After this many harmless stores to pages with code, a check in every store is cheaper than a slow path for those. */
const SHARED_PAGE_STORES = 200;

export interface EngineStatistics {
  carefulUnits: number;
  compiledCarefulUnits: number;
  fastUnits: number;
}

/** Executes instructions: it translates what it meets into careful code, and what turns out hot into fast code. */
export class Engine {
  readonly statistics: EngineStatistics = { carefulUnits: 0, compiledCarefulUnits: 0, fastUnits: 0 };
  private readonly runtime: Runtime;
  private readonly cache: CodeCache;
  private readonly sites: AccessSites;
  private readonly contexts = new Contexts();
  private readonly patched = new PatchedCode();
  private readonly coldCode: ColdCode;
  private harmlessStores = 0;

  constructor(
    private readonly cpu: Cpu,
    /** Whether `run` must return before the instruction at a linear address. */
    private readonly isIntercepted: (linear: bigint) => boolean,
    private readonly hotAt = DEFAULT_HOT_AT,
  ) {
    this.runtime = new Runtime(cpu.memory.wasm, {
      slowPointer: (linear, access) => this.slowPointer(BigInt.asUintN(64, linear), access),
      runHelper: (id) => this.cache.helpers[id](cpu),
      noteTarget: (record) => this.noteTarget(this.cache.entryWith(record)),
      missedWindow: (site) => this.sites.noteMiss(site),
    });
    this.cache = new CodeCache(cpu.memory, this.runtime);
    this.coldCode = new ColdCode(cpu.memory, this.cache);
    this.sites = new AccessSites(cpu.memory, cpu.mmu, (entry) => this.cache.removeFastCodeWith(entry));
    cpu.evaluateStatusFlags = this.runtime.exports.statusFlags;
    cpu.mmu.onFlush = () => this.cache.published.withdrawAll();
    cpu.memory.beforeCodePageWrite = (host, size) => this.beforeCodePageWrite(host, size);
  }

  /**
   * Runs at most `count` instructions, and maybe none: it returns whenever it needs to translate, or something needs
   * attention. A fault comes out as an exception, with RIP and the clock as they were before the instruction.
   * It need not run the last `slack` of them, which spares it the careful code that ends on an exact count.
   */
  run(count: number, slack = 0): void {
    const context = this.currentContext();
    const { published } = this.cache;
    if (!published.has(context, this.cpu.rip)) published.publish(context, this.entryAtRip(context));
    const result = this.execute(count, () => this.runtime.exports.dispatch(context.settingId, this.hotAt, slack));
    if (result === DISPATCH_RESULT.HOT) this.compileRegion(this.entryAtRip(this.currentContext()), false);
    if (result === DISPATCH_RESULT.OFTEN_ENTERED) this.compileRegion(this.entryAtRip(this.currentContext()), true);
    if (result === DISPATCH_RESULT.OFTEN_INTERPRETED)
      this.compileCareful(this.entryAtRip(this.currentContext()).careful);
  }

  /** Runs just the instruction at RIP, also at an intercepted address. */
  step(): void {
    const { record } = this.entryAtRip(this.currentContext());
    this.execute(1, () => this.runtime.exports.enter(record));
  }

  /** Must be told of each address that has become intercepted. */
  forgetCodeAt(addresses: ReadonlySet<bigint>): void {
    this.cache.removeWhere((unit) => unit.entries.some((entry) => addresses.has(entry.linear)));
  }

  forgetAllCode(): void {
    this.cache.removeWhere(() => true);
  }

  private execute<T>(count: number, enter: () => T): T {
    const { clock, mmu } = this.cpu;
    clock.allow(count);
    try {
      return enter();
    } catch (thrown) {
      clock.refund();
      throw thrown;
    } finally {
      mmu.finishBouncedWrite();
    }
  }

  private slowPointer(address: bigint, access: number): number {
    const size = access & ACCESS.SIZE;
    if (access & ACCESS.STACK && !(isCanonical(address) && isCanonical(address + BigInt(size - 1)))) {
      throw new Fault(nonCanonicalStack, { address });
    }
    return this.cpu.mmu.pointer(address, size, (access & ACCESS.WRITE) !== 0, (access & ACCESS.USER) !== 0);
  }

  private noteTarget(branch: Entry): void {
    branch.seenTargets ??= new Set();
    if (branch.seenTargets.size < MAX_SEEN_TARGETS) branch.seenTargets.add(this.cpu.rip);
  }

  private beforeCodePageWrite(host: number, size: number): void {
    const { memory, mmu } = this.cpu;
    if (memory.overlapsCode(host, size)) {
      this.patched.noteWrite(host, size);
      this.cache.removeOverlapping(host, size);
      this.cpu.needAttention();
    } else if (++this.harmlessStores === SHARED_PAGE_STORES) {
      mmu.storesCheckForCode = true;
      this.cache.removeWhere((unit) => unit.isFast);
    }
  }

  /** It also makes room for the translations that may follow. */
  private currentContext(): Context {
    if (this.cache.isFull || this.contexts.size >= MAX_CONTEXTS) {
      this.cache.reset();
      this.contexts.clear();
      this.patched.clear();
      this.sites.clear();
      this.coldCode.clear();
    }
    return this.contexts.current(this.cpu);
  }

  /** Finds or makes the translation of the instruction at RIP. */
  private entryAtRip(context: Context): Entry {
    const { cpu, cache } = this;
    const { rip } = cpu;
    const host = locateCode(cpu, context, rip);
    const entry = cache.find(context, host);
    if (entry?.fast && !this.isStillMapped(entry.fast.places)) cache.remove([entry.fast]);
    if (entry?.address === rip && this.isWhole(entry)) return entry;
    if (entry) cache.remove([entry.careful]);
    return this.translateRun(context, fetchNow(cpu, context, rip, host));
  }

  private isStillMapped(places: readonly CodePlace[] = []): boolean {
    return places.every(({ linear, host }) => this.cpu.mmu.probeCode(linear) === host);
  }

  /** Whether an instruction that starts where it did also ends there. */
  private isWhole(entry: Entry): boolean {
    return entry.runs.length === 1 || this.isStillMapped(placesOf([entry]));
  }

  /** Translates from `first` up to the next branch. A patched instruction stays alone, to be cheap to replace. */
  private translateRun(context: Context, first: Fetched): Entry {
    const { cache, patched } = this;
    const entries: Entry[] = [];
    const unit: Unit = { isFast: false, context, entries, slot: 0 };
    let canBeInterpreted = true;
    for (let fetched: Fetched | undefined = patched.adapt(first); fetched; ) {
      const entry = cache.newEntry(fetched, unit);
      entries.push(entry);
      if (!this.coldCode.prepare(entry)) canBeInterpreted = false;
      const { fallsThrough, targets } = entry.outline;
      const isLast =
        !fallsThrough || targets.length > 0 || entries.length === MAX_CAREFUL_RUN || patched.isPatched(entry);
      fetched = isLast ? undefined : this.untranslatedAfter(context, fetched);
    }
    cache.add(unit);
    if (!canBeInterpreted) this.compileCareful(unit);
    this.statistics.carefulUnits++;
    return entries[0];
  }

  private untranslatedAfter(context: Context, previous: Fetched): Fetched | undefined {
    const following = fetchFollowing(this.cpu, context, previous);
    if (!following || this.cache.find(context, following.runs[0].host) || this.isIntercepted(following.linear))
      return undefined;
    const adapted = this.patched.adapt(following);
    return this.patched.isPatched(adapted) ? undefined : adapted;
  }

  private compileCareful(unit: Unit): void {
    if (unit.slot) return;
    const tier = new CarefulTier(unit.context, this.cache.helpers);
    this.cache.compile(
      unit,
      tier.toModule(unit.entries),
      unit.entries.map((entry, label) => [entry, label]),
    );
    this.statistics.compiledCarefulUnits++;
  }

  private regionFrom(root: Entry, mayOverlap: boolean): Region {
    const { cache, cpu } = this;
    const { context } = root.careful;
    return chooseRegion(root, {
      entryAt: (address) => {
        const linear = linearAddress(context, address);
        const entry = this.isIntercepted(linear) ? undefined : cache.find(context, cpu.mmu.probeCode(linear));
        const isCurrent = entry?.address === address && this.isWhole(entry);
        return isCurrent && (mayOverlap || !entry.fast) && !this.patched.isPatched(entry) ? entry : undefined;
      },
      heatOf: (entry) => cache.heatOf(entry),
      warmAt: Math.floor(this.hotAt * WARM_SHARE),
    });
  }

  /** A large region stops where other fast code can take over, until `isWorthCopying` that too. */
  private compileRegion(root: Entry, isWorthCopying: boolean): void {
    const { cache, cpu } = this;
    const { context } = root.careful;
    const whole = this.regionFrom(root, true);
    const region = isWorthCopying || whole.instructions.size <= SMALL_REGION ? whole : this.regionFrom(root, false);
    if (region.instructions.size === 0) return;
    const { module, labels } = new FastTier(context, region, cpu.mmu.storesCheckForCode, this.sites).translate();
    const entries = [...region.instructions.values()];
    const unit: Unit = { isFast: true, context, entries, slot: 0, places: placesOf(entries) };
    cache.add(unit);
    cache.compile(unit, module, labels);
    this.statistics.fastUnits++;
  }
}
