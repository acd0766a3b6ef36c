import type { Source } from '../../protocol/multi.js';
import { succeeded } from '../../uni/node.js';
import { ArraySource } from '../sources/array.js';
import { Deferred } from '../sources/deferred.js';
import { perSubscription } from '../sources/per-subscription.js';
import { OnCompletion } from './on-completion.js';
import { mapItems } from './steps.js';

/** Emits the seed, and then the result of each step. */
export function scan<T, A>(upstream: Source<T>, seed: () => A, step: (accumulated: A, item: T) => A): Source<A> {
  return perSubscription(() => {
    let accumulated: A;
    const steps = mapItems(upstream, (item) => (accumulated = step(accumulated, item)));
    return new OnCompletion(new Deferred(() => new ArraySource([(accumulated = seed())])), succeeded(steps), false);
  });
}

/** The first item is the seed. */
export function scanFromFirst<T>(upstream: Source<T>, step: (accumulated: T, item: T) => T): Source<T> {
  return perSubscription(() => {
    let started = false;
    let accumulated: T;
    return mapItems(upstream, (item) => {
      accumulated = started ? step(accumulated, item) : item;
      started = true;
      return accumulated;
    });
  });
}
