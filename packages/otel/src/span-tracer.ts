import { describe, isObject, reportFault } from '@mutiny-ts/core/base';
import type { TracedRun, TraceHeaders, Tracer } from '@mutiny-ts/core/base';
import {
  context,
  isSpanContextValid,
  propagation,
  ROOT_CONTEXT,
  SpanKind,
  SpanStatusCode,
  trace,
} from '@opentelemetry/api';
import type { Context as TraceContext, Span, SpanOptions, Tracer as ApiTracer } from '@opentelemetry/api';
import { errorType } from './error-type.js';

const TRACEPARENT = /^00-([\da-f]{32})-([\da-f]{16})-([\da-f]{2})$/;
/** The name that `HttpClient` gives a request. */
const HTTP_CALL = /^(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS) (\S+)$/;

/** Makes the library's spans through OpenTelemetry. */
export class SpanTracer implements Tracer {
  constructor(private readonly tracer: ApiTracer) {}

  startRun(name: string): TracedRun {
    const [, method, template] = HTTP_CALL.exec(name) ?? [];
    const attributes = method ? { 'http.request.method': method, 'url.template': template } : undefined;
    return this.start(name, attributes ? { attributes } : {}, context.active());
  }

  startHandling(topic: string, group: string | undefined, headers: TraceHeaders | undefined): TracedRun {
    const attributes = {
      'messaging.system': 'mutiny-ts',
      'messaging.operation.name': 'process',
      'messaging.operation.type': 'process',
      'messaging.destination.name': topic,
      'messaging.consumer.group.name': group,
    };
    // Not the active context, which is that of whoever subscribed.
    return this.start(
      `process ${topic}`,
      { kind: SpanKind.CONSUMER, attributes },
      headers ? contextOf(headers) : ROOT_CONTEXT,
    );
  }

  /** `traceparent` is always among them, whichever propagator is set, if any. */
  headers(): TraceHeaders | undefined {
    const span = trace.getSpanContext(context.active());
    if (span === undefined || !isSpanContextValid(span)) return undefined;
    const headers = {
      traceparent: `00-${span.traceId}-${span.spanId}-${span.traceFlags.toString(16).padStart(2, '0')}`,
    };
    safely(() => propagation.inject(context.active(), headers));
    return headers;
  }

  private start(name: string, options: SpanOptions, parent: TraceContext): TracedRun {
    return new SpanRun(
      safely(() => this.tracer.startSpan(name, options, parent)),
      parent,
    );
  }
}

function contextOf(headers: TraceHeaders): TraceContext {
  const extracted = safely(() => propagation.extract(ROOT_CONTEXT, headers)) ?? ROOT_CONTEXT;
  const [, traceId, spanId, flags] = TRACEPARENT.exec(headers.traceparent) ?? [];
  if (trace.getSpanContext(extracted) !== undefined || traceId === undefined) return extracted;
  return trace.setSpanContext(extracted, { traceId, spanId, traceFlags: parseInt(flags, 16), isRemote: true });
}

class SpanRun implements TracedRun {
  private readonly active: TraceContext;

  /** `span` is let go when it ends. */
  constructor(
    private span: Span | undefined,
    private readonly parent: TraceContext,
  ) {
    this.active = span ? trace.setSpan(parent, span) : parent;
  }

  inside<R>(task: () => R): R {
    return context.with(this.active, task);
  }

  outside(task: () => void): void {
    context.with(this.parent, task);
  }

  end(outcome: 'success' | 'failure' | 'cancel', failure?: unknown): void {
    const { span } = this;
    if (span === undefined) return;
    this.span = undefined;
    if (outcome === 'cancel') span.setAttribute('mutiny.cancelled', true);
    if (outcome === 'failure') safely(() => recordFailure(span, failure));
    safely(() => span.end());
  }
}

function recordFailure(span: Span, failure: unknown): void {
  const isError = isObject(failure) && typeof failure.message === 'string';
  span.setStatus({ code: SpanStatusCode.ERROR, message: isError ? (failure.message as string) : describe(failure) });
  span.setAttribute('error.type', errorType(failure));
  span.recordException(isError ? (failure as unknown as Error) : describe(failure));
}

/** A span processor or a propagator is the user's code, and must not harm a chain. */
function safely<R>(task: () => R): R | undefined {
  try {
    return task();
  } catch (thrown) {
    reportFault(thrown);
    return undefined;
  }
}
