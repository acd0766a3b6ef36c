import {
  advice,
  describe,
  hasMethod,
  isObject,
  requireInteger,
  requireOptions,
  requirePositive,
  toPeriod,
} from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import type { NatsConnection, NodeConnectionOptions } from '@nats-io/transport-node';
import { JSON_CODEC } from './message.js';
import type { Codec } from './message.js';

/** When the server discards the oldest events, handled or not. By default it keeps all. */
export interface Retention {
  /** How long an event is kept. */
  readonly maxAge?: Duration;
  /** The most bytes kept, over all topics. */
  readonly maxBytes?: number;
  /** The most events kept, over all topics. */
  readonly maxMessages?: number;
}

/** The options of `natsTransport`. Those of the NATS client, such as `servers`, `tls` and `token`, go to its `connect`. */
export interface NatsOptions extends NodeConnectionOptions {
  /** The JetStream stream that stores the events. It is created if it is missing, and never altered. */
  readonly stream: string;
  /** An open connection to use in place of a new one. Closing the bus leaves it open. */
  readonly connection?: NatsConnection;
  /** The JetStream domain that has the stream, such as a hub's, seen from a leaf node. By default the server's own. */
  readonly domain?: string;
  /** How many servers keep a new stream, by default 1. */
  readonly replicas?: number;
  /** The limits of a new stream. */
  readonly retention?: Retention;
  /** How many publishes of one topic may be on their way, by default 1. With more, a fault may reorder them. */
  readonly maxInFlight?: number;
  /** How long a request to the server is retried before it fails, by default 30 seconds. */
  readonly retryFor?: Duration;
  /** How soon a new group's event goes to another member when its own has died, by default 10 seconds. */
  readonly redeliverAfter?: Duration;
  /** How events become bytes, by default as JSON. */
  readonly codec?: Codec;
}

export interface NatsSettings {
  readonly stream: string;
  readonly connection: NatsConnection | undefined;
  readonly domain: string | undefined;
  readonly connectOptions: NodeConnectionOptions;
  readonly replicas: number;
  readonly maxAge: number;
  readonly maxBytes: number;
  readonly maxMessages: number;
  readonly maxInFlight: number;
  readonly retryFor: number;
  readonly redeliverAfter: number;
  readonly codec: Codec;
}

export const CALL = 'natsTransport(options)';

/** Ours, then the client's, which ignores what it does not know. The type makes a build fail when the client gains one. */
const KNOWN: Record<keyof NatsOptions, true> = {
  stream: true,
  connection: true,
  domain: true,
  replicas: true,
  retention: true,
  maxInFlight: true,
  retryFor: true,
  redeliverAfter: true,
  codec: true,
  authenticator: true,
  debug: true,
  ignoreAuthErrorAbort: true,
  ignoreClusterUpdates: true,
  inboxPrefix: true,
  maxPingOut: true,
  maxReconnectAttempts: true,
  name: true,
  noAsyncTraces: true,
  noEcho: true,
  noRandomize: true,
  pass: true,
  pedantic: true,
  pingInterval: true,
  port: true,
  reconnect: true,
  reconnectDelayHandler: true,
  reconnectJitter: true,
  reconnectJitterTLS: true,
  reconnectTimeWait: true,
  resolve: true,
  servers: true,
  timeout: true,
  tls: true,
  token: true,
  user: true,
  verbose: true,
  waitOnFirstConnect: true,
};

/** Unlike other checks, these never show the options or the connection as a whole, since they hold secrets. */
export function toSettings(options: NatsOptions): NatsSettings {
  if (!isObject(options))
    throw new TypeError(`${CALL}: options must be an object such as { servers, stream }; got a ${typeof options}`);
  const unknown = Object.keys(options).find((key) => !Object.hasOwn(KNOWN, key));
  if (unknown !== undefined) {
    throw new TypeError(
      `${CALL}: there is no option ${describe(unknown)}. The options are ${Object.keys(KNOWN).join(', ')}. ` +
        'For one that a later NATS client has, connect with it and give the connection',
    );
  }
  const { stream, connection, domain, replicas = 1, retention = {}, maxInFlight = 1, ...rest } = options as NatsOptions;
  const { retryFor = '30s', redeliverAfter = '10s', codec = JSON_CODEC, ...connectOptions } = rest;
  if (typeof stream !== 'string' || !/^[\w-]{1,200}$/.test(stream)) {
    throw new TypeError(advice(stream, 'a name of letters, digits, _ and -', CALL, 'stream'));
  }
  if (domain !== undefined && (typeof domain !== 'string' || !/^[^\s.*>]+$/.test(domain))) {
    throw new TypeError(advice(domain, "a JetStream domain's name, with no space, '.', '*' or '>'", CALL, 'domain'));
  }
  if (connection !== undefined && !hasMethod(connection, 'request')) {
    throw new TypeError(
      `${CALL}: connection must be what the NATS client's connect() resolves with; got another ${typeof connection}`,
    );
  }
  if (connection !== undefined && Object.keys(connectOptions).length > 0) {
    throw new TypeError(
      `${CALL}: ${Object.keys(connectOptions).join(', ')} cannot apply to an open connection. Leave one out`,
    );
  }
  if (!hasMethod(codec, 'encode') || !hasMethod(codec, 'decode')) {
    throw new TypeError(advice(codec, 'an object with encode and decode methods', CALL, 'codec'));
  }
  const limits = requireOptions(retention, ['maxAge', 'maxBytes', 'maxMessages'], CALL);
  const { maxAge = Infinity, maxBytes = Infinity, maxMessages = Infinity } = limits;
  return {
    stream,
    connection,
    domain,
    connectOptions,
    codec,
    replicas: requirePositive(requireInteger(replicas, CALL, 'replicas'), CALL, 'replicas'),
    maxAge: toPeriod(maxAge, CALL, 'maxAge'),
    maxBytes: requirePositive(maxBytes, CALL, 'maxBytes'),
    maxMessages: requirePositive(maxMessages, CALL, 'maxMessages'),
    maxInFlight: requirePositive(maxInFlight, CALL, 'maxInFlight'),
    retryFor: toPeriod(retryFor, CALL, 'retryFor'),
    redeliverAfter: toPeriod(redeliverAfter, CALL, 'redeliverAfter'),
  };
}
