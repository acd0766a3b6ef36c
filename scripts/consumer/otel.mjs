import { ProxyTracerProvider } from '@opentelemetry/api';
import { Uni } from 'mutiny-ts';
import { instrument } from 'mutiny-ts/otel';

const silent = new ProxyTracerProvider().getTracer('silent');
const startSpan = (name, ...rest) => (console.log(name), silent.startSpan(name, ...rest));
instrument({ tracerProvider: { getTracer: () => ({ startSpan }) } });
await Uni.createFrom().item(1).named('traced');
