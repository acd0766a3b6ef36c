import { badOption, requireKnownOptions } from './checks.js';
import { mergeHeaders } from './headers.js';
import { HttpRequest } from './http-request.js';
import { CLIENT_OPTIONS, REQUEST_OPTIONS } from './options.js';
import type { HttpClientOptions, HttpRequestOptions } from './options.js';
import { DEFAULT_POLICY, toPolicy } from './policy.js';
import type { Policy } from './policy.js';
import { PreparedRequest } from './prepared-request.js';
import { templateOf, toBaseUrl, toUrl, withoutSecrets } from './url.js';

/**
 * Calls an HTTP service through the host's `fetch`. Each attempt has a timeout, and a transient failure is retried if the request is
 * safe to repeat. Its methods only describe a request: nothing is sent until an ending such as `asJson()` is awaited or subscribed to.
 *
 * @example
 * const api = new HttpClient({ baseUrl: 'https://example.com/v1', timeout: '2s' });
 * api.get('/users/:id', { params: { id: 7 } }).asJson()
 */
export class HttpClient {
  private readonly baseUrl: URL | undefined;
  private readonly name: string | undefined;
  private readonly headers: Headers;
  private readonly policy: Policy;

  constructor(options: HttpClientOptions = {}) {
    const call = 'new HttpClient(options)';
    requireKnownOptions(options, CLIENT_OPTIONS, call);
    this.baseUrl = options.baseUrl === undefined ? undefined : toBaseUrl(options.baseUrl, call);
    if (options.name !== undefined && (typeof options.name !== 'string' || options.name === '')) {
      throw badOption(call, 'name', options.name, "a text such as 'users'");
    }
    this.name = options.name;
    this.headers = mergeHeaders(undefined, options.headers, call);
    this.policy = toPolicy(options, DEFAULT_POLICY, call);
  }

  /** A GET request. A transient failure is retried. */
  get(path: string | URL, options?: HttpRequestOptions): HttpRequest {
    return this.prepare('GET', path, options, 'get(path, options)');
  }

  /** A HEAD request. A transient failure is retried. */
  head(path: string | URL, options?: HttpRequestOptions): HttpRequest {
    return this.prepare('HEAD', path, options, 'head(path, options)');
  }

  /** A POST request. It is retried only if it has an `idempotencyKey`. */
  post(path: string | URL, options?: HttpRequestOptions): HttpRequest {
    return this.prepare('POST', path, options, 'post(path, options)');
  }

  /** A PUT request. A transient failure is retried, unless the body is a stream. */
  put(path: string | URL, options?: HttpRequestOptions): HttpRequest {
    return this.prepare('PUT', path, options, 'put(path, options)');
  }

  /** A PATCH request. It is retried only if it has an `idempotencyKey`. */
  patch(path: string | URL, options?: HttpRequestOptions): HttpRequest {
    return this.prepare('PATCH', path, options, 'patch(path, options)');
  }

  /** A DELETE request. A transient failure is retried, unless the body is a stream. */
  delete(path: string | URL, options?: HttpRequestOptions): HttpRequest {
    return this.prepare('DELETE', path, options, 'delete(path, options)');
  }

  /** A request with any method. It is retried if that method is idempotent, or if it has an `idempotencyKey`. */
  request(method: string, path: string | URL, options?: HttpRequestOptions): HttpRequest {
    const call = 'request(method, path, options)';
    if (typeof method !== 'string' || !/^[a-z-]+$/i.test(method)) {
      throw badOption(
        call,
        'method',
        typeof method === 'string' ? withoutSecrets(method) : method,
        "a word such as 'OPTIONS'",
      );
    }
    return this.prepare(method.toUpperCase(), path, options, call);
  }

  private prepare(
    method: string,
    path: string | URL,
    options: HttpRequestOptions | undefined,
    call: string,
  ): HttpRequest {
    if (options !== undefined) requireKnownOptions(options, REQUEST_OPTIONS, call);
    const url = toUrl(this.baseUrl, path, options ?? {}, call);
    const request = new PreparedRequest(method, url, this.headers, options ?? {}, call);
    const policy = options === undefined ? this.policy : toPolicy(options, this.policy, call);
    const runName = `${method} ${templateOf(path)}`;
    return new HttpRequest(request, policy, this.name === undefined ? runName : `${this.name} ${runName}`);
  }
}
