import type { TraceHeaders } from '@mutiny-ts/core/base';

/** An event with what else its reader needs. Transports carry it as they would the event. Most events need none. */
export class Envelope<T> {
  constructor(
    readonly event: T,
    /** What was published, before the topic's schema made `event` of it. A dead letter holds this, so that it can be replayed. */
    readonly given: unknown,
    readonly trace: TraceHeaders | undefined,
  ) {}
}

export function wrapIfNeeded<T>(event: T, given: unknown, trace: TraceHeaders | undefined): T | Envelope<T> {
  return trace === undefined && Object.is(event, given) ? event : new Envelope(event, given, trace);
}
