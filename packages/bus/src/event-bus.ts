import {
  advice,
  describe,
  hasMethod,
  isPromise,
  onAbort,
  optionalFunction,
  optionalSignal,
  reportOrLog,
  reportUnhandled,
  requireFunction,
  requireOptions,
} from '@mutiny-ts/core/base';
import type { Cancellable, Scope } from '@mutiny-ts/core/base';
import { EMPTY, Failed } from '@mutiny-ts/core/multi';
import type { Sink } from '@mutiny-ts/core/multi';
import { Multi } from '@mutiny-ts/groups';
import { BusClosed } from './bus-closed.js';
import { toDeadLetter } from './dead-letter.js';
import type { DeadLetter } from './dead-letter.js';
import { HandlerReader } from './handler-reader.js';
import type { HandlingRules } from './handler-reader.js';
import { InProcessTransport } from './in-process/transport.js';
import { OpenSubscribers } from './open-subscribers.js';
import { Schemas } from './schemas.js';
import { StreamReader } from './stream-reader.js';
import {
  QUEUE_OPTIONS,
  SUBSCRIBE_OPTIONS,
  toHandlerSettings,
  toQueueSettings,
  toRetryPolicy,
} from './subscribe-options.js';
import type { SubscribeOptions } from './subscribe-options.js';
import { SubscriberEvents } from './subscriber-events.js';
import { requireTopic } from './topic.js';
import type { Topic } from './topic.js';
import type { BusTransport, QueueOptions, QueueSettings, Transport } from './transport.js';

/** The event that a handler failed on, and the topic that it subscribed to. */
export interface FailedEvent {
  /** The topic that the handler subscribed to. */
  readonly topic: { readonly name: string };
  /** It is as it was published. For a message that could not be decoded, its bytes. For a subscription that failed as a whole, `undefined`. */
  readonly event: unknown;
}

/** The options of an {@link EventBus}. */
export interface BusOptions {
  /**
   * Hears of each event's last failure in a handler, which then gets the next event. By default it is the unhandled-failure handler.
   * If you have set neither, the failure of an event that becomes a dead letter is logged, and any other is an uncaught error.
   */
  readonly onError?: (failure: unknown, failed: FailedEvent) => void;
  /** What carries the events. By default they stay in this process; see `mutiny-ts/bus/nats`. */
  readonly transport?: BusTransport;
}

/** The options of `bus.close`. */
export interface CloseOptions {
  /** An abort gives up on the events that are left. */
  readonly signal?: AbortSignal;
}

/** A handler's subscription. A cancel aborts the running call's signal, and discards the events that wait for it alone. */
export interface BusSubscription extends Cancellable {
  /** Resolves once no later event can be missed. */
  readonly ready: Promise<void>;
  /** How many events were lost to a full queue. In a group, it is the group's count. */
  readonly dropped: number;
}

/** The subscription of a handler, which can also end without cutting a call short. */
export interface HandlerSubscription extends BusSubscription {
  /**
   * Takes no further event, and resolves once the one in hand is done, with its retries and its dead letter; so do not await it in
   * the handler. Events that wait are left to the rest of the group, as after `cancel()`. In one process, with no other member, they are
   * discarded: `bus.close()` alone handles them first. To limit the wait, `cancel()`, which aborts the handler's signal.
   */
  finish(): Promise<void>;
}

/**
 * Carries events between the parts of an application. Each subscriber gets a topic's events in the order of the
 * `publish` calls, from a queue of its own, so a slow one does not hold up the others.
 *
 * @example
 * const bus = new EventBus();
 * const orders = topic<{ id: number }>('orders');
 * bus.subscribe(orders, async (order) => console.log(order.id));
 * await bus.publish(orders, { id: 7 });
 * await bus.close();
 */
export class EventBus {
  private readonly transport: Transport;
  private readonly onError: BusOptions['onError'];
  private readonly subscribers = new OpenSubscribers();
  private readonly schemas: Schemas;
  private closing: Promise<void> | undefined = undefined;
  private giveUp: (reason: unknown) => void = () => {};

  constructor(options: BusOptions = {}) {
    const call = 'new EventBus(options)';
    const { onError, transport = new InProcessTransport() } = requireOptions(options, ['onError', 'transport'], call);
    if (!hasMethod(transport, 'open'))
      throw new TypeError(advice(transport, 'a transport, such as await natsTransport(options)', call, 'transport'));
    this.onError = optionalFunction(onError, call, 'onError');
    this.transport = transport as Transport;
    this.schemas = new Schemas(this.transport);
  }

  /**
   * Sends `event` to the topic's subscribers. It starts now, and keeps its place in the order whether or not it is
   * awaited. It resolves once every queue has room for it, not once it is handled. It rejects after `close`, for an event
   * that does not fit the topic's schema, and if
   * 1,048,576 publishes wait for one queue already.
   */
  publish<T>(topic: Topic<T>, event: NoInfer<T>): Promise<void> {
    const call = 'bus.publish(topic, event)';
    requireTopic(topic, call);
    return this.closing ? Promise.reject(new BusClosed(call)) : this.schemas.publish(topic, event);
  }

  /**
   * Calls `handler` for each later event, never on the publisher's stack, and waits for its promise or Uni before the
   * next. Its failure, after any retries, goes to `onError`. After `close` this throws an `IllegalStateException`.
   */
  subscribe<T>(
    topic: Topic<T>,
    handler: (event: T, scope: Scope) => unknown,
    options: SubscribeOptions<NoInfer<T>> | SubscribeOptions = {},
  ): HandlerSubscription {
    const call = 'bus.subscribe(topic, handler, options)';
    requireTopic(topic, call);
    requireFunction(handler, call, 'handler');
    const settings = toHandlerSettings(requireOptions(options, SUBSCRIBE_OPTIONS, call), call);
    const signal = optionalSignal(options.signal, call);
    const deadLetter = options.deadLetter as Topic<DeadLetter> | undefined;
    if (deadLetter !== undefined) requireTopic(deadLetter, call, 'deadLetter');
    if (deadLetter?.name === topic.name) {
      throw new RangeError(advice(deadLetter.name, 'another topic than the one subscribed to', call, 'deadLetter'));
    }
    const rules: HandlingRules<T> = {
      check: this.schemas.checkOnArrival(topic),
      retry: options.retry === undefined ? undefined : toRetryPolicy(options.retry, call),
      publishDeadLetter:
        deadLetter &&
        ((givenUp) => this.schemas.publish(deadLetter, toDeadLetter(givenUp, topic.name, settings.group))),
      events: new SubscriberEvents(topic.name, settings.group, this.transport),
      isDurable: this.transport.isRemote && settings.group !== undefined,
      mayDeadlock: !this.transport.isRemote,
    };
    if (this.closing) throw new BusClosed(call);
    const reader = new HandlerReader(
      handler,
      rules,
      (failure, event, becomesDeadLetter) => this.report(failure, { topic, event }, becomesDeadLetter),
      this.subscribers,
    );
    return reader.start(this.transport.open(topic, settings, reader), signal);
  }

  /**
   * The topic's events as a Multi, from each subscription on. What it has not requested waits in its queue. It completes
   * when the bus closes, fails with the signal's reason if that gives up, and a cancel leaves the topic.
   */
  on<T>(topic: Topic<T>, options: QueueOptions = {}): Multi<T> {
    const call = 'bus.on(topic, options)';
    requireTopic(topic, call);
    const settings = toQueueSettings(requireOptions(options, QUEUE_OPTIONS, call), call);
    return new Multi({ subscribe: (downstream) => this.stream(topic, settings, downstream) });
  }

  /**
   * Refuses new events, and resolves once every subscriber has handled the ones that it has; so do not await it in a
   * handler. An abort aborts the running handlers' signals, discards the rest, and rejects with the signal's reason.
   */
  close(options: CloseOptions = {}): Promise<void> {
    const call = 'bus.close(options)';
    const signal = optionalSignal(requireOptions(options, ['signal'], call).signal, call);
    const closing = (this.closing ??= this.drain());
    if (signal === undefined) return closing;
    if (signal.aborted) this.giveUp(signal.reason);
    return closing.finally(onAbort(signal, () => this.giveUp(signal.reason)));
  }

  private drain(): Promise<void> {
    const { transport, subscribers } = this;
    return new Promise((resolve, reject) => {
      let isOver = false;
      const finish = (reason: unknown, settle: () => void): void => {
        if (isOver) return;
        isOver = true;
        // First, so that a publish that waits is rejected, and not let through by its subscribers' leaving.
        transport.shutDown(reason).then(settle, reject);
        subscribers.abortAll(reason);
      };
      this.giveUp = (reason) => finish(reason, () => reject(reason));
      const drained = this.schemas.settled()?.then(() => transport.drain()) ?? transport.drain();
      Promise.all([drained, subscribers.emptied()]).then(() => finish(undefined, resolve), this.giveUp);
    });
  }

  private stream<T>(topic: Topic<T>, settings: QueueSettings, downstream: Sink<T>): void {
    if (this.closing) return EMPTY.subscribe(downstream);
    const reader = new StreamReader(
      downstream,
      this.schemas.checkOnArrival(topic),
      new SubscriberEvents(topic.name, settings.group, this.transport),
      (failure, event) => this.report(failure, { topic, event }),
      this.subscribers,
    );
    let inbox;
    try {
      inbox = this.transport.open(topic, settings, reader);
    } catch (thrown) {
      return new Failed(() => thrown).subscribe(downstream);
    }
    reader.start(inbox);
  }

  private report(failure: unknown, failed: FailedEvent, becomesDeadLetter = false): void {
    // Ending the process now would lose the dead letter, or on NATS bring the event back to end the next one.
    if (becomesDeadLetter && !this.onError) {
      return reportOrLog(failure, `an event of ${describe(failed.topic.name)} goes to its dead letters`);
    }
    try {
      const result: unknown = this.onError ? this.onError(failure, failed) : reportUnhandled(failure);
      if (isPromise(result)) result.then(undefined, reportUnhandled);
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }
}
