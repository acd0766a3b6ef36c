import { inspect, isDeepStrictEqual } from 'node:util';

/** Prints whether a claim holds. One that does not makes the process exit with 1. */
export function check(claim: string, actual: unknown, expected: unknown): void {
  if (isDeepStrictEqual(actual, expected)) {
    console.log(`       ok  ${claim}`);
  } else {
    console.log(`   FAILED  ${claim}: expected ${inspect(expected)}, got ${inspect(actual)}`);
    process.exitCode = 1;
  }
}
