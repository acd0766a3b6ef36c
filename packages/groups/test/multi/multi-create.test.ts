import { Readable } from 'node:stream';
import { BackPressureFailure, Context, IllegalStateException, Multi, Uni } from 'mutiny-ts';
import type { GeneratorEmitter, MultiEmitter, Scope } from 'mutiny-ts';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import type { Recorder } from '../support/multi-recorder.js';
import { bang, boom, FALSY, never, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

describe.each<[string, (items: any[]) => Multi<unknown>]>([
  ['items()', (items) => from.items(...items)],
  ['iterable(array)', (items) => from.iterable(items)],
  ['iterable(set)', (items) => from.iterable(new Set(items))],
  ['iterable(function)', (items) => from.iterable(() => items)],
  ['deferred()', (items) => from.deferred(() => items)],
  ['context()', (items) => from.context(() => items)],
  ['publisher()', (items) => from.publisher(from.iterable(items))],
  ['emitter()', (items) => from.emitter((emitter) => (items.forEach(emitter.emit), emitter.complete()))],
])('%s', (_, create) => {
  it('emits falsy items too, anew for each subscription', () => {
    const multi = create(FALSY);
    expect(record(multi).signals).toStrictEqual([...FALSY, COMPLETED]);
    expect(recordOneByOne(multi).signals).toStrictEqual([...FALSY, COMPLETED]);
  });

  it('emits only what was requested, and completes without further demand', () => {
    const recorder = record(create([1, 2, 3]), 0);
    expect(recorder.signals).toEqual([]);
    expect(recorder.request(2).signals).toEqual([1, 2]);
    expect(recorder.request(1).signals).toEqual([1, 2, 3, COMPLETED]);
    expect(record(create([]), 0).signals).toEqual([COMPLETED]);
  });

  it('stops at a cancel from inside a handler', () => {
    expect(record(create([1, 2]), 5, { onItem: (_, recorder) => recorder.cancel() }).signals).toEqual([1]);
    expect(record(create([]), 5, { onSubscribe: (recorder) => recorder.cancel() }).signals).toEqual([]);
  });

  it('keeps the stack flat when each item requests the next', () => {
    expect(recordOneByOne(create(upTo(20_000))).signals.slice(19_999)).toEqual([19_999, COMPLETED]);
  });
});

describe.each(['item', 'optional', 'iterable', 'failure', 'uni', 'promise', 'emitter', 'deferred', 'context'] as const)(
  'the function given to %s()',
  (method) => {
    it('is called once for each subscription, and what it throws is the failure', () => {
      const supplier = jest.fn(throwing(undefined));
      const multi = (from as any)[method](supplier);
      expect(supplier).not.toHaveBeenCalled();
      expect([record(multi).signals, record(multi).signals]).toStrictEqual([[failed(undefined)], [failed(undefined)]]);
      expect(supplier).toHaveBeenCalledTimes(2);
    });

    it('is not called after a cancel inside onSubscribe', () => {
      const supplier = jest.fn();
      record((from as any)[method](supplier), 1, { onSubscribe: (recorder) => recorder.cancel() });
      expect(supplier).not.toHaveBeenCalled();
    });
  },
);

describe.each<[string, (see: (scope: Scope) => void, source: Probe) => Multi<unknown>]>([
  ['deferred()', (see, source) => from.deferred((scope) => (see(scope), source.multi))],
  ['context()', (see, source) => from.context((_, scope) => (see(scope), source.multi))],
  ['iterable()', (see, source) => from.iterable((scope) => (see(scope), source.multi))],
  ['uni()', (see, source) => from.uni((scope) => (see(scope), source.multi.toUni()))],
  [
    'emitter()',
    (see, source) =>
      from.emitter((emitter, scope) => {
        see(scope);
        source.multi.subscribe().with(emitter.emit, emitter.fail, emitter.complete);
      }),
  ],
])('the scope of %s', (_, create) => {
  it.each<[string, (source: Probe) => void, boolean]>([
    ['aborts at a cancel', () => {}, true],
    ['does not abort at a cancel after completion', (source) => source.complete(), false],
    ['does not abort at a cancel after a failure', (source) => source.fail(boom), false],
  ])('%s, and has the context', (_, end, aborted) => {
    const [source, see, context] = [new Probe(), jest.fn(), Context.empty()];
    const recorder = record(create(see, source), 1, { context });
    const [scope] = see.mock.calls[0];
    expect(scope.signal.aborted).toBe(false);
    end(source);
    recorder.cancel();
    expect(scope.signal.aborted).toBe(aborted);
    expect(scope.context).toBe(context);
  });
});

describe('item() and optional()', () => {
  it.each(FALSY)('differ over %p only if it is null', (value) => {
    const optional = value == null ? [COMPLETED] : [value, COMPLETED];
    for (const given of [value, () => value]) {
      expect(record(from.item(given)).signals).toStrictEqual([value, COMPLETED]);
      expect(record(from.optional(given)).signals).toStrictEqual(optional);
    }
  });

  it.each(['item', 'optional'] as const)('%s() keeps an array whole, until it is requested', (method) => {
    const recorder = record(from[method]([1, 2]), 0);
    expect(recorder.signals).toEqual([]);
    expect(recorder.request(1).signals).toEqual([[1, 2], COMPLETED]);
  });
});

describe('range()', () => {
  it.each([
    [-2, 1, [-2, -1, 0]],
    [5, 5, []],
  ])('from %d to %d gives %j', (start, end, items) => {
    expect(recordOneByOne(from.range(start, end)).signals).toEqual([...items, COMPLETED]);
  });

  it('may be endless, until it is cancelled', () => {
    const recorder = record(from.range(0, Infinity), 2, { onItem: (item, self) => item === 3 && self.cancel() });
    expect(recorder.signals).toEqual([0, 1]);
    expect(recorder.request(Infinity).signals).toEqual([0, 1, 2, 3]);
  });
});

describe('sources with no items', () => {
  it('empty() completes without demand', () => {
    expect(record(from.empty(), 0).signals).toEqual([COMPLETED]);
  });

  it('nothing() stays silent and holds no timer', () => {
    expect(record(from.nothing()).signals).toEqual([]);
    expect(jest.getTimerCount()).toBe(0);
  });

  it.each([boom, ...FALSY])('failure() fails with %p, without demand', (failure) => {
    expect(record(from.failure(failure), 0).signals).toStrictEqual([failed(failure)]);
    expect(record(from.failure(() => failure)).signals).toStrictEqual([failed(failure)]);
  });
});

describe.each([
  ['an iterator', Symbol.iterator, (step: unknown) => step],
  ['an async iterator', Symbol.asyncIterator, (step: unknown) => Promise.resolve(step)],
] as const)('iterable() over %s', (_, key, answer) => {
  function counter(overrides: object = {}) {
    let count = 0;
    const iterator = { next: jest.fn(() => answer({ value: count++ })), return: jest.fn(), ...overrides };
    return { iterator, multi: from.iterable({ [key]: () => iterator } as any) };
  }

  it('takes one item for each that is requested, and returns the iterator once on cancel', async () => {
    const { iterator, multi } = counter();
    const recorder = record(multi, 2);
    await settle();
    expect(recorder.cancel().cancel().signals).toEqual([0, 1]);
    expect(iterator.next).toHaveBeenCalledTimes(2);
    expect(iterator.return).toHaveBeenCalledTimes(1);
  });

  it.each<[string, () => unknown, unknown]>([
    ['is done', () => answer({ done: true, value: 9 }), COMPLETED],
    ['throws', throwing(boom), failed(boom)],
    ['gives no result', () => answer(undefined), failed(expect.any(TypeError))],
    ['gives a result that throws', () => answer(Object.defineProperty({}, 'done', { get: throwing(0) })), failed(0)],
  ])('ends, and does not return the iterator, when next() %s', async (_, next, end) => {
    const { iterator, multi } = counter({ next });
    const recorder = record(multi, 2);
    await settle();
    expect(recorder.cancel().signals).toEqual([end]);
    expect(iterator.return).not.toHaveBeenCalled();
  });

  it('fails, as a loop would, when next() gives a number in place of a result', async () => {
    const recorder = record(counter({ next: () => answer(5) }).multi, 2);
    await settle();
    expect(recorder.signals).toEqual([failed(expect.any(TypeError))]);
  });

  it('fails when the iterator cannot be made', () => {
    expect(record(from.iterable({ [key]: throwing(boom) } as any), 0).signals).toEqual([failed(boom)]);
  });

  it('reports a return() that throws as a failed clean-up, and needs none', () => {
    record(counter({ return: throwing(boom) }).multi, 0).cancel();
    record(counter({ return: undefined }).multi, 0).cancel();
    expect(host.dropped).toEqual([[boom, 'clean-up']]);
  });
});

describe('iterable()', () => {
  it('fails the second subscription to a generator object, and names the remedy', () => {
    const multi = from.iterable([1].values());
    expect(record(multi).signals).toEqual([1, COMPLETED]);
    expect(record(multi).failure).toMatchObject({
      name: 'IllegalStateException',
      message: expect.stringContaining('iterable(() =>'),
    });
  });

  it('closes a generator that cancels its own subscription', () => {
    const closed = jest.fn();
    const recorder = record(
      from.iterable(function* () {
        try {
          recorder.cancel();
          yield 1;
        } finally {
          closed();
        }
      }),
      0,
    );
    expect(recorder.request(1).signals).toEqual([]);
    expect(closed).toHaveBeenCalledTimes(1);
    expect(host.dropped).toEqual([]);
  });

  it('reports a rejection that comes after the cancel as late', async () => {
    record(
      from.iterable(async function* () {
        await null;
        throw boom;
      }),
    ).cancel();
    await settle();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });

  it('sees what is added to an array or a set while it is read', () => {
    const [array, set] = [[1], new Set([1])];
    const ofArray = record(from.iterable(array), 5, { onItem: (item) => item < 3 && array.push(item + 1) });
    const ofSet = record(from.iterable(set), 5, { onItem: (item) => item < 3 && set.add(item + 1) });
    expect(ofArray.signals).toEqual([1, 2, 3, COMPLETED]);
    expect(ofSet.signals).toEqual([1, 2, 3, COMPLETED]);
  });

  it('reads Node and web streams', async () => {
    const web = new ReadableStream({ start: (controller) => (controller.enqueue(1), controller.close()) });
    const read = (stream: AsyncIterable<unknown>) => from.iterable(stream).collect().asList();
    expect(await read(web)).toEqual([1]);
    expect(await read(Readable.from([1, 2]))).toEqual([1, 2]);
  });

  it('closes Node and web streams on cancel, even while a read is pending', async () => {
    const cancel = jest.fn();
    const node = new Readable({ read() {} });
    record(from.iterable(new ReadableStream({ cancel }))).cancel();
    record(from.iterable(node)).cancel();
    await settle();
    expect(cancel).toHaveBeenCalledTimes(1);
    expect(node.destroyed).toBe(true);
  });

  it('fails with the error that a Node stream had before the first request', async () => {
    const node = new Readable({ read() {} });
    const recorder = record(from.iterable(node), 0);
    node.destroy(boom);
    await settle();
    recorder.request(1);
    await settle();
    expect(recorder.signals).toEqual([failed(boom)]);
  });
});

describe.each<[string, (start: (scope: Scope) => Promise<unknown>) => Multi<unknown>]>([
  ['promise()', (start) => from.promise(start)],
  ['uni()', (start) => from.uni(Uni.createFrom().promise(start))],
  ['uni.toMulti()', (start) => Uni.createFrom().promise(start).toMulti()],
])('%s', (_, create) => {
  it('starts once, at the first request', () => {
    const start = jest.fn(never);
    const recorder = record(create(start), 0);
    expect(start).not.toHaveBeenCalled();
    recorder.request(1).request(1);
    expect(start).toHaveBeenCalledTimes(1);
  });

  it.each(FALSY)('emits the result %p unless it is null, and fails with it as a rejection', async (value) => {
    const resolved = record(create(async () => value));
    const rejected = record(create(() => Promise.reject(value)));
    await settle();
    expect(resolved.signals).toStrictEqual(value == null ? [COMPLETED] : [value, COMPLETED]);
    expect(rejected.signals).toStrictEqual([failed(value)]);
  });

  it('aborts the signal on cancel, and reports the rejection as late', async () => {
    record(create(({ signal }) => new Promise((_, reject) => (signal.onabort = () => reject(boom))))).cancel();
    await settle();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

describe('publisher()', () => {
  function guest(demand: number, subscription: object = {}) {
    const handle = { request: jest.fn(), cancel: jest.fn(), ...subscription };
    let subscriber: any;
    const recorder = record(from.publisher({ subscribe: (given) => (subscriber = given).onSubscribe(handle) }), demand);
    return { handle, subscriber, recorder };
  }

  it('passes demand and one cancel on', () => {
    const { handle, recorder } = guest(2);
    recorder.request(3).cancel().cancel().request(1);
    expect(handle.request.mock.calls).toEqual([[2], [3]]);
    expect(handle.cancel).toHaveBeenCalledTimes(1);
  });

  it.each([
    ['onItem', 'onCompletion', COMPLETED],
    ['onNext', 'onComplete', COMPLETED],
    ['onItem', 'onFailure', failed(boom)],
    ['onNext', 'onError', failed(boom)],
  ])('understands %s and %s, and ignores what follows the end', (item, end, signal) => {
    const { subscriber, recorder } = guest(5);
    subscriber[item](1);
    subscriber[end](boom);
    subscriber[item](2);
    subscriber.onError(bang);
    expect(recorder.signals).toEqual([1, signal]);
    expect(host.dropped).toEqual([[bang, 'late']]);
  });

  it('cancels a publisher that emits too much, and fails', () => {
    const { handle, subscriber, recorder } = guest(1);
    subscriber.onNext(1);
    subscriber.onNext(2);
    expect(recorder.signals).toEqual([1, failed(expect.any(IllegalStateException))]);
    expect(handle.cancel).toHaveBeenCalledTimes(1);
  });

  it('cancels a second subscription', () => {
    const { handle, subscriber } = guest(1);
    const second = { request: jest.fn(), cancel: jest.fn() };
    subscriber.onSubscribe(second);
    expect([second.cancel, second.request, handle.cancel].map(({ mock }) => mock.calls.length)).toEqual([1, 0, 0]);
  });

  it('keeps demand, or a cancel, for a subscription that comes late', () => {
    const subscribers: any[] = [];
    const multi = from.publisher({ subscribe: (subscriber) => subscribers.push(subscriber) });
    record(multi, 2).request(3);
    record(multi, 2).cancel();
    const handle = { request: jest.fn(), cancel: jest.fn() };
    for (const subscriber of subscribers) subscriber.onSubscribe(handle);
    expect(handle.request.mock.calls).toEqual([[5]]);
    expect(handle.cancel).toHaveBeenCalledTimes(1);
  });

  it('fails when subscribe or request throws, and reports a cancel that throws', () => {
    expect(record(from.publisher({ subscribe: throwing(boom) })).signals).toEqual([failed(boom)]);
    expect(guest(1, { request: throwing(boom) }).recorder.signals).toEqual([failed(boom)]);
    guest(1, { cancel: throwing(bang) }).recorder.cancel();
    expect(host.dropped).toEqual([[bang, 'clean-up']]);
  });

  it('keeps the stack flat over a publisher that emits from inside request', () => {
    let count = 0;
    const multi = from.publisher({
      subscribe: (to) =>
        to.onSubscribe({ request: () => (count < 20_000 ? to.onNext(count++) : to.onComplete()), cancel() {} }),
    });
    expect(recordOneByOne(multi).signals.slice(19_999)).toEqual([19_999, COMPLETED]);
  });
});

describe('emitter()', () => {
  function open(demand: number, bufferSize?: number, onItem?: (item: number, recorder: Recorder<number>) => void) {
    let emitter!: MultiEmitter<number>;
    const multi = from.emitter<number>((given) => (emitter = given), bufferSize);
    const recorder = record(multi, demand, { onItem });
    return { emitter, recorder };
  }

  it('drains its buffer before its failure', () => {
    const { emitter, recorder } = open(1);
    emitter.emit(1).emit(2).fail(boom);
    expect(recorder.signals).toEqual([1]);
    expect(recorder.request(1).signals).toEqual([1, 2, failed(boom)]);
  });

  it('reports a failure as late if a cancel overtakes it, or it follows the end', () => {
    const { emitter, recorder } = open(0);
    emitter.emit(1).fail(boom);
    recorder.cancel();
    emitter.fail(bang);
    expect(host.dropped).toEqual([
      [boom, 'late'],
      [bang, 'late'],
    ]);
  });

  it('holds bufferSize items, and fails ahead of them at one more', () => {
    const { emitter, recorder } = open(0, 2);
    emitter.emit(1).emit(2);
    expect(recorder.signals).toEqual([]);
    emitter.emit(3);
    expect(recorder.signals).toEqual([failed(expect.any(BackPressureFailure))]);
    expect((recorder.failure as Error).message).toMatch(/emitter\(\).* 2 items.*raise bufferSize/);
  });

  it('never overflows while it emits only what was requested', () => {
    const { emitter, recorder } = open(1, 2, (item, self) => item === 0 && self.request(4));
    let next = 0;
    emitter.onRequest(() => {
      while (emitter.requested() > 0) emitter.emit(next++);
    });
    expect(recorder.signals).toEqual([0, 1, 2, 3, 4]);
  });

  it('tells the demand that is there, and each later request', () => {
    const { emitter, recorder } = open(2);
    const listener = jest.fn();
    emitter.onRequest(listener).emit(1);
    recorder.request(3);
    expect(listener.mock.calls).toEqual([[2], [3]]);
    expect(emitter.requested()).toBe(4);
    recorder.cancel();
    expect(emitter.requested()).toBe(0);
  });

  it('fails when a request listener throws, or an async producer rejects', async () => {
    const { emitter, recorder } = open(1);
    emitter.onRequest(throwing(boom));
    const rejected = record(from.emitter(() => Promise.reject(bang)));
    await settle();
    expect([recorder.signals, rejected.signals]).toEqual([[failed(boom)], [failed(bang)]]);
  });

  it.each<[string, (opened: ReturnType<typeof open>) => unknown, string[]]>([
    ['completion', ({ emitter }) => emitter.complete(), ['termination', 'added late']],
    ['a failure', ({ emitter }) => emitter.fail(boom), ['termination', 'added late']],
    ['a cancel', ({ recorder }) => recorder.cancel(), ['cancellation', 'termination', 'added late']],
    ['an overflow', ({ emitter }) => emitter.emit(1).emit(2), ['cancellation', 'termination', 'added late']],
  ])('runs each clean-up that fits once, at %s', (_, end, expected) => {
    const opened = open(0, 1);
    const { emitter, recorder } = opened;
    const ran: string[] = [];
    emitter.onCancellation(() => ran.push('cancellation')).onTermination(() => ran.push('termination'));
    expect(emitter.isCancelled()).toBe(false);
    end(opened);
    expect(emitter.isCancelled()).toBe(true);
    recorder.cancel();
    emitter.onTermination(() => ran.push('added late')).complete();
    expect(ran).toEqual(expected);
  });

  it('goes on after a clean-up that throws', () => {
    const { emitter, recorder } = open(0);
    emitter.onTermination(throwing(boom)).onTermination(throwing(bang)).complete();
    expect(recorder.signals).toEqual([COMPLETED]);
    expect(host.dropped).toEqual([
      [boom, 'clean-up'],
      [bang, 'clean-up'],
    ]);
  });
});

describe('generator()', () => {
  type Step = (n: number, emitter: GeneratorEmitter<unknown>) => unknown;
  const counting = (step: Step) => from.generator(0, (n, emitter) => (step(n, emitter), n + 1));

  it('steps only for unmet demand, from a state of its own for each subscription, until a cancel', () => {
    const step = jest.fn<unknown, Parameters<Step>>((n, { emit }) => n % 2 === 0 && emit(n));
    const multi = counting(step);
    const recorder = record(multi, 0);
    expect(step).not.toHaveBeenCalled();
    expect(recorder.request(2).cancel().request(1).signals).toEqual([0, 2]);
    expect(step).toHaveBeenCalledTimes(3);
    expect(record(multi, 1).signals).toEqual([0]);
  });

  it.each<[string, (emitter: GeneratorEmitter<unknown>) => void, unknown]>([
    ['completes', (emitter) => emitter.complete(), COMPLETED],
    ['fails', (emitter) => emitter.fail(null), failed(null)],
    ['throws', throwing(boom), failed(boom)],
  ])('delivers the waiting items first when a step %s, and steps no more', (_, end, signal) => {
    const multi = counting((_, emitter) => (FALSY.forEach(emitter.emit), end(emitter)));
    expect(record(multi, 1).request(99).signals).toStrictEqual([...FALSY, signal]);
  });

  it('fails when the initial state cannot be made', () => {
    expect(record(from.generator(throwing(boom), jest.fn()), 0).signals).toEqual([failed(boom)]);
  });

  it('shows the context to each step', () => {
    const multi = counting((_, { emit, context }) => emit(context().get('user')));
    expect(record(multi, 1, { context: Context.of('user', 7) }).signals).toEqual([7]);
  });

  it('keeps the stack flat when each item requests the next', () => {
    const multi = counting((n, { emit, complete }) => (n < 100_000 ? emit(n) : complete()));
    expect(recordOneByOne(multi).signals).toHaveLength(100_001);
  });

  it('does not run ahead when the handler of a waiting item requests everything', () => {
    const recorder = record(
      counting((n, { emit }) => (emit(2 * n), emit(2 * n + 1))),
      1,
      {
        onItem: (item, self) => (item === 1 && self.request(Infinity)) || (item === 4 && self.cancel()),
      },
    );
    expect(recorder.request(1).signals).toEqual([0, 1, 2, 3, 4]);
  });

  it('fails once more than 1,048,576 items of one step wait', () => {
    const flood = (size: number) =>
      record(
        counting((_, { emit }) => upTo(size + 1).forEach(emit)),
        1,
      );
    expect(flood(2 ** 20).signals).toEqual([0]);
    expect(String(flood(2 ** 20 + 1).failure)).toMatch(/BackPressureFailure.*generator\(\).*in each step/);
  });
});

it('converter() takes a function or an object, and calls it at once', () => {
  const convert = (text: string) => from.items(...text);
  expect(record(from.converter(convert, 'ab')).signals).toEqual(['a', 'b', COMPLETED]);
  expect(record(from.converter({ from: convert }, 'c')).signals).toEqual(['c', COMPLETED]);
  expect(() => from.converter(throwing(boom), 1)).toThrow(boom);
});

describe('emitter(producer, strategy)', () => {
  it.each([
    ['buffer', [1, 2, 3, 4, COMPLETED]],
    ['drop', [1, COMPLETED]],
    ['latest', [1, 4, COMPLETED]],
    ['error', [1, failed(expect.any(BackPressureFailure))]],
  ] as const)('%s decides on the items that were not requested', (strategy, signals) => {
    const cleanUp = jest.fn();
    const multi = from.emitter(
      (emitter) => emitter.onTermination(cleanUp).emit(1).emit(2).emit(3).emit(4).complete(),
      strategy,
    );
    expect(record(multi, 1).request(9).signals).toEqual(signals);
    expect(cleanUp).toHaveBeenCalledTimes(1);
  });

  it.each(['drop', 'latest', 'error'] as const)(
    '%s keeps requested items that come from inside a handler',
    (strategy) => {
      let emitter!: MultiEmitter<number>;
      const multi = from.emitter<number>((given) => (emitter = given), strategy);
      const recorder = record(multi, 3, { onItem: (n) => n === 1 && emitter.emit(2).emit(3).emit(4) });
      emitter.emit(1);
      expect(recorder.signals.slice(0, 3)).toEqual([1, 2, 3]);
    },
  );

  it('refuses an unknown strategy', () => {
    expect(() => from.emitter(() => {}, 'ignore' as never)).toThrow("one of 'buffer', 'drop', 'latest', 'error'");
  });
});

it.each(['item', 'deferred', 'promise'] as const)('%s(state, function) warns once', (method) => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  for (let i = 0; i < 2; i++) Reflect.apply(from[method], from, [() => 1, () => 2]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`Multi.createFrom().${method}(state, function)`)]]);
});
