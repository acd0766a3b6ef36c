import type { Multi } from '@mutiny-ts/groups';
import { chunksOf } from './body.js';
import type { EventParser, ServerSentEvent } from './event-parser.js';
import type { RequestName } from './http-error.js';
import { withAwaiters } from './with-awaiters.js';

/** Stands for any bytes from the server. It starts the retry's limits afresh, and is taken out below the retry. */
export const SIGN_OF_LIFE: ServerSentEvent = { type: '', data: '', id: '' };

/** The events of one connection to a feed that has no end. So the end of its body is a transient failure. */
export function eventsOfFeed(response: Response, parser: EventParser, request: RequestName): Multi<ServerSentEvent> {
  const ended = (): Error => {
    const failure = new Error(`${request.method} ${request.url}: the server ended the feed`);
    return withAwaiters(Object.assign(failure, { code: 'ERR_STREAM_PREMATURE_CLOSE' }));
  };
  return chunksOf(response)
    .concatMap(function* (chunk) {
      yield SIGN_OF_LIFE;
      yield* parser.read(chunk);
    })
    .onCompletion()
    .failWith(ended);
}
