import type { EventEmitter } from 'node:events';
import type { ReadableStream as NodeReadableStream } from 'node:stream/web';
import { expectTypeOf } from 'expect-type';
import * as rx from 'rxjs';
import { lines, Multi } from 'mutiny-ts';
import type { Uni } from 'mutiny-ts';

// Checked by the compiler, never run.

declare const numbers: Multi<number>;
declare const buffers: Multi<Buffer>;
declare const texts: Multi<string>;
declare const maybe: Uni<Date | null>;
declare const web: ReadableStream<string>;
declare const nodeWeb: NodeReadableStream<number>;
declare const emitter: EventEmitter;
declare const target: EventTarget;
const from = Multi.createFrom();

export function othersAcceptOurs() {
  expectTypeOf(rx.from(numbers.convert().toObservable())).toEqualTypeOf<rx.Observable<number>>();
  expectTypeOf(rx.from(maybe.convert().toObservable())).toEqualTypeOf<rx.Observable<Date>>();
  expectTypeOf(numbers.convert().toReadableStream()).toEqualTypeOf<ReadableStream<number>>();
}

export function sourcesNeedNoAnnotation() {
  expectTypeOf(from.observable(rx.of(1))).toEqualTypeOf<Multi<number>>();
  expectTypeOf(from.observable(new rx.Subject<Date>())).toEqualTypeOf<Multi<Date>>();
  expectTypeOf(from.observable(numbers.convert().toObservable())).toEqualTypeOf<Multi<number>>();
  expectTypeOf(from.readableStream(web)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(from.readableStream(nodeWeb)).toEqualTypeOf<Multi<number>>();
  expectTypeOf(from.readableStream(() => web)).toEqualTypeOf<Multi<string>>();
  expectTypeOf(from.events(emitter, 'data')).toEqualTypeOf<Multi<unknown>>();
  expectTypeOf(from.events<string>(emitter, 'data')).toEqualTypeOf<Multi<string>>();
  expectTypeOf(from.events(target, 'click')).toEqualTypeOf<Multi<Event>>();
}

export function linesTakeBytesOrText() {
  expectTypeOf(buffers.plug(lines())).toEqualTypeOf<Multi<string>>();
  expectTypeOf(texts.plug(lines())).toEqualTypeOf<Multi<string>>();
  expectTypeOf(from.readableStream(new Response('').body!).plug(lines())).toEqualTypeOf<Multi<string>>();
  // @ts-expect-error Numbers are not chunks.
  numbers.plug(lines());
}
