import { IllegalStateException, Multi } from '@mutiny-ts/groups';
import { badOption } from './checks.js';
import { asUtf8Bytes, mergeHeaders } from './headers.js';
import type { RequestName } from './http-error.js';
import { FETCH_OPTIONS } from './options.js';
import type { HttpRequestOptions } from './options.js';
import { withoutSecrets } from './url.js';
import { withAwaiters } from './with-awaiters.js';

/** The methods that RFC 9110 lets a client repeat. */
const IDEMPOTENT = ['GET', 'HEAD', 'PUT', 'DELETE', 'OPTIONS', 'TRACE'];

/** What to send, checked, and ready for any number of runs. */
export class PreparedRequest {
  readonly name: RequestName;
  readonly href: string;
  readonly signal: AbortSignal | undefined;
  /** Whether a second attempt can do no harm. */
  readonly isRepeatable: boolean;
  private readonly headers: Headers;
  private readonly init: RequestInit & { duplex?: 'half' };
  private readonly makesKey: boolean;
  /** Whether the body is a stream or an iterator, and whether that has been handed to `fetch`. */
  private stream: 'none' | 'unread' | 'read' = 'none';

  constructor(method: string, url: URL, clientHeaders: Headers, options: HttpRequestOptions, call: string) {
    const { json, idempotencyKey = false, signal } = options;
    const headers = (this.headers = mergeHeaders(clientHeaders, options.headers, call));
    moveCredentials(url, headers);
    this.href = url.href;
    this.name = { method, url: withoutSecrets(url.href) };

    if (signal != null && typeof signal.addEventListener !== 'function')
      throw badOption(call, 'signal', signal, 'an AbortSignal');
    this.signal = signal ?? undefined;

    if (typeof idempotencyKey === 'string' && idempotencyKey !== '') {
      this.headers = mergeHeaders(headers, { 'idempotency-key': idempotencyKey }, call);
    } else if (typeof idempotencyKey !== 'boolean') {
      throw badOption(call, 'idempotencyKey', idempotencyKey, 'true, or a text that is not empty');
    }
    this.makesKey = idempotencyKey === true;

    const body = toBody(method, options, call);
    if (json !== undefined && !headers.has('content-type')) this.headers.set('content-type', 'application/json');
    const passedOn = Object.entries(options).filter(([name]) => FETCH_OPTIONS.includes(name));
    this.init = { ...Object.fromEntries(passedOn), method, body };
    if (isStream(body)) {
      this.stream = 'unread';
      this.init.duplex ??= 'half';
    }
    this.isRepeatable = this.stream === 'none' && (idempotencyKey !== false || IDEMPOTENT.includes(method));
  }

  /** The headers for all attempts of one run. */
  headersOfRun(accept: string | undefined): Headers {
    const headers = new Headers(this.headers);
    if (accept !== undefined && !headers.has('accept')) headers.set('accept', accept);
    if (this.makesKey) headers.set('idempotency-key', randomKey());
    return headers;
  }

  /** The second argument of `fetch`, for one attempt. */
  initOfAttempt(headers: Headers, signal: AbortSignal): RequestInit {
    if (this.stream === 'read') {
      const { method, url } = this.name;
      throw withAwaiters(
        new IllegalStateException(
          `${method} ${url}: its body can be read only once, and was sent before. Make a new request`,
        ),
      );
    }
    // A Multi starts anew for each reader.
    if (this.stream === 'unread' && !(this.init.body instanceof Multi)) this.stream = 'read';
    // A copy, since the user's `fetch` may add to it.
    return { ...this.init, headers: new Headers(headers), signal };
  }
}

function toBody(method: string, { json, body }: HttpRequestOptions, call: string): RequestInit['body'] {
  if (json === undefined && body == null) return undefined;
  if (method === 'GET' || method === 'HEAD')
    throw new TypeError(`${call}: a ${method} cannot have a body. Use the option query`);
  if (json === undefined) {
    // `fetch` would send the text [object Object].
    const isPlain =
      Array.isArray(body) || (Object.prototype.toString.call(body) === '[object Object]' && !isStream(body));
    if (isPlain)
      throw new TypeError(
        `${call}: body must be a text, bytes, a form or a stream; got a plain value. Use the option json`,
      );
    return body;
  }
  if (body != null) throw new TypeError(`${call}: it was given both json and body. Leave one out`);
  const text: string | undefined = JSON.stringify(json);
  if (text === undefined) throw badOption(call, 'json', json, 'a value that JSON can hold');
  return text;
}

function isStream(body: unknown): boolean {
  return (
    typeof body === 'object' &&
    body !== null &&
    ('getReader' in body || Symbol.asyncIterator in body || typeof (body as { next?: unknown }).next === 'function')
  );
}

/** `fetch` refuses a URL with credentials, in an error that shows them. */
function moveCredentials(url: URL, headers: Headers): void {
  if (!url.username && !url.password) return;
  const bytes = asUtf8Bytes(`${url.username}:${url.password}`).replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  if (!headers.has('authorization')) headers.set('authorization', `Basic ${btoa(bytes)}`);
  url.username = url.password = '';
}

/** A page that is not served over HTTPS has no `randomUUID`. */
function randomKey(): string {
  return crypto.randomUUID?.() ?? crypto.getRandomValues(new Uint32Array(4)).join('-');
}
