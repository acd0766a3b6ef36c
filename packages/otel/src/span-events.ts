import type { LibraryEvent } from '@mutiny-ts/core/base';
import { trace } from '@opentelemetry/api';
import type { Attributes } from '@opentelemetry/api';
import { errorType } from './error-type.js';

/** Notes a retry, a timeout or the like on the span that is active. */
export function addSpanEvent(event: LibraryEvent): void {
  const span = trace.getActiveSpan();
  const attributes = span?.isRecording() ? attributesOf(event) : undefined;
  if (attributes) span!.addEvent(`mutiny.${event.type.replace('-', '_')}`, attributes);
}

function attributesOf(event: LibraryEvent): Attributes | undefined {
  switch (event.type) {
    case 'retry':
      return { 'mutiny.retry': event.retry, 'mutiny.delay_ms': event.delay, 'error.type': errorType(event.failure) };
    case 'budget-spent':
      return { 'mutiny.budget': event.name, 'error.type': errorType(event.failure) };
    case 'timeout':
      return { 'mutiny.limit_ms': event.limit };
    case 'hedge':
      return { 'mutiny.attempt': event.attempt };
    case 'queued':
      return { 'mutiny.guard': event.name, 'mutiny.waiting': event.waiting };
    case 'refused':
      return { 'mutiny.guard': event.name, 'error.type': errorType(event.failure) };
    case 'breaker':
      return { 'mutiny.guard': event.name, 'mutiny.state': event.state };
    default:
      return undefined;
  }
}
