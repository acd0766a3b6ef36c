import { equal } from '@mutiny-ts/core/base';
import type { TopicOptions } from './topic.js';

export function isRepetition<T>(distinct: TopicOptions<T>['distinct'], previous: T, event: T): boolean {
  return typeof distinct === 'function' ? distinct(previous, event) : equal(previous, event);
}
