import { ReadStream } from 'node:fs';
import { finished } from 'node:stream';
import type { Readable } from 'node:stream';
import { advice, hasMethod, ownFailure } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { destroyReadable } from '@mutiny-ts/core/multi';
import { IllegalStateException, Multi } from '@mutiny-ts/groups';

export function requireReadable(value: unknown, call: string, parameter: string): Readable {
  if (['read', 'on', 'destroy'].every((name) => hasMethod(value, name))) return value as Readable;
  const hint = hasMethod(value, 'getReader') ? '. For a web stream, use Multi.createFrom().readableStream()' : '';
  throw new TypeError(advice(value, 'a Node Readable', call, parameter) + hint);
}

/** Two subscribers of one stream would each get a part of it, and a later one nothing, and they would not know. */
const taken = new WeakSet<Readable>();

export function readStream<T>(open: (scope: Scope) => Readable, chunkSize = Infinity): Multi<T> {
  return Multi.createFrom().emitter<T>((emitter, scope) => {
    const stream = open(scope);
    // A stream that has failed gives its own error again, which says more.
    if (taken.has(stream) && !stream.errored) throw alreadyRead();
    taken.add(stream);
    let isLooping = false;

    // With no size, `read` joins all that the stream holds.
    const take = () => stream.read(stream.readableLength > chunkSize ? chunkSize : undefined);

    const read = (): void => {
      if (isLooping) return;
      isLooping = true;
      for (let chunk; emitter.requested() > 0 && (chunk = take()) !== null;) emitter.emit(chunk);
      // Takes nothing, but lets a stream that has no more tell so. A full one would answer with 'readable', for ever.
      if (stream.readableLength === 0) stream.read(0);
      isLooping = false;
    };

    // It also answers for a stream that is over already. Its listeners stay, to take the errors of one that is destroyed.
    finished(stream, { writable: false }, (error) => {
      stream.off('readable', read);
      if (!error) return emitter.complete();
      for (let chunk; stream.readableLength > 0 && (chunk = take()) !== null;) emitter.emit(chunk);
      if (!emitter.isCancelled() || error.code !== 'ERR_STREAM_PREMATURE_CLOSE') emitter.fail(error);
    });
    stream.on('readable', read);
    emitter.onCancellation(() => close(stream)).onRequest(read);
  }, Infinity);
}

/** Later clean-ups wait until a file is closed. Other streams may take for ever, as Node's own iterator knows. */
function close(stream: Readable): Promise<void> | undefined {
  destroyReadable(stream);
  if (!(stream instanceof ReadStream) || stream.closed) return undefined;
  return new Promise((resolve) => stream.once('close', resolve));
}

function alreadyRead(): IllegalStateException {
  return ownFailure(
    new IllegalStateException(
      'IoMulti.fromStream(): the stream can be read only once, and has had a subscriber already. ' +
        'Pass a function that opens one for each, or broadcast the Multi',
    ),
  );
}
