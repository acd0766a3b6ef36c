import {
  advice,
  isObject,
  optionalFunction,
  requireBoolean,
  requireOptions,
  requireString,
} from '@mutiny-ts/core/base';

/** How a topic treats its events. */
export interface TopicOptions<T> {
  /** Skips an event that equals the one before: by structure, or as this function says. Do not change a published event. */
  readonly distinct?: boolean | ((previous: T, event: T) => boolean);
  /** Hands the latest event to each new subscriber, or new group, before the live ones. */
  readonly retain?: boolean;
  /** In a group, events of one key are handled in order, one at a time. */
  readonly key?: (event: T) => string;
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
  const { distinct, retain, key } = requireOptions(options, ['distinct', 'retain', 'key'], call);
  if (!['undefined', 'boolean', 'function'].includes(typeof distinct)) {
    throw new TypeError(advice(distinct, 'true, false, or a function that compares two events', call, 'distinct'));
  }
  if (retain !== undefined) requireBoolean(retain, call, 'retain');
  optionalFunction(key, call, 'key');
  return Object.freeze({ name, options: Object.freeze({ distinct, retain, key }) });
}

export function requireTopic<T>(value: Topic<T>, call: string): void {
  if (isObject(value) && typeof value.name === 'string' && isObject(value.options)) return;
  throw new TypeError(advice(value, "a topic, such as topic('orders')", call, 'topic'));
}

/** What the topics of one name say together. */
export function mergeOptions<T>(first: TopicOptions<T>, later: TopicOptions<T>): TopicOptions<T> {
  return {
    distinct: first.distinct ?? later.distinct,
    retain: first.retain ?? later.retain,
    key: first.key ?? later.key,
  };
}
