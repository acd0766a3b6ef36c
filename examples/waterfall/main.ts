// Prints the trace of one request as a waterfall, with its attempts and the waits between them.
import { context, trace } from '@opentelemetry/api';
import { AsyncLocalStorageContextManager } from '@opentelemetry/context-async-hooks';
import { BasicTracerProvider, InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { Uni } from 'mutiny-ts';
import { instrument } from 'mutiny-ts/otel';
import { waterfall } from './waterfall.js';

// A service would export to its collector in place of memory.
const exporter = new InMemorySpanExporter();
trace.setGlobalTracerProvider(new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }));
context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
instrument();

const answer = <T>(item: T, millis: number): Uni<T> => Uni.createFrom().item(item).onItem().delayIt().by(millis);
const outcomes = [
  answer('late', 5_000),
  answer('', 30)
    .onItem()
    .failWith(() => new Error('HTTP 503')),
  answer('kettle', 40),
];

// prettier-ignore
const orders = Uni.createFrom().deferred(() => outcomes.shift()!)
  .ifNoItem().after('100ms').fail()
  .named('attempt')
  .onFailure().retry().withBackOff('50ms').withJitter(0).atMost(3)
  .named('load orders');

await Uni.zip().unis(answer('Customer 7', 60).named('load user'), orders).asTuple().named('page');
console.log(waterfall(exporter.getFinishedSpans()));
