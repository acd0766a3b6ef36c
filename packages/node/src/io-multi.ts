import { createReadStream } from 'node:fs';
import type { PathLike } from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import type { ReadableOptions, Writable } from 'node:stream';
import {
  advice,
  captureAsyncContext,
  isObject,
  requireBoolean,
  requireCount,
  requireInteger,
  requireOptions,
  requirePositive,
} from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { argumentToSource } from '@mutiny-ts/core/multi';
import { Multi } from '@mutiny-ts/groups';
import type { StreamLike, Uni } from '@mutiny-ts/groups';
import { toPath } from './file-path.js';
import { readStream, requireReadable } from './read-stream.js';
import { appendToFile, replaceFile } from './write-file.js';
import { requireWritable, writeStream } from './write-stream.js';

/** The options of `IoMulti.fromFile`. */
export interface FromFileOptions {
  /** The most bytes in one chunk, by default 65,536. */
  readonly chunkSize?: number;
  /** The first byte to read, counted from 0. */
  readonly start?: number;
  /** The last byte to read. It is included, as in `fs.createReadStream`. */
  readonly end?: number;
}

/** The options of `IoMulti.toStream`. */
export interface ToStreamOptions {
  /** With `false`, the writable stays open, after a failure or a cancel too. */
  readonly end?: boolean;
}

/** The options of `IoMulti.toFile`. */
export interface ToFileOptions {
  /** Adds to the file in place of replacing it. That is not atomic: after a failure or a cancel, a part may be there. */
  readonly append?: boolean;
}

/** The two ends of a pipe. Made by `IoMulti.outputStream()`. */
export interface OutputStream {
  /** Takes the bytes. Ending it completes `multi`. */
  readonly writable: Writable;
  /** Gives the bytes, to one subscriber. */
  readonly multi: Multi<Buffer>;
}

/** Node's streams and files as sources and sinks of a Multi, with back-pressure, failures and cancels carried across. */
export const IoMulti = {
  /**
   * Reads a stream, as its chunks are requested. Its error, or a close before its end, is the failure; a cancel destroys
   * it, though a server's request can still be answered. A second subscriber fails, so to retry, pass a function that
   * opens a stream.
   */
  fromStream<T = Buffer>(readable: NodeJS.ReadableStream | ((scope: Scope) => NodeJS.ReadableStream)): Multi<T> {
    const call = 'IoMulti.fromStream(readable)';
    if (typeof readable === 'function')
      return readStream((scope) => requireReadable(readable(scope), call, "the function's result"));
    const stream = requireReadable(readable, call, 'readable');
    // An error that comes first is kept by the stream, for the subscriber. It must not crash the process meanwhile.
    stream.on('error', () => {});
    return readStream(() => stream);
  },

  /** Opens the file for each subscription, and reads it as chunks are requested. Any end, a cancel too, closes it. */
  fromFile(path: PathLike, options: FromFileOptions = {}): Multi<Buffer> {
    const call = 'IoMulti.fromFile(path, options)';
    toPath(path, call);
    const { chunkSize = 65_536, start, end = Infinity } = requireOptions(options, ['chunkSize', 'start', 'end'], call);
    requirePositive(requireInteger(chunkSize, call, 'chunkSize'), call, 'chunkSize');
    if (start !== undefined) requireCount(requireInteger(start, call, 'start'), call, 'start');
    if (requireCount(end, call, 'end') < (start ?? 0))
      throw new RangeError(advice(end, `no less than start, ${start}`, call, 'end'));
    return readStream(() => createReadStream(path, { highWaterMark: chunkSize, start, end }), chunkSize);
  },

  /**
   * A writable for code that wants one, and the Multi of what is written to it, for one subscriber. Writes wait for its
   * demand. Destroying the writable fails the Multi, and a cancel destroys the writable.
   */
  outputStream(): OutputStream {
    const pipe = new PassThrough();
    return { writable: pipe, multi: IoMulti.fromStream(pipe) };
  },

  /**
   * Writes the items at the writable's pace, ends it, and gives `undefined` once all is flushed. The writable's error
   * cancels the Multi and is the failure. A failure of the Multi, or a cancel, destroys the writable.
   */
  toStream(multi: StreamLike, writable: NodeJS.WritableStream, options: ToStreamOptions = {}): Uni<void> {
    const call = 'IoMulti.toStream(multi, writable, options)';
    const items = toMulti(multi, call);
    const stream = requireWritable(writable, call);
    const { end = true } = requireOptions(options, ['end'], call);
    // As in `stream.pipeline`, the process's own output is never closed.
    const owns = requireBoolean(end, call, 'end') && stream !== process.stdout && stream !== process.stderr;
    return writeStream(items, stream, owns);
  },

  /**
   * Writes the items to a file, and gives `undefined` once they are on disk. The file is replaced in one step at the end, so
   * after a failure or a cancel the old one is whole, and nothing else is left. A process that is killed leaves a hidden
   * `.tmp` file beside it. Text is written as UTF-8.
   *
   * The file keeps its owner, group and mode, and one that `fs.writeFile` would refuse is refused. Where it cannot be
   * replaced, as with hard links or in a read-only folder, the finished content is copied into it, which is not atomic.
   * A device, a pipe or a descriptor such as `/dev/stdout` is written to as the items come.
   */
  toFile(multi: StreamLike<Uint8Array | string>, path: PathLike, options: ToFileOptions = {}): Uni<void> {
    const call = 'IoMulti.toFile(multi, path, options)';
    const items = toMulti(multi, call);
    const { append = false } = requireOptions(options, ['append'], call);
    return (requireBoolean(append, call, 'append') ? appendToFile : replaceFile)(items, toPath(path, call));
  },

  /**
   * A readable of the items, in object mode unless the options say otherwise. Its first read subscribes. A failure, or a
   * null item, destroys it, and destroying it cancels the Multi.
   */
  toReadable(multi: StreamLike, options: ReadableOptions = {}): Readable {
    const call = 'IoMulti.toReadable(multi, options)';
    const iterator = toMulti(multi, call)[Symbol.asyncIterator]();
    if (!isObject(options)) throw new TypeError(advice(options, 'the options of a Readable', call, 'options'));
    const asyncContext = captureAsyncContext();
    const bound = {
      next: () => asyncContext.runInAsyncScope(iterator.next, iterator),
      return: () => iterator.return!(),
    };
    return Readable.from({ [Symbol.asyncIterator]: () => bound }, options);
  },
};

function toMulti(stream: StreamLike, call: string): Multi<unknown> {
  return new Multi(argumentToSource(stream, call));
}
