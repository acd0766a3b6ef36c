import { observers } from '../../base/observers.js';
import { untilStopped } from '../clean-up.js';
import { andThen, map, react, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink } from '../protocol.js';
import { UniRun } from '../run.js';
import { sleep } from '../sources/sleep.js';
import { combine, FIRST_ITEM_COLLECTED } from './combine.js';
import { failAfter } from './on-failure.js';
import type { TimeLimit } from './timeout.js';

/** A race of the upstream against `extra` later runs of itself, each one time limit after the one before. */
export function hedge<T>(upstream: UniNode<T>, extra: number, { millis, scheduler, graceful }: TimeLimit): UniNode<T> {
  const later = Array.from({ length: extra }, (_, i) =>
    andThen(sleep(millis * (i + 1), scheduler), () => (observers.tell?.({ type: 'hedge', attempt: i + 1 }), upstream)),
  );
  const race = combine<T>([upstream, ...later], FIRST_ITEM_COLLECTED, Infinity);
  return graceful ? afterLosersHaveStopped(race) : race;
}

function afterLosersHaveStopped<T>(race: UniNode<T>): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T>): void {
      const run = new UniRun(sink, sink.job);
      const stopped = untilStopped(run.job);
      sink.onSubscribe(run);
      run.start(
        react<T, T>(race, {
          onItem: (item) => map(stopped, () => item),
          onFailure: (failure) => failAfter(stopped, failure),
        }),
      );
    },
  });
}
