import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { randomBytes } from '../debug-adapter/terminal/random.ts';

const DEVICE = '/dev/urandom';
/** The device fills a request of this size in one read. */
const LONGEST_READ = 256;

/** Every Linux process gets a few random bytes at its start, and Node takes some milliseconds to load `crypto`. */
export function systemRandomBytes(count: number): Uint8Array {
  if (count > LONGEST_READ || process.platform === 'win32' || !existsSync(DEVICE)) return randomBytes(count);
  const bytes = new Uint8Array(count);
  const device = openSync(DEVICE, 'r');
  readSync(device, bytes);
  closeSync(device);
  return bytes;
}
