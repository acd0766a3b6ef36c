import { advice } from '../checks/checks.js';
import { hasMethod } from '../values/shapes.js';

/** The part of `Temporal.Duration` that is needed here, so that no Temporal types have to be installed. */
export interface TemporalDuration {
  total(options: { unit: 'millisecond' }): number;
}

/** Milliseconds, or a text such as `'250ms'`, `'2s'`, `'5m'`, `'1h'` or `'1d'`, or a `Temporal.Duration`. */
export type Duration = number | `${number}${'ms' | 's' | 'm' | 'h' | 'd'}` | TemporalDuration;

const MILLIS_PER: Record<string, number> = { ms: 1, s: 1_000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const EXPECTED = "0 or more milliseconds, or a text such as '250ms', '2s', '5m', '1h' or '1d'";

// Chains are built per call, from the same few texts. Remembering them saves a regular expression each time.
const parsed = new Map<string, number>();
const MOST_REMEMBERED = 256;

/** Checks a duration and gives it in milliseconds. `Infinity` means never. */
export function toMillis(duration: Duration, call: string, parameter?: string): number {
  let millis: number;
  if (typeof duration === 'number') millis = duration;
  else if (typeof duration === 'string') millis = parsed.get(duration) ?? parse(duration);
  else if (hasMethod(duration, 'total')) millis = total(duration);
  else throw new TypeError(advice(duration, EXPECTED, call, parameter));
  if (millis >= 0) return millis;
  throw new RangeError(advice(duration, EXPECTED, call, parameter));
}

/** For something that repeats, where 0 would be a busy loop. */
export function toPeriod(duration: Duration, call: string, parameter?: string): number {
  const millis = toMillis(duration, call, parameter);
  if (millis > 0) return millis;
  throw new RangeError(advice(duration, 'longer than 0', call, parameter));
}

function parse(text: string): number {
  const match = /^((?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)(ms|s|m|h|d)$/.exec(text);
  if (!match) return NaN;
  // The rounding keeps '1.1s' from becoming 1100.0000000000002.
  const millis = Number((Number(match[1]) * MILLIS_PER[match[2]]).toPrecision(15));
  if (parsed.size < MOST_REMEMBERED) parsed.set(text, millis);
  return millis;
}

function total(duration: TemporalDuration): number {
  try {
    return duration.total({ unit: 'millisecond' });
  } catch {
    // Weeks, months and years have no length without a date to start from.
    return NaN;
  }
}
