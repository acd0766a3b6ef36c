import type { Sink, Source } from '../../../core/src/multi/protocol.js';
import { Multi, Uni } from 'mutiny-ts';

export class Boom extends Error {}

class PlainList<T> extends Array<T> {}

/** What one run of a random chain can see and do, and what it has found wrong. */
export class World {
  readonly breaches: string[] = [];
  /** Resources, links and listeners that were opened, and have not been closed. */
  readonly open = new Set<{ name: string }>();
  /** Runs inside every callback of the chain, and may throw, cancel, abort or request. */
  disturb: () => void = () => {};

  constructor(
    private readonly watchesLinks: boolean,
    private readonly hasArrays = true,
  ) {}

  /**
   * `items` as an array, or as an iterable that takes no fast path. That one has a length too, since a source that learns of
   * its end only when it is asked for more rightly ends later.
   */
  list<T>(items: T[]): Iterable<T> {
    return this.hasArrays ? items : PlainList.from(items);
  }

  callback<A extends unknown[], R>(body: (...args: A) => R): (...args: A) => R {
    return (...args) => (this.disturb(), body(...args));
  }

  /** Opens something, and returns its clean-up, which must run exactly once. */
  acquire(name: string): () => void {
    const token = { name };
    this.open.add(token);
    return () => void (this.open.delete(token) || this.breaches.push(`${name} was cleaned up twice`));
  }

  /** `value`, at once, from a promise or from a timer. */
  result<T>(timing: number, value: T): Uni<T> {
    const ready = Uni.createFrom().item(() => value);
    const uni = [
      ready,
      Uni.createFrom().promise(async () => value),
      ready
        .onItem()
        .delayIt()
        .by(1 + (timing % 7)),
    ][timing % 3];
    return Uni.createFrom().deferred(() => uni.onTermination().invoke(this.acquire('a Uni')));
  }

  /** Checks the protocol at this point of a chain. Without the check, neighbours can take their fast paths. */
  link<T>(name: string, multi: Multi<T>): Multi<T> {
    if (!this.watchesLinks) return multi;
    const source: Source<T> = { subscribe: (downstream) => multi.source.subscribe(this.watch(name, downstream)) };
    return new Multi(source);
  }

  private watch<T>(name: string, downstream: Sink<T>): Sink<T> {
    const close = this.acquire(`the subscription to ${name}`);
    let [subscribed, over, busy, demand] = [false, false, false, 0];
    const expect = (holds: boolean, problem: string) => holds || this.breaches.push(`${name}: ${problem}`);
    const end = () => void (over || close(), (over = true));
    const signal = (what: string, send: () => void) => {
      expect(subscribed, `${what} before onSubscribe`);
      expect(!over, `${what} after the end or a cancel`);
      expect(!busy, `${what} inside another signal`);
      busy = true;
      send();
      busy = false;
    };
    return {
      job: downstream.job,
      depth: downstream.depth + 3,
      onSubscribe(subscription) {
        expect(!subscribed, 'a second onSubscribe');
        subscribed = true;
        const request = (n: number) => {
          expect(n === Infinity || (Number.isInteger(n) && n > 0), `was asked for ${n}`);
          demand += n;
          subscription.request(n);
        };
        signal('onSubscribe', () => downstream.onSubscribe({ request, cancel: () => (end(), subscription.cancel()) }));
      },
      onItem: (item) =>
        signal('an item', () => (expect(demand-- > 0, 'an item that was not requested'), downstream.onItem(item))),
      onFailure: (failure) => signal('a failure', () => (end(), downstream.onFailure(failure))),
      onCompletion: () => signal('completion', () => (end(), downstream.onCompletion())),
    };
  }
}
