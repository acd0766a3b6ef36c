import { Context, Multi, Uni } from 'mutiny-ts';
import type { UniEmitter } from 'mutiny-ts';
import {
  itFailsWithWhatIsThrown,
  itFeedsFromEmitter,
  itPassesFailureAndCancel,
  itWaitsForWork,
} from '../support/uni-contracts.js';
import { turn, useFakeHost } from '../support/host.js';
import { AWKWARD_FAILURES, boom, just, observe, oops, throwing } from '../support/uni-probes.js';

const host = useFakeHost();
const create = Uni.createFrom();

describe('values', () => {
  it.each([0, '', false, null, undefined, NaN])('item(%p) gives that item at once', (item) => {
    expect(observe(create.item(item)).item).toBe(item);
  });

  it('nullItem gives null, and voidItem gives undefined', () => {
    expect(observe(create.nullItem()).item).toBeNull();
    expect(observe(create.voidItem()).item).toBeUndefined();
  });

  it.each(AWKWARD_FAILURES)('failure(%p) fails with that very value', (failure) => {
    expect(observe(create.failure(failure)).failure).toBe(failure);
  });

  it.each(['item', 'failure'] as const)('%s calls a function once per subscription, with no arguments', (method) => {
    const supplier = jest.fn().mockReturnValueOnce(1).mockReturnValueOnce(2);
    const uni = create[method](supplier);
    expect(supplier).not.toHaveBeenCalled();
    expect([observe(uni)[method], observe(uni)[method]]).toEqual([1, 2]);
    expect(supplier.mock.calls).toEqual([[], []]);
  });

  it('nothing gives no result and sets no timer', async () => {
    const run = observe(create.nothing());
    await turn();
    expect([run.signals, jest.getTimerCount()]).toEqual([[], 0]);
  });
});

itFailsWithWhatIsThrown({
  item: (f) => create.item(f),
  failure: (f) => create.failure(f),
  promise: (f) => create.promise(f),
  emitter: (f) => create.emitter(f),
  deferred: (f) => create.deferred(f),
  context: (f) => create.context(f),
});

itWaitsForWork('work', {
  promise: (work) => create.promise(work),
  deferred: (work) => create.deferred(work),
  context: (work) => create.context(work),
});

itFeedsFromEmitter({ emitter: (producer) => create.emitter(producer) });

itPassesFailureAndCancel({
  multi: (source) => create.multi(source.toMulti()),
  publisher: (source) => create.publisher(source.convert().toPublisher()),
});

describe('promise', () => {
  it('calls its supplier anew for each subscription', async () => {
    let calls = 0;
    const uni = create.promise(async () => ++calls);
    expect([calls, await uni, await uni]).toEqual([0, 1, 2]);
  });

  it('keeps the rejection of a bare promise for a subscriber that comes later', async () => {
    const uni = create.promise(Promise.reject(boom));
    await turn();
    await expect(uni.toPromise()).rejects.toBe(boom);
  });

  it('leaves a lazy thenable alone until a subscription', async () => {
    const then = jest.fn((resolve) => resolve('row'));
    const uni = create.promise({ then } as PromiseLike<string>);
    await turn();
    expect(then).not.toHaveBeenCalled();
    expect(await uni).toBe('row');
  });

  it('takes only the first answer of a thenable that gives several', async () => {
    const then = (resolve: any, reject: any) => (resolve(1), resolve(2), reject(boom));
    const run = observe(create.promise(() => ({ then })));
    await turn();
    expect(run.item).toBe(1);
  });

  it('reports a rejection after a cancel as late', async () => {
    const run = observe(create.promise(() => Promise.reject(boom)));
    run.cancel();
    await turn();
    expect([run.signals, host.dropped]).toEqual([[], [[boom, 'late']]]);
  });

  it('has an aborted signal for work that first asks for it after the cancel', () => {
    const supplier = jest.fn((_scope) => new Promise(() => {}));
    observe(create.promise(supplier)).cancel();
    expect(supplier.mock.calls[0][0].signal.aborted).toBe(true);
  });
});

describe('emitter', () => {
  function start() {
    let emitter!: UniEmitter<number>;
    const run = observe(create.emitter<number>((given) => void (emitter = given)));
    return { emitter, run };
  }

  it('keeps the first result, and reports a later failure as late', () => {
    const { emitter, run } = start();
    emitter.complete(1);
    emitter.complete(2);
    emitter.fail(boom);
    expect([run.item, host.dropped]).toEqual([1, [[boom, 'late']]]);
  });

  it('has methods that work apart from it', () => {
    const { emitter, run } = start();
    const { fail } = emitter;
    fail(boom);
    expect(run.failure).toBe(boom);
  });

  it('fails if an async producer rejects', async () => {
    await expect(create.emitter(() => Promise.reject(boom)).toPromise()).rejects.toBe(boom);
  });

  it('runs its clean-ups in order before the result, even if one throws', () => {
    const { emitter, run } = start();
    const seen: unknown[] = [];
    emitter.onTermination(() => seen.push('first')).onTermination(throwing(oops));
    emitter.onTermination(() => seen.push(run.signals.length)).complete(1);
    expect([seen, run.item, host.dropped]).toEqual([['first', 0], 1, [[oops, 'clean-up']]]);
  });

  it('runs a clean-up at once if it is added after the end', () => {
    const { emitter, run } = start();
    const cleanUp = jest.fn();
    run.cancel();
    emitter.onTermination(cleanUp);
    expect(cleanUp).toHaveBeenCalledTimes(1);
  });

  it('gives no result if a clean-up cancels', () => {
    const { emitter, run } = start();
    emitter.onTermination(run.cancel).complete(1);
    expect(run.signals).toEqual([]);
  });

  it('ignores a result that a clean-up gives', () => {
    const { emitter, run } = start();
    emitter.onTermination(() => emitter.complete(2)).complete(1);
    expect(run.item).toBe(1);
  });
});

it("context and emitter show the subscription's context", () => {
  const context = Context.empty();
  expect(observe(create.context(just), { context }).item).toBe(context);
  expect(
    observe(
      create.emitter((emitter) => emitter.complete(emitter.context())),
      { context },
    ).item,
  ).toBe(context);
});

describe.each(['multi', 'publisher'] as const)('%s', (method) => {
  it('gives the first item and cancels the stream', () => {
    const onCancel = jest.fn();
    const stream = Multi.createFrom().range(5, Infinity).onCancellation().invoke(onCancel);
    expect(observe(create[method](stream)).item).toBe(5);
    expect(onCancel).toHaveBeenCalledTimes(1);
  });

  it('gives null for an empty stream', () => {
    expect(observe(create[method](Multi.createFrom().empty())).item).toBeNull();
  });
});

describe('converter', () => {
  it.each([just, { from: just }])('gives the Uni that %p makes', (converter) => {
    expect(observe(create.converter(converter, 7)).item).toBe(7);
  });

  it('throws what the converter throws', () => {
    expect(() => create.converter(throwing(boom), 7)).toThrow(boom);
  });

  it('refuses a converter that makes no Uni', () => {
    expect(() => create.converter((n: any) => n, 7)).toThrow(/converter.*got 7/);
  });
});

describe('optional()', () => {
  it.each([
    [0, 0],
    [null, null],
    [undefined, null],
  ])('turns %p into %p', async (value, item) => {
    expect([await create.optional(value), await create.optional(() => value)]).toEqual([item, item]);
  });

  it('fails with what its function throws', async () => {
    await expect(create.optional(throwing(boom)).toPromise()).rejects.toBe(boom);
  });
});

it.each([
  ['item', () => 1],
  ['emitter', (emitter: UniEmitter<number>) => emitter.complete(1)],
  ['deferred', () => just(1)],
  ['promise', async () => 1],
] as const)('%s(state, function) warns once, and runs its first argument', async (method, first) => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  await Reflect.apply(create[method], create, [first, 0]);
  expect(warn).not.toHaveBeenCalled();
  for (let i = 0; i < 2; i++) expect(await Reflect.apply(create[method], create, [first, () => 2])).toBe(1);
  expect(warn.mock.calls).toEqual([[expect.stringContaining(`Uni.createFrom().${method}(state, function)`)]]);
});
