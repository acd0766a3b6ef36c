import { Multi } from 'mutiny-ts';
import type { MultiEmitter } from 'mutiny-ts';

/** A source that the test drives by hand, and that notes what it was asked. It speaks to its latest subscriber. */
export class Probe<T = number> {
  subscriptions = 0;
  cancellations = 0;
  /** The sum of the latest subscriber's requests. */
  requested = 0;
  private emitter!: MultiEmitter<T>;

  readonly multi = Multi.createFrom().emitter<T>((emitter) => {
    this.subscriptions++;
    this.requested = 0;
    this.emitter = emitter.onRequest((n) => (this.requested += n)).onCancellation(() => this.cancellations++);
  });

  /** Items that were not requested yet wait until they are. */
  emit(...items: T[]): this {
    for (const item of items) this.emitter.emit(item);
    return this;
  }

  fail(failure: unknown): void {
    this.emitter.fail(failure);
  }

  complete(): void {
    this.emitter.complete();
  }
}

export function probes<T = number>(count: number): Probe<T>[] {
  return Array.from({ length: count }, () => new Probe<T>());
}
