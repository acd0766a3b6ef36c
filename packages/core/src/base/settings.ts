import type { Scheduler } from './time/scheduler.js';

/** `'late'`: from work that was already cancelled or had ended. `'clean-up'`: from a finalizer. */
export type DroppedFailureKind = 'late' | 'clean-up';

/** Receives each signal that passes a `log()`. `value` and `failure` are null where the event has none. */
export type OperatorLogger = (identifier: string, event: string, value: unknown, failure: unknown) => void;

/** What the application has set through `Infrastructure`. Each default lives beside the code that uses it. */
export interface Settings {
  scheduler: Scheduler | undefined;
  random: (() => number) | undefined;
  onUnhandled: ((failure: unknown) => void) | undefined;
  onDropped: ((failure: unknown, kind: DroppedFailureKind) => void) | undefined;
  logger: OperatorLogger | undefined;
}

export function unset(): Settings {
  return { scheduler: undefined, random: undefined, onUnhandled: undefined, onDropped: undefined, logger: undefined };
}

export const settings: Settings = unset();
