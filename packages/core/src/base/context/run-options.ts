import { advice, requireBoolean } from '../checks/checks.js';
import { reportUnhandled } from '../errors/report.js';
import { hasMethod, isObject } from '../values/shapes.js';
import { requireContext } from './context.js';
import type { Context } from './context.js';

/** How to run a Uni or a Multi. A callback's scope fits here too, which hands both values on. */
export interface RunOptions {
  /** An abort cancels the source, and fails the run with the signal's reason. */
  readonly signal?: AbortSignal | undefined;
  /** The subscription's context. By default it is a new, empty one. */
  readonly context?: Context | undefined;
  /**
   * With `true`, the failure after an abort waits, without limit, until the work has stopped: its clean-ups have ended, and
   * the promises that its callbacks returned have settled.
   */
  readonly graceful?: boolean | undefined;
}

export const NO_OPTIONS: RunOptions = { signal: undefined, context: undefined, graceful: undefined };

/** Checks the options and copies them, so that a later change to the caller's object has no effect. */
export function toRunOptions(options: RunOptions | undefined, call: string): RunOptions {
  if (options === undefined) return NO_OPTIONS;
  // A bare signal or context would otherwise pass for options that set nothing.
  if (!isObject(options) || typeof options === 'function' || 'addEventListener' in options || 'getOrElse' in options) {
    throw new TypeError(advice(options, 'an object such as { signal, context }', call, 'options'));
  }
  const { signal, context, graceful } = options as RunOptions;
  return {
    signal: optionalSignal(signal, call),
    context: context === undefined ? undefined : requireContext(context, call),
    graceful: graceful === undefined ? undefined : requireBoolean(graceful, call, 'graceful'),
  };
}

/** Merges two sets of options. `options` wins, and whatever it leaves out is taken from `earlier`. */
export function mergeRunOptions(earlier: RunOptions, options: RunOptions, call: string): RunOptions {
  const {
    signal = earlier.signal,
    context = earlier.context,
    graceful = earlier.graceful,
  } = toRunOptions(options, call);
  return { signal, context, graceful };
}

/**
 * The failure handler for a subscriber that gave none. It reports the failure as unhandled, unless it comes from an
 * abort, which the subscriber asked for.
 */
export function unhandledUnlessAborted({ signal }: RunOptions): (failure: unknown) => void {
  return (failure) => {
    if (!signal?.aborted || failure !== signal.reason) reportUnhandled(failure);
  };
}

/** Checks the shape and not the class, so that a signal from another realm or a polyfill is accepted. */
export function isAbortSignal(value: unknown): value is AbortSignal {
  return hasMethod(value, 'addEventListener') && 'aborted' in (value as object);
}

export function optionalSignal(signal: AbortSignal | undefined, call: string): AbortSignal | undefined {
  if (signal == null) return undefined;
  if (isAbortSignal(signal)) return signal;
  throw new TypeError(advice(signal, 'an AbortSignal, such as controller.signal', call, 'signal'));
}
