import { addObserver, observers, requireOptions } from '@mutiny-ts/core/base';
import type { Cancellable } from '@mutiny-ts/core/base';
import { metrics, trace } from '@opentelemetry/api';
import type { MeterProvider, TracerProvider } from '@opentelemetry/api';
import { MetricsRecorder } from './metrics-recorder.js';
import { addSpanEvent } from './span-events.js';
import { SpanTracer } from './span-tracer.js';

const SCOPE = 'mutiny-ts';

/** The options of {@link instrument}. */
export interface InstrumentOptions {
  /** Where spans go, by default to the global provider. */
  readonly tracerProvider?: TracerProvider;
  /** Where metrics go, by default to the provider that is global when `instrument` is called. */
  readonly meterProvider?: MeterProvider;
}

let current: Cancellable | undefined;

/**
 * Makes a span of each named run and of each event that a bus handles, and records metrics. Call it once, after you have set up the
 * SDK; a second call replaces the first. A failure sets a span's status, and a cancel does not. Cancel the result to stop.
 */
export function instrument(options: InstrumentOptions = {}): Cancellable {
  const { tracerProvider = trace.getTracerProvider(), meterProvider = metrics.getMeterProvider() } = requireOptions(
    options,
    ['tracerProvider', 'meterProvider'],
    'instrument(options)',
  );
  current?.cancel();
  const tracer = (observers.tracer = new SpanTracer(tracerProvider.getTracer(SCOPE)));
  const recorder = new MetricsRecorder(meterProvider.getMeter(SCOPE));
  const removals = [addObserver(addSpanEvent), addObserver((event) => recorder.record(event))];
  const cancel = (): void => {
    if (observers.tracer === tracer) observers.tracer = undefined;
    for (const remove of removals) remove();
    recorder.stop();
  };
  return (current = { cancel, [Symbol.dispose]: cancel });
}
