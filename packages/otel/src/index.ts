/**
 * Spans and metrics for OpenTelemetry. It needs the optional package `@opentelemetry/api`.
 *
 * @module mutiny-ts/otel
 */

export { instrument } from './instrument.js';

export type { InstrumentOptions } from './instrument.js';
