import { ACCESS_SITE, ENTRY_RECORD, SITE_STATE } from '../memory/layout.ts';
import type { Mmu } from '../memory/mmu.ts';
import type { PhysicalMemory } from '../memory/physical.ts';
import type { Reach, Window } from '../memory/windows.ts';
import type { Entry } from './unit.ts';

/** Dealing with this many strays costs about as much as translating the code again. */
const MAX_STRAYS = 200;

/** Where in an instruction's record the `ACCESS_SITE` for its reads lies, or that for its writes. */
export const siteOffset = (isWrite: boolean): number => ENTRY_RECORD.sites + (isWrite ? ACCESS_SITE.SIZE : 0);

interface Tenancy {
  readonly entry: Entry;
  readonly window: Window;
  /** How often it has left the window for a place that the window could not grow to. */
  strays: number;
}

/** Gives a window to each instruction that careful code has seen keep to one run of RAM. The others use the TLB. */
export class AccessSites {
  private readonly tenancies = new Map<number, Tenancy>();

  constructor(
    private readonly memory: PhysicalMemory,
    private readonly mmu: Mmu,
    private readonly forgetFastCodeWith: (entry: Entry) => void,
  ) {}

  clear(): void {
    this.tenancies.clear();
    this.memory.tlb.windows.clear();
  }

  /** A site keeps its window, so that all fast code with the instruction in it checks the one that careful code keeps open. */
  windowFor(entry: Entry, isWrite: boolean, reach: Reach): Window | undefined {
    const { view, tlb } = this.memory;
    const site = entry.record + siteOffset(isWrite);
    const held = this.tenancies.get(site)?.window;
    if (held)
      return held.isWrite === reach.isWrite && held.before >= reach.before && held.after >= reach.after
        ? held
        : undefined;
    // Its repetitions in bulk need the TLB to be filled.
    if (entry.instruction.rep || entry.instruction.repne) return undefined;
    if (view.getInt32(site + ACCESS_SITE.state, true) !== SITE_STATE.STEADY) return undefined;
    const window = tlb.windows.around(this.lastAddressAt(site), reach, this.mmu.plainStretch);
    if (!window) return undefined;
    this.tenancies.set(site, { entry, window, strays: 0 });
    view.setInt32(site + ACCESS_SITE.state, window.entry, true);
    return window;
  }

  /** Careful code has made an access outside the site's window. */
  noteMiss(site: number): void {
    const { view, tlb } = this.memory;
    const tenancy = this.tenancies.get(site) as Tenancy;
    if (tlb.windows.extend(tenancy.window, this.lastAddressAt(site), this.mmu.plainStretch)) return;
    if (++tenancy.strays < MAX_STRAYS) return;
    this.tenancies.delete(site);
    view.setInt32(site + ACCESS_SITE.state, SITE_STATE.SCATTERED, true);
    this.forgetFastCodeWith(tenancy.entry);
  }

  private lastAddressAt(site: number): number {
    return Number(this.memory.view.getBigUint64(site + ACCESS_SITE.linear, true));
  }
}
