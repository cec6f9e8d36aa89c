import type { Entry } from './unit.ts';

/** In instructions. The engine's time to compile a function grows faster than its size. */
export const LARGEST_REGION = 900;

/** What is known about the code that has run so far. */
export interface Profile {
  /** The translated instruction at an address, unless fast code must stop short of it. */
  entryAt(address: bigint): Entry | undefined;
  heatOf(entry: Entry): number;
  /** A branch target that has run less often than this stays outside. */
  readonly warmAt: number;
}

/** The instructions that go into one unit of fast code. */
export interface Region {
  readonly instructions: ReadonlyMap<bigint, Entry>;
  /** Where execution arrives from outside: the root, and wherever a call returns. */
  readonly doors: ReadonlySet<bigint>;
}

export const isReturn = ({ instruction }: Entry): boolean => instruction.form.flow === 'Return';
const isCall = ({ instruction }: Entry): boolean => instruction.form.flow.endsWith('Call');

/** Grows a region from `root`, hottest branch target first, into callees too. */
export function chooseRegion(root: Entry, profile: Profile): Region {
  const instructions = new Map<bigint, Entry>();
  const doors = new Set([root.address]);
  const candidates = [root];
  const consider = (address: bigint): void => {
    const entry = instructions.has(address) ? undefined : profile.entryAt(address);
    if (entry && profile.heatOf(entry) >= profile.warmAt) candidates.push(entry);
  };
  while (candidates.length > 0) {
    candidates.sort((a, b) => profile.heatOf(a) - profile.heatOf(b));
    let entry = candidates.pop();
    while (
      entry &&
      !entry.outline.needsCarefulCode &&
      instructions.size < LARGEST_REGION &&
      !instructions.has(entry.address)
    ) {
      instructions.set(entry.address, entry);
      const { next }: Entry = entry;
      if (entry.outline.fallsThrough && entry.outline.targets.length === 0) {
        entry = profile.entryAt(next);
        continue;
      }
      if (isCall(entry)) doors.add(next);
      if (entry.outline.fallsThrough || isCall(entry)) consider(next);
      // A return leads only to the callers that are in the region anyway.
      for (const target of isReturn(entry) ? [] : [...entry.outline.targets, ...(entry.seenTargets ?? [])])
        consider(target);
      break;
    }
  }
  for (const door of doors) if (!instructions.has(door)) doors.delete(door);
  return { instructions, doors };
}
