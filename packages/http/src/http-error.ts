/** Which request an error is about. The URL has no query and no credentials, so that it can be logged. */
export interface RequestName {
  readonly method: string;
  readonly url: string;
}

/** The server answered with a status that is no success. The body has been closed. */
export class HttpError extends Error {
  override readonly name = 'HttpError';
  /** The status code, such as 404. */
  readonly status: number;
  /** The headers of the response. */
  readonly headers: Headers;
  /** The method of the request, in capitals. */
  readonly method: string;
  /** The URL of the request, without its query or credentials. */
  readonly url: string;
  /** The start of the response's body, as text: what came within a second, up to 8 KiB. */
  readonly body: string;

  constructor(details: { status: number; headers: Headers; method: string; url: string; body: string }) {
    super(`${details.method} ${details.url} answered ${details.status}`);
    this.status = details.status;
    this.headers = details.headers;
    this.method = details.method;
    this.url = details.url;
    this.body = details.body;
  }
}
