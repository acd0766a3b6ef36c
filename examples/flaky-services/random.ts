import { createHash } from 'node:crypto';

const SEED = 6;

/** A number in [0, 1) that looks random, but is the same for the same key on every run. */
export function roll(key: string): number {
  return createHash('sha256').update(`${SEED} ${key}`).digest().readUInt32BE() / 2 ** 32;
}

/** A stand-in for `Math.random` that gives the same sequence on every run. */
export function seededRandom(): () => number {
  let draws = 0;
  return () => roll(`draw ${draws++}`);
}
