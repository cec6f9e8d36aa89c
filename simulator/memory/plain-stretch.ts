import { PAGE_SHIFT, PAGE_SIZE } from './layout.ts';
import type { PhysicalMemory } from './physical.ts';
import type { Reach, Stretch } from './windows.ts';

/**
 * While history wants to hear of each page's first write, a miss gives it this many pages in advance, from the edge of
 * the window towards the address. Saving them costs about as much as the miss, and a large array soon lies in the window.
 */
const PAGES_AHEAD = 32;
/** A window does not grow towards an address that is further off than this. */
const FURTHEST_GROWTH = 16 << 20;

/** All who may need to hear of an access. */
interface Listeners {
  readonly memory: PhysicalMemory;
  readonly watches: Iterable<{ readonly start: bigint; readonly length: number }>;
  readonly storesCheckForCode: boolean;
}

const hostIn = ({ start, host }: Stretch, linear: number): number => host + linear - start;
const pageIn = (stretch: Stretch, linear: number): number => hostIn(stretch, linear) >>> PAGE_SHIFT;
const partOf = (whole: Stretch, start: number, end: number): Stretch => ({ start, end, host: hostIn(whole, start) });

const holds = ({ start, end }: Stretch, linear: number, { before, after }: Reach): boolean =>
  start <= linear - before && linear + after <= end;

function unwatchedPart(mapping: Stretch, { watches }: Listeners, linear: number): Stretch {
  let { start, end } = mapping;
  for (const watch of watches) {
    if (watch.start > linear) end = Math.min(end, Number(watch.start));
    else start = Math.max(start, Number(watch.start) + watch.length);
  }
  return partOf(mapping, start, end);
}

/** The pages round those from `lowest` to `highest` that generated code may write unseen. */
function writablePart(
  whole: Stretch,
  { memory, storesCheckForCode }: Listeners,
  lowest: number,
  highest: number,
): Stretch {
  const guardedFrom = (from: number, limit: number): number =>
    whole.start - whole.host + PAGE_SIZE * memory.firstGuardedPage(pageIn(whole, from), limit, storesCheckForCode);
  const above = guardedFrom(highest, pageIn(whole, whole.end - 1) + 1);
  const below = guardedFrom(lowest, pageIn(whole, whole.start) - 1);
  return partOf(whole, Math.max(whole.start, below + PAGE_SIZE), Math.min(whole.end, above));
}

/** Gives nothing if it cannot grow at all. */
function grownTowards(linear: number, known: Stretch, whole: Stretch, listeners: Listeners): Stretch | undefined {
  const isUpward = linear >= (known.start + known.end) / 2;
  const edge = isUpward ? known.end : known.start - 1;
  if (known.start < whole.start || known.end > whole.end || Math.abs(linear - edge) > FURTHEST_GROWTH) return undefined;
  for (let page = 0; page < PAGES_AHEAD; page++) {
    const at = edge + (isUpward ? page : -page) * PAGE_SIZE;
    if (at >= whole.start && at < whole.end) listeners.memory.noteWritten(hostIn(whole, at));
  }
  const grown = writablePart(whole, listeners, known.start, known.end - 1);
  return (isUpward ? grown.end > known.end : grown.start < known.start) ? grown : undefined;
}

/**
 * The part of a mapping round the reach of `linear` in which nobody needs to hear of an access. Given one such part that
 * is `known`, it may instead give that, grown towards `linear`.
 */
export function plainPartOf(
  mapping: Stretch,
  listeners: Listeners,
  linear: number,
  reach: Reach,
  known?: Stretch,
): Stretch | undefined {
  const whole = unwatchedPart(mapping, listeners, linear);
  if (!holds(whole, linear, reach)) return undefined;
  if (!reach.isWrite) return whole;
  const grown = known && grownTowards(linear, known, whole, listeners);
  if (grown) return grown;
  for (const at of [linear - reach.before, linear + reach.after - 1]) listeners.memory.noteWritten(hostIn(whole, at));
  const part = writablePart(whole, listeners, linear, linear);
  return holds(part, linear, reach) ? part : undefined;
}
