import { describe } from '@mutiny-ts/core/base';
import type { MsgHdrs } from '@nats-io/transport-node';

/** Turns events into bytes and back. Every process on one stream needs the same. */
export interface Codec {
  /** What it throws, `publish` rejects with. */
  encode(event: unknown): Uint8Array;
  /** What it throws goes to the bus's `onError`, and the message to the subscriber's dead letters, if it has any. */
  decode(bytes: Uint8Array): unknown;
}

export const FORMAT_HEADER = 'Mutiny-Format';
/**
 * Users have stored events in this format, which docs/reference/nats.md describes. A later one needs a new number, and this one must
 * stay readable.
 */
export const FORMAT = '1';

/** The W3C's headers, which a message has if its publisher was traced. */
export const TRACE_HEADERS = ['traceparent', 'tracestate', 'baggage'];

const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { fatal: true });

/** An event that is `undefined`, as on a `topic<void>`, is no bytes at all. */
export const JSON_CODEC: Codec = {
  encode(event) {
    const json = event === undefined ? '' : (JSON.stringify(event) as string | undefined);
    if (json !== undefined) return encoder.encode(json);
    throw new TypeError(`bus.publish(topic, event): ${describe(event)} has no JSON form. Give natsTransport a codec`);
  },
  decode: (bytes) => (bytes.length === 0 ? undefined : JSON.parse(decoder.decode(bytes))),
};

/** The failure to report if a later release wrote this message. It is not broken, so it is left for a member that can read it. */
export function laterFormat(format = ''): TypeError | undefined {
  if (format === FORMAT || !/^\d+$/.test(format) || Number(format) < Number(FORMAT)) return undefined;
  return new TypeError(
    `A message has ${FORMAT_HEADER} ${describe(format)}, and this release reads format ${FORMAT}. ` +
      'Upgrade: a group keeps the message for a member that can read it',
  );
}

export function readEvent(codec: Codec, headers: MsgHdrs | undefined, bytes: Uint8Array): unknown {
  return decodeEvent(codec, headers?.get(FORMAT_HEADER), bytes);
}

export function decodeEvent(codec: Codec, format: string | undefined, bytes: Uint8Array): unknown {
  if (format === FORMAT) return codec.decode(bytes);
  const found = format ? `${FORMAT_HEADER} ${describe(format)}` : `no ${FORMAT_HEADER} header`;
  throw new TypeError(
    `A message has ${found}, and this release reads format ${FORMAT}. Upgrade, or publish through the bus`,
  );
}
