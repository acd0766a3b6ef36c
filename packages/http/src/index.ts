/**
 * An HTTP client over the host's `fetch`, with timeouts, safe retries and streams.
 *
 * @module mutiny-ts/http
 */

export { HttpClient } from './http-client.js';
export { HttpError } from './http-error.js';
export { InvalidResponseError } from './invalid-response-error.js';
export { isTransient } from './is-transient.js';

export type { ServerSentEvent } from './event-parser.js';
export type { HttpRequest } from './http-request.js';
export type { HttpClientOptions, HttpOptions, HttpRequestOptions, UrlValue } from './options.js';
export type { SchemaIssue, StandardSchema } from '@mutiny-ts/groups';
