import { finished } from 'node:stream';
import type { Readable } from 'node:stream';
import { advice, hasMethod } from '@mutiny-ts/core/arguments/checks.js';
import type { Scope } from '@mutiny-ts/core/context/scope.js';
import { Multi } from '@mutiny-ts/groups';

export function requireReadable(value: unknown, call: string, parameter: string): Readable {
  if (['read', 'on', 'destroy'].every((name) => hasMethod(value, name))) return value as Readable;
  const hint = hasMethod(value, 'getReader') ? '. For a web stream, use Multi.createFrom().readableStream()' : '';
  throw new TypeError(advice(value, 'a Node Readable', call, parameter) + hint);
}

export function readStream<T>(open: (scope: Scope) => Readable): Multi<T> {
  return Multi.createFrom().emitter<T>((emitter, scope) => {
    const stream = open(scope);
    let reading = false;

    const read = (): void => {
      if (reading) return;
      reading = true;
      for (let chunk; emitter.requested() > 0 && (chunk = stream.read()) !== null;) emitter.emit(chunk);
      // Takes nothing, but lets a stream that has no more tell so.
      stream.read(0);
      reading = false;
    };

    // It also answers for a stream that is over already. Its listeners stay, to take the errors of one that is destroyed.
    finished(stream, { writable: false }, (error) => {
      stream.off('readable', read);
      if (!error) return emitter.complete();
      for (let chunk; stream.readableLength > 0 && (chunk = stream.read()) !== null;) emitter.emit(chunk);
      if (!emitter.isCancelled() || error.code !== 'ERR_STREAM_PREMATURE_CLOSE') emitter.fail(error);
    });
    stream.on('readable', read);
    emitter.onCancellation(() => stream.destroy()).onRequest(read);
  }, Infinity);
}
