import { Context, Multi, Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import type { Operator } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { bang, boom, composite, FALSY, never, throwing } from '../support/values.js';

// The shortcuts, such as map and filter, are tested beside the methods that they are short for.

const host = useFakeHost();
const from = Multi.createFrom();
const DONE = { done: true, value: undefined };

describe('for await', () => {
  it.each<[string, Operator]>([
    ['a synchronous', (multi) => multi],
    ['an asynchronous', (multi) => multi.call(async () => {})],
  ])('gives the items of %s stream, falsy ones too, and then throws its failure', async (_, operator) => {
    const seen: unknown[] = [];
    const loop = async () => {
      for await (const item of Multi.concat().streams(operator(from.iterable(FALSY)), from.failure(undefined)))
        seen.push(item);
    };
    await expect(loop()).rejects.toBeUndefined();
    expect(seen).toStrictEqual(FALSY);
  });

  it('subscribes at the first next(), requests one item for each, and answers them in order', async () => {
    const source = new Probe();
    const iterator = source.multi[Symbol.asyncIterator]();
    expect(source.subscriptions).toBe(0);
    const steps = [iterator.next(), iterator.next(), iterator.next()];
    expect([source.subscriptions, source.requested]).toEqual([1, 3]);
    source.emit(1, 2).complete();
    expect(await Promise.all(steps)).toEqual([{ done: false, value: 1 }, { done: false, value: 2 }, DONE]);
  });

  it('cancels when the loop is left', async () => {
    const [seen, cancelled] = [jest.fn(), jest.fn()];
    for await (const item of from.range(0, 9).invoke(seen).onCancellation().invoke(cancelled)) if (item === 1) break;
    expect([seen.mock.calls, cancelled.mock.calls]).toEqual([[[0], [1]], [[]]]);
  });

  it('throws a failure once, and is then done', async () => {
    const iterator = from.failure(boom)[Symbol.asyncIterator]();
    await expect(iterator.next()).rejects.toBe(boom);
    expect(await iterator.next()).toEqual(DONE);
  });

  it('ends a pending next() at return(), and never subscribes after it', async () => {
    const source = new Probe();
    const [started, unused] = [source.multi[Symbol.asyncIterator](), source.multi[Symbol.asyncIterator]()];
    const steps = [started.next(), started.return!(), unused.return!(), unused.next()];
    expect(await Promise.all(steps)).toEqual(Array(4).fill(DONE));
    expect([source.subscriptions, source.cancellations]).toEqual([1, 1]);
  });

  it('cancels at a return() that is called while it subscribes', async () => {
    const source = new Probe();
    const multi = from.deferred(() => (iterator.return!(), source.multi));
    const iterator: AsyncIterator<number> = multi[Symbol.asyncIterator]();
    await iterator.next();
    expect(source.cancellations).toBe(source.subscriptions);
  });

  it('reports a failure as late if the loop is left before it is seen', async () => {
    for await (const item of Multi.concat().streams([1], from.failure(boom))) if (item === 1) break;
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

describe('forEach()', () => {
  it.each<[string, () => unknown]>([
    ['promise', () => new Promise((resolve) => setTimeout(resolve, 10))],
    ['Uni', () => Uni.createFrom().item(1).onItem().delayIt().by(10)],
  ])('starts at once, and waits for each %s before it requests more or ends', async (_, wait) => {
    const [source, action, done] = [new Probe(), jest.fn(wait), jest.fn()];
    source.multi.forEach(action).then(done);
    source.emit(1, 2).complete();
    expect([source.requested, action.mock.calls.length]).toEqual([1, 1]);
    await jest.advanceTimersByTimeAsync(19);
    expect([action.mock.calls.length, done.mock.calls]).toEqual([2, []]);
    await jest.advanceTimersByTimeAsync(1);
    expect(done.mock.calls).toEqual([[undefined]]);
  });

  it.each([
    ['a value', () => 1],
    ['a synchronous Uni', () => Uni.createFrom().item(1)],
  ])('keeps the stack flat when the action returns %s', async (_, result) => {
    let count = 0;
    await from.range(0, 50_000).forEach(() => (count++, result()));
    expect(count).toBe(50_000);
  });

  it.each([
    ['throws', throwing(boom)],
    ['rejects', () => Promise.reject(boom)],
  ])('cancels the source and rejects when the action %s', async (_, action) => {
    const source = new Probe();
    const result = source.multi.forEach(action);
    source.emit(1, 2);
    await expect(result).rejects.toBe(boom);
    expect(source.cancellations).toBe(1);
  });

  it("rejects with the stream's failure after the call in progress, and adds that call's failure", async () => {
    const multi = Multi.concat().streams([1], from.failure(boom));
    await expect(multi.forEach(async () => {})).rejects.toBe(boom);
    await expect(multi.forEach(() => Promise.reject(bang))).rejects.toEqual(composite(boom, bang));
  });

  it('at an abort, cancels the source and aborts only the call in progress', async () => {
    const [source, controller, context] = [new Probe(), new AbortController(), Context.empty()];
    const scopes: Scope[] = [];
    const result = source.multi.forEach((item, scope) => (scopes.push(scope), item === 2 && never()), {
      signal: controller.signal,
      context,
    });
    source.emit(1, 2);
    controller.abort(boom);
    await expect(result).rejects.toBe(boom);
    expect([source.cancellations, scopes.map(({ signal }) => signal.aborted)]).toEqual([1, [false, true]]);
    expect(scopes[0].context).toBe(context);
  });

  it('stops when the action itself aborts, and reports its rejection as late', async () => {
    const controller = new AbortController();
    const action = jest.fn(() => (controller.abort(boom), Promise.reject(bang)));
    await expect(from.range(0, 9).forEach(action, controller)).rejects.toBe(boom);
    expect([action.mock.calls.length, host.dropped]).toEqual([1, [[bang, 'late']]]);
  });

  it("reports the stream's failure as late if an abort overtakes it", async () => {
    const controller = new AbortController();
    const result = Multi.concat().streams([1], from.failure(boom)).forEach(never, controller);
    controller.abort(bang);
    await expect(result).rejects.toBe(bang);
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

describe('toUni()', () => {
  it('requests one item, and cancels the source when it has come', async () => {
    const source = new Probe();
    const result = source.multi.toUni().toPromise();
    source.emit(0, 1);
    expect([await result, source.requested, source.cancellations]).toEqual([0, 1, 1]);
  });

  it('gives null for an empty stream, and passes a failure and a cancel on', async () => {
    const source = new Probe();
    source.multi.toUni().subscribe().with(jest.fn()).cancel();
    expect([await from.empty().toUni(), source.cancellations]).toEqual([null, 1]);
    await expect(from.failure(boom).toUni().toPromise()).rejects.toBe(boom);
  });
});

describe('plug() and stage()', () => {
  it('plug() reads whatever stream the operator returns', async () => {
    const doubled = from.items(1, 2).plug(async function* (multi) {
      for await (const item of multi) yield item * 2;
    });
    expect(await doubled.collect().asList()).toEqual([2, 4]);
  });

  it('stage() returns what its function returns', () => {
    const multi = from.empty();
    expect(multi.stage((given) => given === multi)).toBe(true);
  });

  it.each(['plug', 'stage'] as const)('%s() throws what its function throws', (method) => {
    expect(() => from.empty()[method](throwing(boom))).toThrow(boom);
  });
});
