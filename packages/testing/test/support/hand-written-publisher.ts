import type { Publisher, ReactiveStreamsSubscriber } from 'mutiny-ts';

/** One subscription of a correct publisher. A test overrides a method to break it. */
export class Counting {
  demand = 0;
  sent = 0;
  closed = false;
  emitting = false;

  constructor(
    readonly subscriber: ReactiveStreamsSubscriber<number>,
    readonly length: number,
  ) {}

  start(): void {
    this.subscriber.onSubscribe(this);
  }

  request(n: number): void {
    if (this.closed) return;
    if (n <= 0) return this.fail(new RangeError('n must be positive'));
    this.add(n);
    this.drain();
  }

  cancel(): void {
    this.closed = true;
  }

  add(n: number): void {
    this.demand += n;
  }

  drain(): void {
    if (this.emitting) return;
    this.emitting = true;
    while (this.canEmit()) this.emit();
    this.emitting = false;
    if (!this.closed && this.sent === this.length) this.complete();
  }

  canEmit(): boolean {
    return !this.closed && this.demand > 0 && this.sent < this.length;
  }

  emit(): void {
    this.demand--;
    this.subscriber.onNext(this.sent++);
  }

  complete(): void {
    this.closed = true;
    this.subscriber.onComplete();
  }

  fail(failure: unknown): void {
    this.closed = true;
    this.subscriber.onError(failure);
  }
}

/** A publisher that owes nothing to the library, and uses the Reactive Streams names. */
export function handWritten(length: number, Kind = Counting): Publisher<number> {
  return { subscribe: (subscriber) => new Kind(subscriber, length).start() };
}
