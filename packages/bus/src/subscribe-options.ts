import {
  requireCount,
  requireOneOf,
  requireOptions,
  requirePositive,
  requireString,
  toMillis,
} from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { RetryPolicy } from '@mutiny-ts/core/uni';
import type { BackOffPolicy } from '@mutiny-ts/core/uni';
import type { DeadLetter } from './dead-letter.js';
import type { Topic } from './topic.js';
import type { QueueOptions, QueueSettings } from './transport.js';

/** How a subscription retries its handler. */
export interface HandlerRetry {
  /** How many retries may follow the first call. */
  readonly atMost: number;
  /** The first wait, which doubles and has jitter, or a policy from `BackOff`. By default there is no wait. */
  readonly backOff?: Duration | BackOffPolicy;
}

/** The options of `bus.subscribe`. */
export interface SubscribeOptions<T = unknown> extends QueueOptions {
  /** Calls the handler again after a failure. The event keeps its place in the order, and its key, while it waits. */
  readonly retry?: HandlerRetry;
  /**
   * Where an event goes that is given up: after its last failure, or at once if it cannot be decoded or is invalid. On NATS it is
   * acknowledged only once it is stored there.
   */
  readonly deadLetter?: Topic<DeadLetter<T>> | Topic<DeadLetter>;
  /**
   * On NATS, gives up an event of a group once this many workers have died in it. With a `deadLetter` it is 5 by default, and
   * otherwise there is no limit.
   */
  readonly maxDeliveries?: number;
  /** An abort cancels the subscription. */
  readonly signal?: AbortSignal;
}

export const QUEUE_OPTIONS = ['bufferSize', 'onOverflow', 'group'] as const;
export const SUBSCRIBE_OPTIONS = [...QUEUE_OPTIONS, 'retry', 'deadLetter', 'maxDeliveries', 'signal'] as const;

export function toQueueSettings(
  { bufferSize = 1_024, onOverflow = 'wait', group }: QueueOptions,
  call: string,
): QueueSettings {
  return {
    bufferSize: requirePositive(bufferSize, call, 'bufferSize'),
    onOverflow: requireOneOf(onOverflow, ['wait', 'drop-oldest', 'drop-newest'], call, 'onOverflow'),
    group: group === undefined ? undefined : requireString(group, call, 'group'),
    maxDeliveries: undefined,
    deadLetter: undefined,
    call,
  };
}

export function toHandlerSettings(
  options: QueueOptions & { deadLetter?: { readonly name: string }; maxDeliveries?: number },
  call: string,
): QueueSettings {
  const deadLetter = options.deadLetter?.name;
  const { maxDeliveries = deadLetter !== undefined ? 5 : Infinity } = options;
  requirePositive(maxDeliveries, call, 'maxDeliveries');
  return {
    ...toQueueSettings(options, call),
    deadLetter,
    maxDeliveries: maxDeliveries === Infinity ? undefined : maxDeliveries,
  };
}

export function toRetryPolicy(retry: HandlerRetry, call: string): RetryPolicy {
  const { atMost, backOff } = requireOptions(retry, ['atMost', 'backOff'], `${call}, in retry`);
  const policy = new RetryPolicy(() => true).atMost(requireCount(atMost, call, 'retry.atMost'));
  if (backOff === undefined) return policy;
  return policy.withBackOff(
    typeof backOff === 'function' ? backOff : toMillis(backOff, call, 'retry.backOff'),
    undefined,
  );
}
