import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { setImmediate as turn } from 'node:timers/promises';
import * as rx from 'rxjs';
import { lines, Multi } from 'mutiny-ts';
import { COMPLETED, record, recordOneByOne } from '../support/multi-recorder.js';

const from = Multi.createFrom();
const storage = new AsyncLocalStorage<string>();
const stores = (multi: Multi<unknown>) => multi.map(() => storage.getStore());

afterAll(() => storage.disable());

describe("AsyncLocalStorage stays the subscriber's own", () => {
  it.each<[string, (emitter: EventEmitter) => Multi<unknown>]>([
    ['events', (emitter) => from.events(emitter, 'data')],
    ['lines', (emitter) => from.events<string>(emitter, 'data').plug(lines())],
    ['an Observable', (emitter) => from.observable(rx.fromEvent(emitter, 'data'))],
    [
      'a web stream',
      (emitter) =>
        from.readableStream(
          () =>
            new ReadableStream({
              start: (controller) => void emitter.on('data', (chunk) => controller.enqueue(chunk)),
            }),
        ),
    ],
  ])('in %s, whoever emits', async (_name, make) => {
    const emitter = new EventEmitter();
    const multi = stores(make(emitter));
    const recorders = ['a', 'b'].map((name) => storage.run(name, () => recordOneByOne(multi)));
    storage.run('producer', () => ['1\n', '2\n'].forEach((chunk) => emitter.emit('data', chunk)));
    await turn();
    expect(recorders.map((recorder) => recorder.signals.join())).toEqual(['a,a', 'b,b']);
  });

  it('behind toReadableStream(), whoever reads', async () => {
    const stream = storage.run('maker', () => stores(from.items(1, 2)).convert().toReadableStream());
    const recorder = storage.run('reader', () => record(from.readableStream(stream)));
    await turn();
    expect(recorder.signals).toEqual(['maker', 'maker', COMPLETED]);
  });

  it('behind toObservable(), whoever emits', () => {
    const subject = new rx.Subject<void>();
    const observable = rx.from(from.observable(subject).convert().toObservable());
    const seen: unknown[] = [];
    for (const name of ['a', 'b']) storage.run(name, () => observable.subscribe(() => seen.push(storage.getStore())));
    storage.run('producer', () => subject.next());
    expect(seen).toEqual(['a', 'b']);
  });
});
