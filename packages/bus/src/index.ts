/**
 * An ordered event bus with typed topics.
 *
 * @module mutiny-ts/bus
 */

export { EventBus } from './event-bus.js';
export { topic } from './topic.js';

export type { BusOptions, BusSubscription, CloseOptions, FailedEvent, SubscribeOptions } from './event-bus.js';
export type { Topic, TopicOptions } from './topic.js';
export type { BusTransport, OverflowStrategy, QueueOptions } from './transport.js';
