import { MAX_WINDOWS, WINDOW_ENTRY, WINDOWS } from './layout.ts';

/** Linear addresses that lie in one run of RAM. */
export interface Stretch {
  readonly start: number;
  readonly end: number;
  /** The host address of `start`. */
  readonly host: number;
}

/** What passing a window's check at an address allows: an access to any of the bytes from `before` it to `after` it. */
export interface Reach {
  readonly isWrite: boolean;
  readonly before: number;
  readonly after: number;
}

/**
 * A range of linear addresses that needs no lookup: generated code compares with its two bounds, and adds a constant.
 * The bounds are in memory, so the range can grow, move and close while that code stays.
 */
export interface Window extends Reach {
  /** The host address of its `WINDOW_ENTRY`. */
  readonly entry: number;
  /** Adding it to the low half of a linear address gives the host address. */
  readonly addend: number;
  /** Where it is, or was when it closed. */
  stretch: Stretch;
  isOpen: boolean;
}

/** Finds where plain access needs no checks: see plain-stretch.ts. */
export type StretchFinder = (linear: number, reach: Reach, known?: Stretch) => Stretch | undefined;

const addendOf = ({ start, host }: Stretch): number => (host - start) | 0;
const overlap = (a: Stretch, b: Stretch): boolean => a.start < b.end && b.start < a.end;

export class Windows {
  private readonly all: Window[] = [];

  constructor(private readonly view: DataView) {}

  /** An open window with `linear` in it, if there can be one. */
  around(linear: number, reach: Reach, find: StretchFinder): Window | undefined {
    const stretch = find(linear, reach);
    if (!stretch) return undefined;
    const addend = addendOf(stretch);
    const { isWrite, before, after } = reach;
    const isAlike = (other: Window): boolean =>
      other.addend === addend && other.isWrite === isWrite && other.before === before && other.after === after;
    let window = this.all.find((other) => isAlike(other) && overlap(other.stretch, stretch));
    if (!window && this.all.length < MAX_WINDOWS) {
      const entry = WINDOWS + this.all.length * WINDOW_ENTRY.SIZE;
      window = { isWrite, before, after, entry, addend, stretch, isOpen: false };
      this.all.push(window);
    }
    if (window) this.open(window, stretch);
    return window;
  }

  /** Takes the window to `linear`, or towards it. Returns whether that worked, and cost none of what it held. */
  extend(window: Window, linear: number, find: StretchFinder): boolean {
    const known = window.isOpen ? window.stretch : undefined;
    const stretch = find(linear, window, known);
    if (!stretch || addendOf(stretch) !== window.addend) return false;
    this.open(window, stretch);
    return !known || overlap(known, stretch);
  }

  close(onlyWrites: boolean): void {
    for (const window of this.all) {
      if (!window.isOpen || (onlyWrites && !window.isWrite)) continue;
      window.isOpen = false;
      this.view.setBigUint64(window.entry + WINDOW_ENTRY.span, 0n, true);
    }
  }

  /** For when no generated code is left. */
  clear(): void {
    this.close(false);
    this.all.length = 0;
  }

  private open(window: Window, stretch: Stretch): void {
    window.stretch = stretch;
    window.isOpen = true;
    const first = stretch.start + window.before;
    this.view.setBigUint64(window.entry + WINDOW_ENTRY.first, BigInt(first), true);
    this.view.setBigUint64(window.entry + WINDOW_ENTRY.span, BigInt(stretch.end - window.after - first + 1), true);
  }
}
