import { describe } from '@mutiny-ts/core/base';

// Stored events and durable consumers are found by these names, so they must never change.

/** The server makes a folder of a consumer's name. */
const LONGEST_CONSUMER_NAME = 255;

/** Keeps ASCII letters, digits, `_` and `-`. Any other character becomes `=XX` for each byte of its UTF-8. */
export function escapeName(name: string): string {
  const hex = (byte: number): string => `=${byte.toString(16).toUpperCase().padStart(2, '0')}`;
  return name.replace(/[^\w-]+/g, (others) => Array.from(new TextEncoder().encode(others), hex).join(''));
}

/** What every subject of a stream that this library creates begins with. */
export function subjectPrefix(stream: string): string {
  return `mutiny.${stream}.`;
}

export function consumerName(topic: string, group: string): string {
  return requireFit(`${escapeName(group)}+${escapeName(topic)}`, topic, group);
}

/** An escaped name has no `+`, so their number tells the kinds of consumer apart: one, three here, and two in a record. */
export function partitionConsumerName(topic: string, group: string, count: number, index: number): string {
  return requireFit(`${escapeName(group)}+${escapeName(topic)}+${count}+${index}`, topic, group);
}

/** The consumer that records how many partitions a topic has. It is shorter than the name of any partition's consumer. */
export function partitionRecordName(topic: string): string {
  return `+${escapeName(topic)}+n`;
}

/** Whether the server can have a consumer of this name. */
export function fitsConsumer(name: string): boolean {
  return name.length <= LONGEST_CONSUMER_NAME;
}

function requireFit(name: string, topic: string, group: string): string {
  if (fitsConsumer(name)) return name;
  throw new RangeError(
    `The group ${describe(group)} and the topic ${describe(topic)} take ${name.length} characters when escaped, ` +
      `and NATS allows ${LONGEST_CONSUMER_NAME}. Shorten one of them`,
  );
}
