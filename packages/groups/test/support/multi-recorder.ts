import type { Multi, RunOptions, Subscriber, Subscription } from 'mutiny-ts';

export const COMPLETED = Symbol('completed');

/** How a failure appears among the signals. */
export const failed = (failure: unknown) => ({ failed: failure });

interface Script<T> extends RunOptions {
  onSubscribe?(recorder: Recorder<T>): void;
  onItem?(item: T, recorder: Recorder<T>): void;
}

/** Lists the items and the end. A breach of the protocol is listed too, so that any comparison of `signals` finds it. */
export class Recorder<T> implements Subscriber<T> {
  readonly signals: unknown[] = [];
  failure: unknown;
  private subscription!: Subscription;
  private unmet = 0;
  private busy = false;
  private over = false;

  constructor(
    private readonly demand: number,
    private readonly script: Script<T>,
  ) {}

  request(n: number): this {
    if (n > 0) this.unmet += n;
    this.subscription.request(n);
    return this;
  }

  cancel(): this {
    this.over = true;
    this.subscription.cancel();
    return this;
  }

  onSubscribe(subscription: Subscription): void {
    this.subscription = subscription;
    this.handle(() => {
      if (this.demand > 0) this.request(this.demand);
      this.script.onSubscribe?.(this);
    });
  }

  onItem(item: T): void {
    if (--this.unmet < 0) this.signals.push({ breach: 'an item that was not requested' });
    this.handle(() => {
      this.signals.push(item);
      this.script.onItem?.(item, this);
    });
  }

  onFailure(failure: unknown): void {
    this.failure = failure;
    this.end(failed(failure));
  }

  onCompletion(): void {
    this.end(COMPLETED);
  }

  private end(signal: unknown): void {
    this.handle(() => this.signals.push(signal));
    this.over = true;
  }

  private handle(handler: () => void): void {
    if (this.busy) this.signals.push({ breach: 'a signal inside another' });
    if (this.over) this.signals.push({ breach: 'a signal after the end or a cancel' });
    const { busy } = this;
    this.busy = true;
    try {
      handler();
    } finally {
      this.busy = busy;
    }
  }
}

/** Subscribes, and requests `demand` from inside `onSubscribe`. */
export function record<T>(multi: Multi<T>, demand = Infinity, script: Script<T> = {}): Recorder<T> {
  return multi.subscribe().using(script).withSubscriber(new Recorder(demand, script));
}

/** Requests each item from inside the handler of the one before it. */
export function recordOneByOne<T>(multi: Multi<T>): Recorder<T> {
  return record(multi, 1, { onItem: (_, recorder) => recorder.request(1) });
}
