import { fstatSync } from 'node:fs';
import { isatty } from 'node:tty';

const known: boolean[] = [];

export function isTerminal(descriptor: number): boolean {
  known[descriptor] ??= findOut(descriptor);
  return known[descriptor];
}

/** It asks `node:tty`, which is slow to load, only when the answer is not plain. */
function findOut(descriptor: number): boolean {
  try {
    const stats = fstatSync(descriptor);
    if (stats.isFile() || stats.isFIFO() || stats.isSocket()) return false;
  } catch {
    // Windows may have nothing to say about a console.
  }
  return isatty(descriptor);
}
