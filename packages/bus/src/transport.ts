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
  /** The method that was given them, for an error's text. */
  readonly call: string;
}

/** What carries a bus's events, such as the result of `natsTransport`. Its workings are not part of the API. */
export interface BusTransport {
  readonly kind: 'transport';
}

/** Carries events from publishers to subscribers. The bus checks arguments and calls handlers; all else is here. */
export interface Transport extends BusTransport {
  /** Resolves once the event is accepted. Events keep the order of these calls. It rejects, and never throws. */
  publish<T>(topic: Topic<T>, event: T): Promise<void>;
  /** Throws if it cannot keep what `settings` ask for. It does not call `reader` before it returns. */
  open<T>(topic: Topic<T>, settings: QueueSettings, reader: Reader): Inbox<T>;
  /** Ends each reader once it has had its events. Resolves when the publishes under way have ended too. */
  drain(): Promise<void>;
  /** Rejects the publishes that still wait, and lets go of everything. It comes last, and only once. */
  shutDown(reason: unknown): Promise<void>;
}

export const NO_EVENT = Symbol('no event');

/** One subscriber's side of a transport. Events are pulled, one at a time. */
export interface Inbox<T> {
  /** Resolves once no later event can be missed. */
  readonly ready: Promise<void>;
  readonly dropped: number;
  /** Gives the next event. If there is none now, the reader is woken when there may be. */
  take(): T | typeof NO_EVENT;
  /** The event that was taken last has been handled. It follows each take, even after `leave`. */
  done(): void;
  leave(): void;
}

/** What a transport tells a subscriber. */
export interface Reader {
  /** It is worth calling `take`. Must not call it on this stack. */
  wake(): void;
  /** The bus is closed, and this reader has handled its last event. */
  end(): void;
  /** A message could not be read, and is passed over. */
  skip(failure: unknown, message: unknown): void;
  /** The transport can bring this reader nothing more. */
  fail(failure: unknown): void;
}
