import { observers } from '@mutiny-ts/core/base';
import type { TracedRun, TraceHeaders } from '@mutiny-ts/core/base';
import type { Transport, Undeliverable } from './transport.js';

/** An event together with its publisher's trace. Transports carry it as they would the event, and readers take it apart. */
export class TracedEvent<T> {
  constructor(
    readonly event: T,
    readonly headers: TraceHeaders,
  ) {}
}

export function withTrace<T>(event: T, headers: TraceHeaders | undefined): T | TracedEvent<T> {
  return headers === undefined ? event : new TracedEvent(event, headers);
}

/** What one subscriber tells observers and the tracer. */
export class SubscriberEvents {
  constructor(
    private readonly topic: string,
    private readonly group: string | undefined,
    private readonly transport: Transport,
  ) {}

  startSpan(taken: unknown): TracedRun | undefined {
    return observers.tracer?.startHandling(
      this.topic,
      this.group,
      taken instanceof TracedEvent ? taken.headers : undefined,
    );
  }

  onHandled(): void {
    observers.tell?.({ type: 'handle', topic: this.topic, queued: this.transport.queued(this.topic) });
  }

  onGivenUp({ attempts, failure }: Undeliverable): void {
    observers.tell?.({ type: 'give-up', topic: this.topic, attempts, failure });
  }
}
