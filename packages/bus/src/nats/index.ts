/**
 * The bus's transport across machines, on NATS JetStream.
 *
 * @module mutiny-ts/bus/nats
 */

export { natsTransport } from './nats-transport.js';

export type { Codec } from './message.js';
export type { NatsOptions, Retention } from './options.js';
