import type { I32 } from '../wasm/values.ts';

const LARGEST_SPARSE_TABLE = 2048;
/** Compilers align the targets of jumps to at most this many bits. */
const LARGEST_SHIFT = 4;

export interface PerfectHash {
  readonly size: number;
  of(key: number): number;
  generated(key: I32): I32;
}

/** Gives different 32-bit keys different places in a table: by a field of their bits if it can, because that is quickest. */
export function perfectHash(keys: readonly number[]): PerfectHash {
  const distinct = new Set(keys).size;
  const isPerfect = (of: (key: number) => number): boolean => new Set(keys.map(of)).size === distinct;
  for (let size = 2 ** Math.ceil(Math.log2(distinct)); size <= LARGEST_SPARSE_TABLE; size *= 2) {
    for (let shift = 0; shift <= LARGEST_SHIFT; shift++) {
      const of = (key: number): number => (key >>> shift) & (size - 1);
      if (isPerfect(of)) return { size, of, generated: (key) => key.shrU(shift).and(size - 1) };
    }
  }
  for (let size = distinct; ; size++) {
    const of = (key: number): number => key % size;
    if (isPerfect(of)) return { size, of, generated: (key) => key.remU(size) };
  }
}
