import { lines, Multi, Uni } from '@mutiny-ts/groups';
import type { StandardSchema } from '@mutiny-ts/groups';
import { Attempts } from './attempts.js';
import type { Reading } from './attempts.js';
import { chunksOf, closeBody, startOfBody, wholeBody } from './body.js';
import { badOption, requireKnownOptions } from './checks.js';
import { EventParser } from './event-parser.js';
import type { Resumption, ServerSentEvent } from './event-parser.js';
import { eventsOfFeed, SIGN_OF_LIFE } from './feed.js';
import { asUtf8Bytes, encodingOf } from './headers.js';
import { InvalidResponseError } from './invalid-response-error.js';
import type { Policy } from './policy.js';
import type { PreparedRequest } from './prepared-request.js';
import { untilAborted } from './until-aborted.js';
import { withAwaiters } from './with-awaiters.js';

/** A body that is discarded is still read this far, in bytes and in milliseconds, since closing it closes its connection. */
const DISCARDED_BYTES = 65_536;
const DISCARDED_MILLIS = 100;

const UP_TO_THE_HEADERS: Reading<Response> = { read: (response) => Uni.createFrom().item(response) };
const utf8 = new TextDecoder();

/**
 * A request that is ready to be sent. Choose how to read its answer; each subscription to that sends it anew. A status that is no
 * success fails with an {@link HttpError}. No body stays open after a failure, a retry or a cancel.
 */
export class HttpRequest {
  /** @internal */
  constructor(
    private readonly request: PreparedRequest,
    private readonly policy: Policy,
    private readonly runName: string,
  ) {}

  /** @internal Without it, `await api.post(…)` would send nothing, in silence. */
  then(): never {
    const { method, url } = this.request.name;
    throw new TypeError(
      `${method} ${url} was awaited with no ending, so nothing was sent. Add asJson() or discardBody()`,
    );
  }

  /**
   * Gives the body as JSON, checked by `schema` if there is one. An answer that is no JSON or does not fit fails with an
   * {@link InvalidResponseError}, and is not retried. A 204 gives `undefined`. A cancel aborts the request.
   */
  asJson<T = unknown>(schema?: StandardSchema<T>): Uni<T> {
    if (schema !== undefined && typeof schema?.['~standard']?.validate !== 'function') {
      throw badOption('asJson(schema)', 'schema', schema, 'a Standard Schema, such as one of zod or valibot');
    }
    const json = this.result('application/json', {
      read: (response) => this.whole(response).map((bytes) => this.parse(bytes, response)),
    });
    if (schema === undefined) return json as Uni<T>;
    const validation = (value: unknown) => Uni.createFrom().promise(async () => schema['~standard'].validate(value));
    return json
      .chain((value) => untilAborted(validation(value), this.request.signal))
      .map((result) => {
        if (result.issues) throw withAwaiters(new InvalidResponseError(this.request.name, result.issues));
        return result.value;
      });
  }

  /** Gives the body as text, in the charset that it names, or else UTF-8. Past `maxBytes` it fails. A cancel aborts the request. */
  asText(): Uni<string> {
    return this.result(undefined, {
      read: (response) => this.whole(response).map((bytes) => new TextDecoder(encodingOf(response)).decode(bytes)),
    });
  }

  /** Gives the body as bytes. Past `maxBytes` it fails with a `RangeError`. A cancel aborts the request. */
  asBytes(): Uni<Uint8Array> {
    return this.result(undefined, { read: (response) => this.whole(response) });
  }

  /** Gives `undefined` if the status is a success, whatever becomes of the body. A cancel aborts the request. */
  discardBody(): Uni<void> {
    return this.result(undefined, UP_TO_THE_HEADERS)
      .chain((response) => startOfBody(response, DISCARDED_BYTES, DISCARDED_MILLIS))
      .map(() => undefined);
  }

  /**
   * Gives the response when its headers have come, which ends the timeout. You must read or cancel its body. A status from 400 on
   * is a failure. A cancel before that aborts the request.
   */
  asResponse(): Uni<Response> {
    return this.result(undefined, { ...UP_TO_THE_HEADERS, isHandedOver: true });
  }

  /** Emits the body's chunks as they are requested. The timeout ends at the headers, and retries at the first item. A cancel closes it. */
  asChunks(): Multi<Uint8Array> {
    return this.stream(chunksOf);
  }

  /** As {@link asChunks}, for the lines of the body. Bytes that are invalid in its charset fail the stream, as in `lines()`. */
  asLines(): Multi<string> {
    return this.stream((response) => chunksOf(response).plug(lines({ encoding: encodingOf(response) })));
  }

  /**
   * Emits server-sent events as they are requested, until the body ends. After a transient failure, a GET resumes with
   * `Last-Event-ID`, after the server's `retry`. `retries` and `within` count from the first failure since the last event. An event
   * past `maxBytes` fails the stream. A cancel closes the connection.
   *
   * A dropped connection can look like the end of the body. For a feed that has no end, pass `{ reconnect: true }`. It then resumes
   * after any end but a 204, as `EventSource` does, and a heartbeat starts the limits afresh as an event does.
   */
  asEvents(options: { readonly reconnect?: boolean } = {}): Multi<ServerSentEvent> {
    const { request, policy } = this;
    const call = 'asEvents(options)';
    requireKnownOptions(options, ['reconnect'], call);
    const { reconnect = false } = options;
    if (typeof reconnect !== 'boolean') throw badOption(call, 'reconnect', reconnect, 'true or false');
    if (reconnect && request.name.method !== 'GET') {
      throw badOption(call, 'reconnect', reconnect, `left out of a ${request.name.method}, since only a GET resumes`);
    }
    return Multi.createFrom()
      .deferred(() => {
        const attempts = new Attempts(request, policy);
        const headers = request.headersOfRun('text/event-stream');
        const firstId = headers.get('last-event-id') ?? '';
        const resumption: Resumption = { lastEventId: firstId, retry: undefined };
        const connect = Uni.createFrom().deferred(() => {
          const { lastEventId } = resumption;
          if (lastEventId === '') headers.delete('last-event-id');
          else headers.set('last-event-id', lastEventId === firstId ? firstId : asUtf8Bytes(lastEventId));
          return attempts.once(headers, UP_TO_THE_HEADERS);
        });
        const events = connect.onItem().transformToMulti((response) => {
          const parser = this.parserFor(response, resumption);
          return reconnect && response.status !== 204
            ? eventsOfFeed(response, parser, request.name)
            : chunksOf(response).concatMap((chunk) => parser.read(chunk));
        });
        return attempts
          .retriedStream(events, { resumes: request.name.method === 'GET', serverDelay: () => resumption.retry })
          .filter((event) => event !== SIGN_OF_LIFE);
      })
      .named(this.runName);
  }

  private result<T>(accept: string | undefined, reading: Reading<T>): Uni<T> {
    const { request, policy } = this;
    return Uni.createFrom()
      .deferred(() => {
        const attempts = new Attempts(request, policy);
        return attempts.retried(attempts.once(request.headersOfRun(accept), reading));
      })
      .named(this.runName);
  }

  private stream<T>(itemsOf: (response: Response) => Multi<T>): Multi<T> {
    const { request, policy } = this;
    return Multi.createFrom()
      .deferred(() => {
        const attempts = new Attempts(request, policy);
        const items = attempts
          .once(request.headersOfRun(undefined), UP_TO_THE_HEADERS)
          .onItem()
          .transformToMulti(itemsOf);
        return attempts.retriedStream(items, { resumes: false, serverDelay: () => undefined });
      })
      .named(this.runName);
  }

  private whole(response: Response): Uni<Uint8Array> {
    return wholeBody(response, this.policy.maxBytes, this.request.name);
  }

  private parse(bytes: Uint8Array, { status }: Response): unknown {
    if (status === 204 || status === 205) return undefined;
    try {
      return JSON.parse(utf8.decode(bytes));
    } catch (cause) {
      const message =
        bytes.length > 0 ? 'its body is not JSON. Read it with asText()' : 'its body is empty. Use discardBody()';
      throw withAwaiters(new InvalidResponseError(this.request.name, [{ message }], { cause }));
    }
  }

  private parserFor(response: Response, resumption: Resumption): EventParser {
    const { name } = this.request;
    const type = response.headers.get('content-type')?.split(';')[0].trim().toLowerCase();
    // A page for a login would otherwise read as a stream with no events. Plain text is what a server says that sets no type.
    if (response.status !== 204 && type && type !== 'text/event-stream' && type !== 'text/plain') {
      closeBody(response);
      throw withAwaiters(
        new InvalidResponseError(name, [{ message: `its type is ${type}, and not text/event-stream` }]),
      );
    }
    return new EventParser(resumption, this.policy.maxBytes, name);
  }
}
