import type { ConsumerInfo } from '@nats-io/jetstream';
import type { Delivery } from './delivery.js';

/** A subscriber's position in the stream, and who keeps it. */
export interface Cursor {
  /** Whether the server waits for an acknowledgement of each message. */
  readonly isAcknowledged: boolean;
  /** Gives a consumer at this position. It is called again after a fault, and now and then to see what has been changed. */
  connect(wasDeleted: boolean): Promise<ConsumerInfo>;
  /** Notes a message that has arrived. Returns false if the consumer has skipped one, and has to be connected again. */
  advance(delivery: Delivery): boolean;
  /** The sequence number of the last message that is stored for it, or 0. */
  lastStored(): Promise<number>;
  /** Whether every message up to `sequence` has been delivered, and the one at `givenBack` has not to come again. */
  hasPassed(sequence: number, givenBack: number): Promise<boolean>;
  /** Removes what the server keeps for it, if that is not to last. It never rejects. */
  dispose(): Promise<unknown>;
}

/** A restart of the server shifts a time of creation a little, so only a clearly later one shows a new stream or consumer. */
export function isClearlyLater(created: string, than: string): boolean {
  return Date.parse(created) - Date.parse(than) > 1_000;
}
