import { describe } from '@mutiny-ts/core/base';
import type { StreamConfig } from '@nats-io/jetstream';
import type { DeliveryOptions } from '../topic.js';

// A stream that somebody else made may be of a kind that would take an option, and do nothing for it.

/** Throws unless the topic's last event can be found, if `retain` or `distinct` needs it. */
export function requireLastEvent(stream: StreamConfig, topic: string, options: DeliveryOptions<never>): void {
  const option = options.retain ? 'retain' : options.distinct ? 'distinct' : undefined;
  if (option === undefined) return;
  const needs = `topic(${describe(topic)}): ${option} needs the topic's last event`;
  if (options.partitions !== undefined) {
    throw new RangeError(`${needs}, and on NATS each partition has its own. Leave out ${option} or partitions`);
  }
  if (stream.retention !== 'limits') {
    throw new RangeError(
      `${needs}, and the stream '${stream.name}' has ${stream.retention} retention, which discards what has been handled. ` +
        `Leave out ${option}, or name a stream with limits retention`,
    );
  }
}

/** Why a stream cannot confirm a publish under `prefix`, with the remedy. It is `undefined` if it can. */
export function whyUnwritable(
  { name, sealed, no_ack, subjects = [] }: StreamConfig,
  prefix: string,
): string | undefined {
  if (sealed) return `the stream '${name}' is sealed. Name another stream`;
  if (no_ack) return `the stream '${name}' has no_ack set, so it confirms nothing. Unset it, or name another stream`;
  if (subjects.some((subject) => overlaps(subject, prefix))) return undefined;
  return `the stream '${name}' no longer has the subject '${prefix}>'. Add it again`;
}

/** Whether a stream's subject, which may have wildcards, matches anything under `prefix`. */
function overlaps(subject: string, prefix: string): boolean {
  const tokens = subject.split('.');
  const start = prefix.split('.').slice(0, -1);
  const rest = tokens.indexOf('>');
  const matches = (token: string, i: number): boolean =>
    (rest >= 0 && i >= rest) || tokens[i] === '*' || tokens[i] === token;
  return (rest >= 0 || tokens.length > start.length) && start.every(matches);
}
