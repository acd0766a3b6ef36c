import {
  advice,
  badNumber,
  hasMethod,
  isObject,
  optionalFunction,
  requireBoolean,
  requireOptions,
  requireString,
} from '@mutiny-ts/core/base';
import type { StandardSchema } from '@mutiny-ts/groups';

const OPTIONS = ['distinct', 'retain', 'key', 'partitions', 'schema'] as const;
/** Each costs every group a consumer on the server. */
const MOST_PARTITIONS = 1_024;

/** How a topic treats its events. */
export interface TopicOptions<T> {
  /** Skips an event that equals the one before: by structure, or as this function says. Do not change a published event. */
  readonly distinct?: boolean | ((previous: T, event: T) => boolean);
  /** Hands the latest event to each new subscriber, or new group, before the live ones. */
  readonly retain?: boolean;
  /** In a group, events of one key are handled in order, one at a time. */
  readonly key?: (event: T) => string;
  /**
   * On NATS, spreads the keys over this many partitions, so that a group handles different keys at once. It needs `key`, and every
   * process must give the same number. In one process it changes nothing.
   */
  readonly partitions?: number;
  /**
   * A Standard Schema, such as one of zod or valibot, which gives the topic its type. `publish` refuses an event that does not fit,
   * and one from another process is checked again. Subscribers get the schema's output.
   */
  readonly schema?: StandardSchema<T>;
}

/** The name and the type of a stream of events. Made by {@link topic}. */
export interface Topic<in out T> {
  /** Two topics of one name are one topic. */
  readonly name: string;
  /** The options that it was declared with. */
  readonly options: TopicOptions<T>;
}

/**
 * Declares a topic. It holds no state, so one declaration can serve many buses. Two topics of one name are one topic,
 * and where both set an option, the one that a bus meets first counts. In process, a bus forgets a topic's options
 * while it has no subscriber and no last event for it.
 *
 * @example
 * const authState = topic<{ user: string | null }>('auth.state', { distinct: true, retain: true });
 */
export function topic<T>(name: string, options: TopicOptions<T> = {}): Topic<T> {
  const call = 'topic(name, options)';
  requireString(name, call);
  const { distinct, retain, key, partitions, schema } = requireOptions(options, OPTIONS, call);
  if (!['undefined', 'boolean', 'function'].includes(typeof distinct)) {
    throw new TypeError(advice(distinct, 'true, false, or a function that compares two events', call, 'distinct'));
  }
  if (retain !== undefined) requireBoolean(retain, call, 'retain');
  optionalFunction(key, call, 'key');
  if (partitions !== undefined) requirePartitions(partitions, key !== undefined, call);
  if (schema !== undefined && !hasMethod(schema?.['~standard'], 'validate')) {
    throw new TypeError(advice(schema, 'a Standard Schema, such as one of zod or valibot', call, 'schema'));
  }
  return Object.freeze({ name, options: Object.freeze({ distinct, retain, key, partitions, schema }) });
}

function requirePartitions(partitions: number, hasKey: boolean, call: string): void {
  if (!Number.isInteger(partitions) || partitions < 1 || partitions > MOST_PARTITIONS) {
    throw badNumber(partitions, `a whole number from 1 to ${MOST_PARTITIONS}`, call, 'partitions');
  }
  if (!hasKey) throw new TypeError(`${call}: partitions needs a key, and got none. Add key: (event) => …`);
}

export function requireTopic<T>(value: Topic<T>, call: string, parameter = 'topic'): void {
  if (isObject(value) && typeof value.name === 'string' && isObject(value.options)) return;
  throw new TypeError(advice(value, "a topic, such as topic('orders')", call, parameter));
}

/** The options that a transport has to keep. The bus itself sees to the schema. */
export type DeliveryOptions<T> = Omit<TopicOptions<T>, 'schema'>;

/** What the topics of one name say together. */
export function mergeOptions<T>(first: DeliveryOptions<T>, later: DeliveryOptions<T>): DeliveryOptions<T> {
  return {
    distinct: first.distinct ?? later.distinct,
    retain: first.retain ?? later.retain,
    key: first.key ?? later.key,
    partitions: first.partitions ?? later.partitions,
  };
}
