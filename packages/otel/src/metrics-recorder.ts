import type { LibraryEvent } from '@mutiny-ts/core/base';
import type { Counter, Histogram, Meter, ObservableCallback, ObservableGauge, UpDownCounter } from '@opentelemetry/api';
import { errorType } from './error-type.js';

/** A name with an id in it would make a time series for each id. Past this many, a label's further values are all `_OTHER`. */
const MOST_LABEL_VALUES = 200;
const STATES = { closed: 0, 'half-open': 1, open: 2 };
/** In seconds, as OpenTelemetry advises for the duration of requests. */
const BUCKETS = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

class BoundedLabel {
  private readonly seen = new Set<string>();

  of(value = 'unnamed'): string {
    if (this.seen.size < MOST_LABEL_VALUES) this.seen.add(value);
    return this.seen.has(value) ? value : '_OTHER';
  }
}

/** A gauge that reports the last value that it was given for each value of one label. */
class LastValues {
  readonly values = new Map<string, number>();
  private readonly report: ObservableCallback;

  constructor(
    private readonly gauge: ObservableGauge,
    label: string,
  ) {
    this.report = (result) => this.values.forEach((value, name) => result.observe(value, { [label]: name }));
    gauge.addCallback(this.report);
  }

  stop(): void {
    this.gauge.removeCallback(this.report);
  }
}

/** Turns the library's events into metrics. */
export class MetricsRecorder {
  private readonly runs = new BoundedLabel();
  private readonly guards = new BoundedLabel();
  private readonly topics = new BoundedLabel();
  private readonly errors = new BoundedLabel();
  private readonly duration: Histogram;
  private readonly retries: Counter;
  private readonly timeouts: Counter;
  private readonly refusals: Counter;
  private readonly busEvents: Counter;
  private readonly guardQueue: UpDownCounter;
  /** What each guard has added to `guardQueue`, since several may share a name, and one may have a queue before this starts. */
  private readonly counted = new WeakMap<object, number>();
  private readonly breakerState: LastValues;
  private readonly busQueue: LastValues;

  constructor(meter: Meter) {
    const advice = { explicitBucketBoundaries: BUCKETS };
    this.duration = meter.createHistogram('mutiny.run.duration', {
      description: 'How long named runs take',
      unit: 's',
      advice,
    });
    this.retries = meter.createCounter('mutiny.retries', { unit: '{retry}' });
    this.timeouts = meter.createCounter('mutiny.timeouts', { unit: '{timeout}' });
    this.refusals = meter.createCounter('mutiny.guard.refusals', { unit: '{call}' });
    this.busEvents = meter.createCounter('mutiny.bus.events', { unit: '{event}' });
    this.guardQueue = meter.createUpDownCounter('mutiny.guard.queue.size', { unit: '{call}' });
    const states = meter.createObservableGauge('mutiny.breaker.state', {
      description: '0 is closed, 1 half-open and 2 open',
    });
    this.breakerState = new LastValues(states, 'mutiny.guard');
    this.busQueue = new LastValues(
      meter.createObservableGauge('mutiny.bus.queue.size', { unit: '{event}' }),
      'messaging.destination.name',
    );
  }

  record(event: LibraryEvent): void {
    switch (event.type) {
      case 'end': {
        const error = event.outcome === 'failure' ? this.errorOf(event.failure) : {};
        return this.duration.record(event.duration / 1_000, {
          'mutiny.name': this.runs.of(event.name),
          'mutiny.outcome': event.outcome,
          ...error,
        });
      }
      case 'retry':
        return this.retries.add(1, this.errorOf(event.failure));
      case 'timeout':
        return this.timeouts.add(1);
      case 'refused':
        return this.refusals.add(1, { 'mutiny.guard': this.guards.of(event.name) });
      case 'breaker':
        return void this.breakerState.values.set(this.guards.of(event.name), STATES[event.state]);
      case 'queued':
      case 'dequeued':
        this.guardQueue.add(event.waiting - (this.counted.get(event.guard) ?? 0), {
          'mutiny.guard': this.guards.of(event.name),
        });
        return void this.counted.set(event.guard, event.waiting);
      case 'publish':
      case 'handle':
      case 'drop':
      case 'give-up': {
        const topic = this.topics.of(event.topic);
        if ('queued' in event) this.busQueue.values.set(topic, event.queued);
        return this.busEvents.add(1, { 'messaging.destination.name': topic, 'mutiny.event': event.type });
      }
    }
  }

  stop(): void {
    this.breakerState.stop();
    this.busQueue.stop();
  }

  private errorOf(failure: unknown): { 'error.type': string } {
    return { 'error.type': this.errors.of(errorType(failure)) };
  }
}
