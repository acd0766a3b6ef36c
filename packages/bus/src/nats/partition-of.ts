const encoder = new TextEncoder();

/**
 * The partition of a key, from 0 to `count - 1`. Stored events were placed by it, so it must never change. It is 32-bit FNV-1a
 * of the key's UTF-8, then MurmurHash3's finalizer, since FNV's low bits depend only on the low bits of each byte.
 */
export function partitionOf(key: string, count: number): number {
  let hash = 0x811c9dc5;
  for (const byte of encoder.encode(key)) hash = Math.imul(hash ^ byte, 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return ((hash ^ (hash >>> 16)) >>> 0) % count;
}
