import {
  advice,
  isObject,
  optionalFunction,
  requireBoolean,
  requireCount,
  requireOneOf,
  requireString,
  toPeriod,
} from '@mutiny-ts/core/base';
import type { Duration, Publisher } from '@mutiny-ts/groups';
import { VirtualScheduler } from '../time/virtual-scheduler.js';
import { RULE_NUMBERS } from './rules.js';
import type { PublisherRule } from './rules.js';

/** What `verifyPublisher` has to know about a publisher that is not a plain, cold one. */
export interface VerifyOptions {
  /** Makes a publisher that fails, at once or after some items. Without it, rule 1.4 is skipped. */
  readonly failing?: () => Publisher<unknown>;
  /** The most items that the factory can be asked for. By default it is asked for up to 500. */
  readonly maxLength?: number;
  /** The publisher does not wait for demand: it may drop an item that was not requested, or fail. */
  readonly hot?: boolean;
  /** Also demands what a Multi promises: no signal while `onSubscribe` runs, and none at all after a cancel. */
  readonly strict?: boolean;
  /** The rules to leave out, each with the reason: `{ '3.13': 'the cache keeps its readers' }`. */
  readonly skip?: Readonly<Partial<Record<PublisherRule, string>>>;
  /** The clock that the publisher runs on. It is advanced whenever a signal is awaited. */
  readonly scheduler?: VirtualScheduler;
  /** How much real time may pass before a signal that is due counts as missing. By default 1 second. */
  readonly timeout?: Duration;
}

export type VerifySettings = ReturnType<typeof toSettings>;

export const CALL = 'verifyPublisher(factory, options)';
const NAMES = ['failing', 'maxLength', 'hot', 'strict', 'skip', 'scheduler', 'timeout'];

/** Checks the options, and fills in the defaults. */
export function toSettings(options: VerifyOptions) {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(advice(options, 'an object such as { failing, maxLength }', CALL, 'options'));
  }
  for (const name of Object.keys(options)) requireOneOf(name, NAMES, CALL, 'an option');
  const { failing, maxLength = Infinity, hot = false, strict = false, skip = {}, scheduler, timeout = '1s' } = options;
  if (!isObject(skip) || Array.isArray(skip)) {
    throw new TypeError(advice(skip, "rules with reasons, such as { '3.13': 'why' }", CALL, 'skip'));
  }
  for (const [rule, reason] of Object.entries(skip)) {
    requireOneOf(rule, RULE_NUMBERS, CALL, 'a rule to skip');
    requireString(reason, CALL, `the reason to skip rule ${rule}`);
  }
  if (scheduler !== undefined && !(scheduler instanceof VirtualScheduler)) {
    throw new TypeError(advice(scheduler, 'a VirtualScheduler', CALL, 'scheduler'));
  }
  return {
    failing: optionalFunction(failing, CALL, 'failing'),
    maxLength: requireCount(maxLength, CALL, 'maxLength'),
    hot: requireBoolean(hot, CALL, 'hot'),
    strict: requireBoolean(strict, CALL, 'strict'),
    skip,
    scheduler,
    timeout: toPeriod(timeout, CALL, 'timeout'),
  };
}
