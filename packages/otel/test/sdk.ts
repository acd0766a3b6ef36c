import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import {
  AggregationTemporality,
  InMemoryMetricExporter,
  MeterProvider,
  PeriodicExportingMetricReader,
} from '@opentelemetry/sdk-metrics';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { instrument } from 'mutiny-ts/otel';

/** Gives each test the real SDK, with exporters in memory. */
export function useSdk() {
  const sdk = {
    started: 0,
    exporter: new InMemorySpanExporter(),
    spans: () => sdk.exporter.getFinishedSpans(),
    span: (name: string) => sdk.spans().find((span) => span.name === name)!,
    parentOf: (child: any) => sdk.spans().find((span) => span.spanContext().spanId === child.parentSpanContext?.spanId),
    points: async (_name: string): Promise<any[]> => [],
    stop: async () => {},
  };
  beforeEach(() => {
    sdk.started = 0;
    sdk.exporter = new InMemorySpanExporter();
    const counter = { onStart: () => sdk.started++, onEnd() {}, forceFlush: async () => {}, shutdown: async () => {} };
    trace.setGlobalTracerProvider(
      new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(sdk.exporter), counter] }),
    );
    context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
    const reader = new PeriodicExportingMetricReader({
      exporter: new InMemoryMetricExporter(AggregationTemporality.CUMULATIVE),
    });
    const meterProvider = new MeterProvider({ readers: [reader] });
    const instrumented = instrument({ meterProvider });
    sdk.points = async (name) => {
      const { scopeMetrics } = (await reader.collect()).resourceMetrics;
      return (
        scopeMetrics.flatMap(({ metrics }) => metrics).find(({ descriptor }) => descriptor.name === name)?.dataPoints ??
        []
      );
    };
    sdk.stop = () => (instrumented.cancel(), meterProvider.shutdown());
  });
  afterEach(() => (trace.disable(), context.disable(), sdk.stop()));
  return sdk;
}
