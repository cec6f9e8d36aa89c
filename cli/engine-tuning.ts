/** Flags come and go, so only the version of V8 that they were measured on gets them. */
const MEASURED_ON = '11.3.';

/** V8 then optimises later and less, and keeps its young generation small. */
const FLAGS = [
  '--interrupt-budget=250000',
  '--max-inlined-bytecode-size-cumulative=100',
  '--semi-space-growth-factor=1',
  '--no-parallel-scavenge',
];

/**
 * Tunes V8 for a second or so of assembling or translating. It must come first: a code cache is made for one set of
 * flags, and changing one while V8 compiles can crash it.
 */
export function tuneEngine(): void {
  if (process.versions.v8.startsWith(MEASURED_ON)) require('node:v8').setFlagsFromString(FLAGS.join(' '));
}
