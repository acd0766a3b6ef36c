import { refuseArguments } from '@mutiny-ts/core/base';
import { Tuple2 } from '@mutiny-ts/groups';
import type { Multi } from '@mutiny-ts/groups';
import { running } from './running.js';

/**
 * Emits each item in a tuple `[index, item]`, counting from 0. An empty stream gives nothing. A failure and a cancel
 * pass through.
 */
export function index<T>(...none: []): (multi: Multi<T>) => Multi<Tuple2<number, T>> {
  refuseArguments(none, 'index()', 'multi.plug(index())');
  return running<T, Tuple2<number, T>>('index()', () => {
    let next = 0;
    return (item) => Tuple2.of(next++, item);
  });
}
