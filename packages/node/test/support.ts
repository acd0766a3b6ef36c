import { once } from 'node:events';
import type { EventEmitter } from 'node:events';
import type { AddressInfo, Server } from 'node:net';
import { Writable } from 'node:stream';
import { Multi } from 'mutiny-ts';
import type { MultiEmitter } from 'mutiny-ts';

export const boom = new Error('boom');
export const of = <T>(...items: T[]) => Multi.createFrom().iterable(items);
export const list = <T>(multi: Multi<T>) => Promise.resolve(multi.collect().asList());
export const text = async (multi: Multi<Buffer>) => Buffer.concat(await list(multi)).toString();
export const turn = () => new Promise((resolve) => setImmediate(resolve));
export const closed = (stream: EventEmitter) => new Promise((resolve) => stream.once('close', resolve));
export const failureOf = (work: PromiseLike<unknown>) =>
  work.then<any, any>(
    () => 'no failure',
    (failure) => failure,
  );

export async function until(condition: () => boolean): Promise<void> {
  while (!condition()) await turn();
}

/** A Multi that the test drives. */
export function manual<T>() {
  const source = {
    emitter: undefined as unknown as MultiEmitter<T>,
    multi: Multi.createFrom().emitter<T>((emitter): void => void (source.emitter = emitter)) as Multi<T>,
  };
  return source;
}

/** A writable of objects, whose writes end when the test says so. */
export function gated(highWaterMark = 2) {
  const waiting: ((error?: Error) => void)[] = [];
  const writable = new Writable({
    objectMode: true,
    highWaterMark,
    write: (_item, _encoding, done) => waiting.push(done),
  });
  return { writable, release: (error?: Error) => waiting.shift()!(error) };
}

export async function listen(server: Server): Promise<number> {
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return (server.address() as AddressInfo).port;
}
