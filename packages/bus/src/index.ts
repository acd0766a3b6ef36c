/**
 * An ordered event bus with typed topics.
 *
 * @module mutiny-ts/bus
 */

export { EventBus } from './event-bus.js';
export { InvalidEventError } from './invalid-event-error.js';
export { topic } from './topic.js';

export type { BusOptions, BusSubscription, HandlerSubscription, CloseOptions, FailedEvent } from './event-bus.js';
export type { DeadLetter } from './dead-letter.js';
export type { HandlerRetry, SubscribeOptions } from './subscribe-options.js';
export type { Topic, TopicOptions } from './topic.js';
export type { BusTransport, OverflowStrategy, QueueOptions } from './transport.js';
