/** A few bytes that are kept for long, one to a character. An array or a `Uint8Array` of them is several times as large. */
export type PackedBytes = string;

export const packBytes = (bytes: readonly number[]): PackedBytes => String.fromCharCode(...bytes);

export function unpackBytes(bytes: PackedBytes, target: Uint8Array, offset: number): void {
  for (let i = 0; i < bytes.length; i++) target[offset + i] = bytes.charCodeAt(i);
}
