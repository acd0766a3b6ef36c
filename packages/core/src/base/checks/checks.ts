import { describe } from '../values/describe.js';

/*
 * `call` is the method as the user reads it, such as 'retry().atMost(n)'.
 * The parameter's name defaults to the first one in its last brackets.
 */

/** The message for a bad argument: the method, the parameter, what it must be, and what it was. */
export function advice(value: unknown, expected: string, call: string, parameter?: string): string {
  const name = parameter ?? /\((?:\.\.\.)?(\w+)[^(]*$/.exec(call)?.[1] ?? 'the argument';
  return `${call}: ${name} must be ${expected}; got ${describe(value)}`;
}

/** A number that is out of range is a `RangeError`; anything else is a `TypeError`. */
export function badNumber(value: unknown, expected: string, call: string, parameter?: string): Error {
  return new (typeof value === 'number' ? RangeError : TypeError)(advice(value, expected, call, parameter));
}

export function requireFunction<F>(value: F, call: string, parameter?: string): F {
  if (typeof value !== 'function') notAFunction(value, call, parameter);
  return value;
}

/** Kept out of the check itself, so that the check is small enough for V8 to inline at every step of a long chain. */
function notAFunction(value: unknown, call: string, parameter: string | undefined): never {
  throw new TypeError(advice(value, 'a function', call, parameter));
}

export function optionalFunction<F>(value: F, call: string, parameter?: string): F {
  return value === undefined ? value : requireFunction(value, call, parameter);
}

/** A number of items or rounds. */
export function requireCount(value: number, call: string, parameter?: string): number {
  if (value === Infinity || (Number.isInteger(value) && value >= 0)) return value;
  throw badNumber(value, 'a whole number, 0 or more', call, parameter);
}

/** A size, a concurrency or a demand. */
export function requirePositive(value: number, call: string, parameter?: string): number {
  if (isPositive(value)) return value;
  throw badNumber(value, 'a whole number, 1 or more, or Infinity', call, parameter);
}

export function isPositive(value: number): boolean {
  return value === Infinity || (Number.isInteger(value) && value > 0);
}

export function requireInteger(value: number, call: string, parameter?: string): number {
  if (Number.isSafeInteger(value)) return value;
  throw badNumber(value, 'a whole number', call, parameter);
}

export function requireBoolean(value: boolean, call: string, parameter?: string): boolean {
  if (typeof value === 'boolean') return value;
  throw new TypeError(advice(value, 'true or false', call, parameter));
}

export function requireOneOf<T extends string>(value: T, choices: readonly T[], call: string, parameter?: string): T {
  if (choices.includes(value)) return value;
  throw new RangeError(advice(value, `one of ${choices.map(describe).join(', ')}`, call, parameter));
}

export function requireString(value: string, call: string, parameter?: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw new TypeError(advice(value, 'a string that is not empty', call, parameter));
}

/** For a parameter that takes any value, `undefined` too, where only leaving it out is a mistake. */
export function requireArgument(given: number, call: string): void {
  if (given === 0) throw new TypeError(advice(undefined, 'a value, or a function that returns one', call));
}

/** For a method that only opens a group. `instead` is the call that was probably meant. */
export function refuseArguments(args: ArrayLike<unknown>, call: string, instead: string): void {
  if (args.length > 0) throw new TypeError(`${call} takes no arguments; got ${describe(args[0])}. Write ${instead}`);
}
