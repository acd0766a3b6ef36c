import { describe, hasTag, isObject } from '@mutiny-ts/core/base';
import type { Undeliverable } from './transport.js';

/** An event that a subscriber gave up, as it is published to the subscriber's `deadLetter` topic. */
export interface DeadLetter<T = unknown> {
  /**
   * The event as it was published, before any schema transformed it. If `attempts` is 0 it may be no `T`: it is then the value that the schema refused, or `{ base64 }` with the bytes that
   * could not be decoded.
   */
  readonly event: T;
  /** The name of the topic that it came from. */
  readonly topic: string;
  /** The subscriber's group, if it has one. */
  readonly group?: string | undefined;
  /** How often the handler was called with it. */
  readonly attempts: number;
  /** The last failure. */
  readonly failure: { readonly name: string; readonly message: string };
}

/** A message must fit the server's limit together with its event. */
const LONGEST_MESSAGE = 2_000;

export function toDeadLetter(
  { event, failure, attempts }: Undeliverable,
  topic: string,
  group: string | undefined,
): DeadLetter {
  const { name, message } = isObject(failure) ? failure : { name: undefined, message: failure };
  return {
    event: attempts === 0 && hasTag(event, 'Uint8Array') ? { base64: toBase64(event as Uint8Array) } : event,
    topic,
    group,
    attempts,
    failure: {
      name: typeof name === 'string' ? name : 'Error',
      message: typeof message === 'string' ? message.slice(0, LONGEST_MESSAGE) : describe(failure),
    },
  };
}

function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
}
