import { PAGE_SIZE } from './layout.ts';
import type { PhysicalMemory } from './physical.ts';
import type { Reach, Stretch } from './windows.ts';

/** All who may need to hear of an access. */
interface Listeners {
  readonly memory: PhysicalMemory;
  readonly watches: Iterable<{ readonly start: bigint; readonly length: number }>;
  readonly storesCheckForCode: boolean;
}

/** The part of a mapping round the reach of `linear` in which nobody needs to hear of an access. `known` is such a part. */
export function plainPartOf(
  mapping: Stretch,
  { memory, watches, storesCheckForCode }: Listeners,
  linear: number,
  { isWrite, before, after }: Reach,
  known?: Stretch,
): Stretch | undefined {
  const hostOf = (address: number): number => mapping.host + address - mapping.start;
  let { start, end } = mapping;
  for (const watch of watches) {
    if (watch.start > linear) end = Math.min(end, Number(watch.start));
    else start = Math.max(start, Number(watch.start) + watch.length);
  }
  const isWithin = (): boolean => start <= linear - before && linear + after <= end;
  if (isWrite && isWithin()) {
    memory.noteWritten(hostOf(linear - before));
    memory.noteWritten(hostOf(linear + after - 1));
    const isPlain = (page: number): boolean => memory.isPlainToWrite(hostOf(page), storesCheckForCode);
    let low = linear - (linear % PAGE_SIZE);
    let high = low;
    // Stepping over what is known keeps a window that grows page by page from costing the square of its size.
    while (high < end && isPlain(high)) high = high === known?.start ? pageAfter(known.end - 1) : high + PAGE_SIZE;
    while (low > start && isPlain(low - PAGE_SIZE))
      low = low === known?.end ? pageAfter(known.start) - PAGE_SIZE : low - PAGE_SIZE;
    [start, end] = [Math.max(start, low), Math.min(end, high)];
  }
  return isWithin() ? { start, end, host: hostOf(start) } : undefined;
}

const pageAfter = (address: number): number => address - (address % PAGE_SIZE) + PAGE_SIZE;
