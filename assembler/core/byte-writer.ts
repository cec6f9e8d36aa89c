import { encodeString } from '../source/source-text.ts';
import { storeLittleEndian } from './ranges.ts';

const FIRST_CAPACITY = 64;

/** A list of bytes that grows, with numbers in little-endian order. */
export class ByteWriter {
  length = 0;
  private bytes = new Uint8Array(FIRST_CAPACITY);

  /** Adds zeros, and gives where they start. */
  private extend(count: number): number {
    const start = this.length;
    this.length += count;
    if (this.length > this.bytes.length) {
      const larger = new Uint8Array(2 * this.length);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    return start;
  }

  /** Each value takes `size` bytes. */
  put(size: number, ...values: ReadonlyArray<number | bigint>): this {
    for (let i = 0; i < values.length; i++) {
      const start = this.extend(size);
      storeLittleEndian(this.bytes, start, size, values[i]);
    }
    return this;
  }

  /** Gives where the bytes start. */
  putBytes(bytes: ArrayLike<number>): number {
    const start = this.extend(bytes.length);
    for (let i = 0; i < bytes.length; i++) this.bytes[start + i] = bytes[i];
    return start;
  }

  /** Gives where the string starts. */
  putString(text: string): number {
    const start = this.putBytes(encodeString(text));
    this.extend(1);
    return start;
  }

  copyTo(target: Uint8Array, offset: number, start: number, count: number): void {
    for (let i = 0; i < count; i++) target[offset + i] = this.bytes[start + i];
  }

  toBytes(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }
}
