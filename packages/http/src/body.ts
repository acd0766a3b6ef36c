import { Multi } from '@mutiny-ts/groups';
import type { Uni } from '@mutiny-ts/groups';
import type { RequestName } from './http-error.js';
import { withAwaiters } from './with-awaiters.js';

/** The chunks of a body, read as they are requested. A cancel closes it. */
export function chunksOf({ body }: Response): Multi<Uint8Array> {
  return Multi.createFrom().deferred(() => (body?.getReader ? readQuietly(body) : (body ?? [])));
}

/** A body that was aborted or reset rejects a cancel. It is closed all the same, so that is no failed clean-up to report. */
function readQuietly(body: ReadableStream<Uint8Array>): Multi<Uint8Array> {
  const reader = body.getReader();
  const chunks = {
    [Symbol.asyncIterator]: () => ({ next: () => reader.read() as Promise<IteratorResult<Uint8Array>> }),
  };
  return Multi.createFrom()
    .deferred(() => chunks)
    .onCancellation()
    .invoke(() => void reader.cancel().catch(() => {}));
}

export function wholeBody(response: Response, maxBytes: number, { method, url }: RequestName): Uni<Uint8Array> {
  let size = 0;
  return chunksOf(response)
    .invoke((chunk) => {
      if ((size += chunk.length) <= maxBytes) return;
      throw withAwaiters(
        new RangeError(
          `${method} ${url}: the body is longer than maxBytes, ${maxBytes}. Raise that, or use asChunks()`,
        ),
      );
    })
    .collect()
    .asList()
    .map(joinChunks);
}

/** Reads what comes of a body within both limits, and closes it. A short one is read to its end, which saves its connection. */
export function startOfBody(response: Response, maxBytes: number, millis: number): Uni<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  // prettier-ignore
  return chunksOf(response)
    .invoke((chunk) => chunks.push(chunk))
    .select().first((chunk) => (size += chunk.length) < maxBytes)
    .collect().last()
    .ifNoItem().after(millis).fail()
    .onItemOrFailure().transform(() => joinChunks(chunks).subarray(0, maxBytes));
}

/** For a response that nobody will read. */
export function closeBody({ body }: Response): void {
  body?.cancel?.().catch(() => {});
}

export function joinChunks(chunks: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((size, { length }) => size + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
