import { PAGE_SHIFT, PAGE_SIZE } from './layout.ts';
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
    const pageOf = (address: number): number => hostOf(address) >>> PAGE_SHIFT;
    const addressOf = (page: number): number => mapping.start + page * PAGE_SIZE - mapping.host;
    const scan = (from: number, limit: number): number => memory.firstGuardedPage(from, limit, storesCheckForCode);
    // Stepping over what is known keeps a window that grows page by page from costing the square of its size.
    const isBeside =
      known &&
      known.start - PAGE_SIZE <= linear &&
      linear < known.end + PAGE_SIZE &&
      start < known.end &&
      known.start < end;
    const [lowest, highest] = isBeside
      ? [Math.max(start, known.start), Math.min(end, known.end) - 1]
      : [linear, linear];
    const above = scan(pageOf(highest), pageOf(end - 1) + 1);
    const below = scan(pageOf(lowest), pageOf(start) - 1);
    [start, end] = [Math.max(start, addressOf(below + 1)), Math.min(end, addressOf(above))];
  }
  return isWithin() ? { start, end, host: hostOf(start) } : undefined;
}
