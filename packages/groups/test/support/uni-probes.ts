import { CompositeException, Uni } from 'mutiny-ts';
import type { RunOptions, UniEmitter } from 'mutiny-ts';
import { boom } from './values.js';

export { boom, throwing } from './values.js';

export const oops = new Error('oops');

/** Failures that a careless check would take for no failure, or would try to write to. */
export const AWKWARD_FAILURES = [null, undefined, 0, '', false, NaN, 'text', Object.freeze(new Error('frozen'))];

export const just = <T>(item: T): Uni<T> => Uni.createFrom().item(() => item);
export const failing = (failure: unknown): Uni<never> => Uni.createFrom().failure(failure as Error);

/** A source that the test ends by hand, and that remembers what became of each subscription. */
export class ManualUni<T = unknown> {
  private readonly runs: { emitter: UniEmitter<T>; signal: AbortSignal }[] = [];
  readonly uni = Uni.createFrom().emitter<T>((emitter, { signal }) => void this.runs.push({ emitter, signal }));

  get started(): number {
    return this.runs.length;
  }

  get cancelled(): number {
    return this.runs.filter(({ signal }) => signal.aborted).length;
  }

  /** Ends the latest subscription. */
  complete(item: T): void {
    this.runs.at(-1)!.emitter.complete(item);
  }

  fail(failure: unknown): void {
    this.runs.at(-1)!.emitter.fail(failure);
  }
}

export function manualUnis(count: number): ManualUni[] {
  return Array.from({ length: count }, () => new ManualUni());
}

/** Fails the first `failures` attempts at once, and then gives 'ok'. `times` has the clock at each attempt. */
export function flaky(failures = Infinity, failure: (attempt: number) => unknown = () => boom) {
  const times: number[] = [];
  const uni = Uni.createFrom().item(() => {
    if (times.push(Date.now()) <= failures) throw failure(times.length);
    return 'ok';
  });
  return { uni, times };
}

/** One subscription. Reading `item` or `failure` throws unless that was its one and only signal. */
export class Observed<T> {
  readonly signals: ['item' | 'failure', unknown][] = [];
  cancel!: () => void;

  get item(): T {
    return this.only('item') as T;
  }

  get failure(): unknown {
    return this.only('failure');
  }

  get causes(): unknown[] {
    expect(this.failure).toBeInstanceOf(CompositeException);
    return (this.failure as CompositeException).errors;
  }

  private only(kind: string): unknown {
    const [first] = this.signals;
    if (this.signals.length === 1 && first[0] === kind) return first[1];
    throw new Error(`Expected one ${kind}; got [${this.signals.map(([k, value]) => `${k} ${String(value)}`)}]`);
  }
}

/** Subscribes. `observed` may be made beforehand, by a test whose callbacks cancel during the subscription. */
export function observe<T>(uni: Uni<T>, options: RunOptions = {}, observed = new Observed<T>()): Observed<T> {
  uni
    .subscribe()
    .using(options)
    .withSubscriber({
      onSubscribe: (subscription) => void (observed.cancel = () => subscription.cancel()),
      onItem: (item) => void observed.signals.push(['item', item]),
      onFailure: (failure) => void observed.signals.push(['failure', failure]),
    });
  return observed;
}
