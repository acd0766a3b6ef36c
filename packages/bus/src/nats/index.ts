export { natsTransport } from './nats-transport.js';

export type { Codec } from './message.js';
export type { NatsOptions, Retention } from './options.js';
