import type { TraceHeaders } from '@mutiny-ts/core/base';
import type { Envelope } from './envelope.js';
import type { Topic } from './topic.js';

/** What happens to an event when a subscriber's queue is full. */
export type OverflowStrategy = 'wait' | 'drop-oldest' | 'drop-newest';

/** How events wait for a subscriber. */
export interface QueueOptions {
  /** How many events may wait for this subscriber, by default 1,024. A group has the sum of its members'. */
  readonly bufferSize?: number;
  /**
   * With a full queue, `'wait'`, the default, delays the promise of `publish` until one place, and a 64th of them, is free.
   * The others lose events, and count them.
   */
  readonly onOverflow?: OverflowStrategy;
  /** Subscribers that name one group share the events: each goes to one of them. */
  readonly group?: string;
}

/** Queue options that have been checked, and have their defaults. */
export interface QueueSettings {
  readonly bufferSize: number;
  readonly onOverflow: OverflowStrategy;
  readonly group: string | undefined;
  /** After this many workers have died in an event, it is given up. `undefined` is no limit. */
  readonly maxDeliveries: number | undefined;
  /** The topic to which the subscriber publishes dead letters, which it still does while the bus closes. */
  readonly deadLetter: string | undefined;
  /** The method that was given them, for an error's text. */
  readonly call: string;
}

/** What carries a bus's events, such as the result of `natsTransport`. Its workings are not part of the API. */
export interface BusTransport {
  readonly kind: 'transport';
}

/** Carries events from publishers to subscribers. The bus checks arguments and calls handlers; all else is here. */
export interface Transport extends BusTransport {
  /** Whether events may come from other processes. They are then checked on arrival, and a publish never waits for a handler. */
  readonly isRemote: boolean;
  /**
   * Resolves once the event is accepted. Events keep the order of these calls. It rejects, and never throws. `event` is what the
   * topic's schema made of `given`. A remote transport stores `given`, since each subscriber applies the schema itself.
   */
  publish<T>(topic: Topic<T>, event: T, given: unknown, trace: TraceHeaders | undefined): Promise<void>;
  /** How many of the topic's events wait in this process. */
  queued(topic: string): number;
  /** Throws if it cannot keep what `settings` ask for. It does not call `reader` before it returns. */
  open<T>(topic: Topic<T>, settings: QueueSettings, reader: Reader): Inbox<T>;
  /** Ends each reader once it has had its events. Resolves when the publishes under way have ended too. */
  drain(): Promise<void>;
  /** Rejects the publishes that still wait, and lets go of everything. It comes last, and only once. */
  shutDown(reason: unknown): Promise<void>;
}

export const NO_EVENT = Symbol('no event');

/** Stands in for an event that no handler can be given: it cannot be decoded, is invalid, or has killed too many workers. */
export class Undeliverable {
  constructor(
    /** The event, or its bytes if they cannot be decoded. */
    readonly event: unknown,
    readonly failure: unknown,
    /** How often a handler has been called with it. */
    readonly attempts: number,
  ) {}
}

/** One subscriber's side of a transport. Events are pulled, one at a time. */
export interface Inbox<T> {
  /** Resolves once no later event can be missed. */
  readonly ready: Promise<void>;
  readonly dropped: number;
  /** Gives the next event. If there is none now, the reader is woken when there may be. */
  take(): T | Envelope<T> | Undeliverable | typeof NO_EVENT;
  /**
   * The reader has finished with what it took last. It follows each take, even after `leave`. `isSettled` is false if the event was
   * neither handled nor stored as a dead letter, and should come again later.
   */
  done(isSettled: boolean): void;
  /** Before `done`: the event in hand was only waiting for a retry when its reader left, so it is still the group's. */
  giveBack?(): void;
  leave(): void;
}

/** What a transport tells a subscriber. */
export interface Reader {
  /** It is worth calling `take`. Must not call it on this stack. */
  wake(): void;
  /** The bus is closed, and this reader has handled its last event. */
  end(): void;
  /** Tells `onError` of a fault that does not end the subscription, and of the message that it concerns, if any. */
  report(failure: unknown, message: unknown): void;
  /** The transport can bring this reader nothing more. */
  fail(failure: unknown): void;
}
