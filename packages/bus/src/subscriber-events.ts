import { observers } from '@mutiny-ts/core/base';
import type { TracedRun } from '@mutiny-ts/core/base';
import { Envelope } from './envelope.js';
import type { Transport, Undeliverable } from './transport.js';

/** What one subscriber tells observers and the tracer. */
export class SubscriberEvents {
  constructor(
    private readonly topic: string,
    private readonly group: string | undefined,
    private readonly transport: Transport,
  ) {}

  startSpan(taken: unknown): TracedRun | undefined {
    return observers.tracer?.startHandling(this.topic, this.group, taken instanceof Envelope ? taken.trace : undefined);
  }

  onHandled(): void {
    observers.tell?.({ type: 'handle', topic: this.topic, queued: this.transport.queued(this.topic) });
  }

  onGivenUp({ attempts, failure }: Undeliverable): void {
    observers.tell?.({ type: 'give-up', topic: this.topic, attempts, failure });
  }
}
