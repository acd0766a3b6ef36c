import { AsyncLocalStorage } from 'node:async_hooks';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { IllegalStateException, Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';
import { AssertSubscriber, UniAssertSubscriber, verifyPublisher } from 'mutiny-ts/testing';
import { boom, closed, failureOf, gated, list, listen, manual, of, text, turn } from './support.js';

const idle = () => new Readable({ objectMode: true, read() {} });
const premature = { code: 'ERR_STREAM_PREMATURE_CLOSE' };

describe('IoMulti.fromStream', () => {
  it('keeps the Reactive Streams rules', async () => {
    await verifyPublisher((length) => IoMulti.fromStream(() => Readable.from(Array(length).keys())), {
      strict: true,
      failing: () => IoMulti.fromStream(() => idle().destroy(boom)),
    });
  }, 30_000);

  it('rests with a full buffer while nothing is requested', async () => {
    let made = 0;
    const stream = new Readable({
      objectMode: true,
      highWaterMark: 2,
      read() {
        this.push(made++);
      },
    });
    const subscriber = AssertSubscriber.create(1);
    IoMulti.fromStream(stream).subscribe(subscriber);
    await turn();
    subscriber.assertItems(0);
    expect(made).toBeLessThan(5);
    subscriber.cancel();
    expect(stream.destroyed).toBe(true);
  });

  it('gives what the stream holds before its error', async () => {
    const stream = idle();
    const subscriber = AssertSubscriber.create(0);
    IoMulti.fromStream(stream).subscribe(subscriber);
    stream.push('a');
    await closed(stream.destroy(boom));
    subscriber.assertNotTerminated().request(1).assertItems('a');
    expect(subscriber.getFailure()).toBe(boom);
  });

  it('gives the right end for a stream that is over already', async () => {
    const streams = [Readable.from([]).resume(), idle().destroy(), idle().destroy(boom)];
    const [ended, destroyed, failed] = streams.map((stream) => IoMulti.fromStream(stream));
    await Promise.all(streams.map(closed));
    expect(await list(ended)).toEqual([]);
    expect(await failureOf(list(destroyed))).toMatchObject(premature);
    expect(await failureOf(list(failed))).toBe(boom);
  });

  it.each<[string, (stream: Readable) => Multi<unknown>]>([
    ['fromStream(stream)', (stream) => IoMulti.fromStream(stream)],
    ['fromStream(() => stream)', (stream) => IoMulti.fromStream(() => stream)],
    ['flatMap(() => stream)', (stream) => of(1).flatMap(() => stream)],
    [
      'flatMap(() => webStream)',
      (stream) => {
        const web = Readable.toWeb(stream);
        return of(1).flatMap(() => web);
      },
    ],
  ])('fails a subscriber that comes after the end, with %s', async (_, read) => {
    const multi = read(Readable.from(['a', 'b']));
    expect(await list(multi)).toEqual(['a', 'b']);
    expect(await failureOf(list(multi))).toBeInstanceOf(IllegalStateException);
  });

  it('refuses a second subscriber, and leaves all to the first', async () => {
    const multi = IoMulti.fromStream(Readable.from([1, 2, 3]));
    const first = list(multi);
    expect(await failureOf(list(multi))).toBeInstanceOf(IllegalStateException);
    expect(await first).toEqual([1, 2, 3]);
  });
});

describe('IoMulti.toStream', () => {
  it('requests at the pace of the writable, and ends once all is flushed', async () => {
    const { writable, release } = gated();
    const seen: number[] = [];
    const result = UniAssertSubscriber.create();
    IoMulti.toStream(
      of(1, 2, 3).invoke((item) => seen.push(item)),
      writable,
    )
      .subscribe()
      .withSubscriber(result);
    expect(seen).toEqual([1, 2]);
    release();
    release();
    await turn();
    result.assertNotTerminated();
    release();
    await result.awaitItem();
    expect(writable.writableFinished).toBe(true);
  });

  it('adds no demand for a drain that another writer caused', () => {
    const source = manual();
    const { writable } = gated();
    IoMulti.toStream(source.multi, writable).subscribe().withSubscriber(UniAssertSubscriber.create());
    writable.emit('drain');
    expect(source.emitter.requested()).toBe(1);
  });

  it.each([true, false])('cancels the Multi when a write fails, with end: %s', async (end) => {
    const source = manual();
    const { writable, release } = gated();
    const failure = failureOf(IoMulti.toStream(source.multi, writable, { end }));
    source.emitter.emit(1);
    release(boom);
    expect(await failure).toBe(boom);
    expect(source.emitter.isCancelled()).toBe(true);
  });

  it.each([true, false])('destroys the writable on a failure or a cancel only if end is true: %s', async (end) => {
    const [failed, cancelled, source] = [new PassThrough(), new PassThrough(), manual()];
    expect(await failureOf(IoMulti.toStream(Multi.createFrom().failure(boom), failed, { end }))).toBe(boom);
    IoMulti.toStream(source.multi, cancelled, { end })
      .subscribe()
      .with(() => {})
      .cancel();
    expect([failed.destroyed, cancelled.destroyed, source.emitter.isCancelled()]).toEqual([end, end, true]);
  });

  it('leaves no listener on a writable that stays open', async () => {
    const writable = new PassThrough();
    const before = writable.eventNames();
    for (const item of 'ab') await IoMulti.toStream(of(item), writable, { end: false });
    expect(String(writable.read())).toBe('ab');
    expect(writable.eventNames()).toEqual(before);
  });

  it.each([true, false])('fails for a writable that is over already, with end: %s', async (end) => {
    const write = (writable: Writable) => failureOf(IoMulti.toStream(of('a'), writable, { end }));
    expect(await write(new PassThrough().end())).toBeInstanceOf(IllegalStateException);
    expect(await write(new PassThrough().destroy())).toBeInstanceOf(IllegalStateException);
    expect(await write(new PassThrough().destroy(boom))).toBe(boom);
  });

  it('keeps an error that comes before the subscription', async () => {
    const writable = new PassThrough();
    const uni = IoMulti.toStream(of('a'), writable);
    await closed(writable.destroy(boom));
    expect(await failureOf(uni)).toBe(boom);
  });

  it('fails for an item that cannot be written, and when the last flush fails', async () => {
    expect(await failureOf(IoMulti.toStream(of(1), new PassThrough()))).toMatchObject({ code: 'ERR_INVALID_ARG_TYPE' });
    expect(await failureOf(IoMulti.toStream(of(), new Writable({ final: (done) => done(boom) })))).toBe(boom);
  });

  it('reads and writes the two halves of a socket apart', async () => {
    const server = createServer({ allowHalfOpen: true }, (socket) =>
      IoMulti.toStream(IoMulti.fromStream(socket), socket).toPromise(),
    );
    const client = connect(await listen(server), '127.0.0.1');
    const sent = 'x'.repeat(1_000_000);
    const [echo] = await Promise.all([text(IoMulti.fromStream(client)), IoMulti.toStream(of(sent, '!'), client)]);
    server.close();
    expect(echo === `${sent}!`).toBe(true);
  });
});

describe('IoMulti.toReadable and outputStream', () => {
  it('carry data through stream.pipeline', async () => {
    const { writable, multi } = IoMulti.outputStream();
    const [result] = await Promise.all([
      text(multi),
      pipeline(IoMulti.toReadable(of('a', '', 'b'), { objectMode: false }), writable),
    ]);
    expect(result).toBe('ab');
  });

  it('carry a failure downstream', async () => {
    const { writable, multi } = IoMulti.outputStream();
    const piped = pipeline(IoMulti.toReadable(Multi.createFrom().failure(boom)), writable);
    expect(await Promise.all([failureOf(piped), failureOf(list(multi))])).toEqual([boom, boom]);
  });

  it('subscribe at the first read, and carry a cancel upstream', async () => {
    const source = manual();
    const readable = IoMulti.toReadable(source.multi);
    await turn();
    expect(source.emitter).toBeUndefined();
    const { writable, multi } = IoMulti.outputStream();
    const failure = failureOf(pipeline(readable, writable));
    await turn();
    multi
      .subscribe()
      .with(() => {})
      .cancel();
    expect(await failure).toMatchObject(premature);
    expect(source.emitter.isCancelled()).toBe(true);
  });

  it('hold the source back while nobody reads', async () => {
    let made = 0;
    const readable = IoMulti.toReadable(
      Multi.createFrom()
        .range(0, 100_000)
        .map(() => (made++, 'x'.repeat(1000))),
    );
    readable.pipe(IoMulti.outputStream().writable);
    await turn();
    expect(made).toBeLessThan(1000);
    readable.destroy();
  });

  it('fail for a null item', async () => {
    expect(await failureOf(IoMulti.toReadable(of(null)).toArray())).toMatchObject({ code: 'ERR_STREAM_NULL_VALUES' });
  });
});

describe('AsyncLocalStorage', () => {
  it("stays each request's own, though another request causes its signals", async () => {
    const storage = new AsyncLocalStorage<string>();
    const ids = ['/a', '/b', '/c', '/d'];
    const pipes: Writable[] = [];
    const seen: [string, unknown][] = [];
    const handled: PromiseLike<void>[] = [];
    const server = createHttpServer((request, response) =>
      storage.run(request.url!, async () => {
        const note = () => void seen.push([request.url!, storage.getStore()]);
        await IoMulti.fromStream(request).invoke(note).collect().asList();
        const { writable, multi } = IoMulti.outputStream();
        const readable = IoMulti.toReadable(multi.invoke(note));
        handled.push(IoMulti.toStream(IoMulti.fromStream(readable).invoke(note), response).invoke(note).toPromise());
        if (pipes.push(writable) === ids.length) for (const pipe of pipes) pipe.end('x'.repeat(200_000));
      }),
    );
    const port = await listen(server);
    await Promise.all(
      ids.map(async (id) => (await fetch(`http://127.0.0.1:${port}${id}`, { method: 'POST', body: id })).text()),
    );
    await Promise.all(handled);
    server.close().closeAllConnections();
    expect(seen.length).toBeGreaterThanOrEqual(ids.length * 4);
    expect(seen.filter(([id, store]) => id !== store)).toEqual([]);
  });
});

describe('a bad argument', () => {
  const io = IoMulti as any;
  it.each([
    ['fromStream', [new ReadableStream()]],
    ['fromFile', ['']],
    ['fromFile', ['a', { chunkSize: 0 }]],
    ['fromFile', ['a', { start: 2, end: 1 }]],
    ['fromFile', ['a', { encoding: 'utf8' }]],
    ['toStream', [1, new PassThrough()]],
    ['toStream', [of(), idle()]],
    ['toStream', [of(), new PassThrough(), { end: 0 }]],
    ['toFile', [of(), 1]],
    ['toFile', [of(), 'a', { append: 'yes' }]],
    ['toReadable', [of(), null]],
  ])('makes %s throw at once, with its name (%#)', (method, args) => {
    expect(() => io[method](...args)).toThrow(`IoMulti.${method}(`);
  });
});
