import { statSync } from 'node:fs';

/** Flags come and go, so only the version of V8 that they were measured on gets them. */
const MEASURED_ON = '11.3.';

/** V8 then optimises later and less, and keeps its young generation small. */
const FLAGS = [
  '--interrupt-budget=250000',
  '--max-inlined-bytecode-size-cumulative=100',
  '--semi-space-growth-factor=1',
  '--no-parallel-scavenge',
];

/** For a smaller file, loading `node:v8` costs more than the flags save. */
const LARGE_FILE = 100_000;

function isLargeFile(path: string): boolean {
  try {
    return (statSync(path, { throwIfNoEntry: false })?.size ?? 0) > LARGE_FILE;
  } catch {
    // It is no path at all.
    return false;
  }
}

/**
 * Tunes V8 for a second or so of assembling or translating, if the arguments promise that much, and says whether it did.
 * It must come first, because changing a flag while V8 compiles can crash it.
 */
export function tuneEngine(args: readonly string[]): boolean {
  if (!process.versions.v8.startsWith(MEASURED_ON) || !args.some(isLargeFile)) return false;
  require('node:v8').setFlagsFromString(FLAGS.join(' '));
  return true;
}
